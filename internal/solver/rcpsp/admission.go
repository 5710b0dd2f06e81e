package rcpsp

import (
	"math"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/input/check"
)

// admission is what the relaxation leaves out: a task starts only under the ceiling and, even if it takes
// no time, on a free worker. Both only ease as running tasks end, so cut-set dominance holds with them.
// A nil admission admits everything.
type admission struct {
	graph   *dag.Graph
	workers int
	ceiling float64
	capped  bool

	// Of the node in hand: from when a worker is free, and from when each of some falling sizes is held.
	workerFree float64
	from, held []float64
}

func newAdmission(g *dag.Graph, goal Goal) *admission {
	total := 0.0
	for v := range int32(g.Len()) {
		total += g.Size(v)
	}
	ceiling := check.Or(goal.Ceiling, total)
	return &admission{graph: g, workers: goal.Workers, ceiling: ceiling, capped: total > ceiling}
}

// Relaxes reports whether Search leaves out something that can hold a task back.
func (s *Solver) Relaxes() bool {
	a := newAdmission(s.graph, s.goal)
	return a.capped || slices.ContainsFunc(s.order, func(v int32) bool { return s.duration[v] == 0 && a.holdsBack(v) })
}

// holdsBack reports whether a task that takes no time may have to wait. Without a release, it has the worker of its last need.
func (a *admission) holdsBack(v int32) bool {
	return a != nil && (a.graph.Release(v) > 0 && a.workers < a.graph.Len() || a.capped && a.graph.Size(v) > 0)
}

// keepsOutput reports whether a task still takes of the ceiling once it has ended.
func (a *admission) keepsOutput(v int32) bool {
	return a != nil && a.capped && a.graph.Size(v) > 0 && len(a.graph.Readers(v)) > 0
}

// survey looks ahead from a node, whose running tasks come by rising finish.
func (a *admission) survey(b *brancher, running []int32, now float64) {
	if a == nil {
		return
	}
	a.workerFree, a.from = 0, append(a.from[:0], now)
	busy := 0
	for _, u := range slices.Backward(running) {
		if b.duration[u] > 0 {
			if busy++; busy == a.workers {
				a.workerFree = b.finish[u]
			}
		}
	}
	for _, u := range running {
		a.from = append(a.from, b.finish[u])
	}
	a.held = append(a.held[:0], make([]float64, len(a.from))...)
	for u := range b.placed.All() {
		keptUntil := b.finish[u]
		for _, v := range b.after[u] {
			if keptUntil = max(keptUntil, b.finish[v]); !b.placed.Has(v) {
				keptUntil = math.Inf(1)
				break
			}
		}
		for i := 0; i < len(a.from) && a.from[i] < keptUntil; i++ {
			a.held[i] += a.graph.Size(u)
		}
	}
}

// earliest returns when a task can be admitted after the surveyed node, or infinity.
func (a *admission) earliest(v int32) float64 {
	if a == nil {
		return 0
	}
	for i, held := range a.held {
		if !a.capped || check.Within(held+a.graph.Size(v), a.ceiling) {
			return max(a.from[i], a.workerFree)
		}
	}
	return math.Inf(1)
}
