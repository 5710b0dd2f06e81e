package dag

import (
	"github.com/ordo/ordo/internal/check"
	"github.com/ordo/ordo/internal/precise"
)

// Objective names a score.
type Objective string

// The scores of a schedule. An output lives until its last reader has finished.
const (
	TMB       Objective = "tmb"       // steps that outputs live, summed
	WTMB      Objective = "wtmb"      // the same, each times its size
	Residency Objective = "residency" // time that outputs live, each times its size
	Peak      Objective = "peak"      // the largest total size held at once
	Makespan  Objective = "makespan"  // when the last task finishes
)

// Scores holds every score of one schedule.
type Scores struct {
	TMB, WTMB, Residency, Peak, Makespan float64
}

// DefaultObjective returns the finest objective that the graph has data for.
func (g *Graph) DefaultObjective() Objective {
	switch {
	case g.timed:
		return Residency
	case g.sized:
		return WTMB
	}
	return TMB
}

// Resolve turns ids into an order. It returns violations instead unless every
// task appears once, after all its needs.
func (g *Graph) Resolve(ids []string) (Order, []string) {
	var violations check.Violations
	roll := violations.Roll("task", g.ids)
	order := make(Order, 0, g.Len())
	step := make([]int, g.Len()) // counted from 1; 0 for a missing task
	for k, id := range ids {
		if v, ok := roll.Call(id); ok {
			order = append(order, v)
			step[v] = k + 1
		}
	}
	roll.Close()
	for _, v := range order {
		for _, u := range g.Needs(v) {
			if step[u] > step[v] {
				violations.Addf("task %q (step %d) runs before %q (step %d), which it needs", g.ID(v), step[v], g.ID(u), step[u])
			}
		}
	}
	if violations.Any() {
		return nil, violations.List()
	}
	return order, nil
}

// Score computes every score of a valid order.
func (g *Graph) Score(order Order) Scores {
	var scores Scores
	position, last, finish := order.Positions(), g.LastReaders(order), finishTimes(order, g.duration)
	for u := range g.Len() {
		steps := float64(position[last[u]] - position[u])
		scores.TMB += steps
		scores.WTMB += g.size[u] * steps
		scores.Residency += g.size[u] * finish[last[u]].Minus(finish[u])
	}
	for k, held := range g.Held(order) {
		scores.Peak = max(scores.Peak, held)
		scores.Makespan = finish[order[k]].Value()
	}
	return scores
}

// Held returns, for each step of a valid order, the total size held while it
// runs: its own output and every earlier one that it or a later task reads.
func (g *Graph) Held(order Order) []float64 {
	last := g.LastReaders(order)
	held := make([]float64, len(order))
	var now precise.Sum
	for k, v := range order {
		now = now.Plus(g.size[v])
		held[k] = now.Value()
		for _, u := range g.Needs(v) {
			if last[u] == v {
				now = now.Plus(-g.size[u])
			}
		}
		if last[v] == v {
			now = now.Plus(-g.size[v])
		}
	}
	return held
}

func finishTimes(order Order, duration []float64) []precise.Sum {
	finish := make([]precise.Sum, len(order))
	var now precise.Sum
	for _, v := range order {
		now = now.Plus(duration[v])
		finish[v] = now
	}
	return finish
}
