package dispatch

import (
	"math"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/numeric/queue"
	"github.com/ordo/ordo/internal/numeric/sharing"
)

// Simulate returns the timetable of a run whose tasks take the given times when alone.
// Its order is that in which they were handed out, and it states their ends.
func Simulate(g *dag.Graph, plan Plan, duration func(int32) float64) dag.Timetable {
	return NewQueue(g, plan).simulate(duration)
}

// Timetable returns that of a run which goes as planned.
func Timetable(g *dag.Graph, plan Plan) dag.Timetable {
	return Stated(g, Simulate(g, plan, g.Duration))
}

// Stated returns a simulation with the graph's own durations as the model states a timetable.
func Stated(g *dag.Graph, t dag.Timetable) dag.Timetable {
	if g.Capacity() == 0 {
		t.End = nil
	}
	// The order is by start already, but for tasks that take no time.
	for k := 1; k < len(t.Order); k++ {
		if u, v := t.Order[k-1], t.Order[k]; g.Duration(v) == 0 && g.Duration(u) > 0 && !g.Before(t.Start[u], t.Start[v]) {
			t.Order = g.Sequence(t.Order, t.Start)
			break
		}
	}
	return t
}

func (q *Queue) simulate(duration func(int32) float64) dag.Timetable {
	g, n := q.graph, q.graph.Len()
	t := dag.Timetable{Order: make(dag.Order, 0, n), Worker: make([]int, n), Start: make([]float64, n), End: make([]float64, n)}
	machine := sharing.New(g.Capacity(), g.Load)
	var idle queue.Heap
	for now := q.plan.Begin; len(t.Order) < n || machine.Running() > 0; {
		// What ends within rounding of now ends first, so that ties do not hang on the last bit.
		for machine.Running() > 0 && !g.Before(now, machine.NextEnd()) {
			done, at := machine.Finish()
			t.End[done], now = at, max(now, at)
			q.now = now
			idle.Push(queue.Entry{Tie: int32(t.Worker[done])})
			q.Finish(done)
		}
		v, found := q.Next(now)
		if !found {
			if now = min(q.NextRelease(), machine.NextEnd()); math.IsInf(now, 1) && len(t.Order) < n {
				panic("dispatch is stuck")
			}
			continue
		}
		if t.Worker[v] = machine.Running(); len(idle) > 0 {
			t.Worker[v] = int(idle.Pop().Tie)
		}
		const askEvery = 4096
		if len(t.Order)%askEvery == askEvery-1 && q.plan.Abandon != nil && q.plan.Abandon() {
			return dag.Timetable{}
		}
		now = max(now, q.releaseOf(v))
		t.Order, t.Start[v] = append(t.Order, v), now
		machine.Start(v, q.rank[v], now, duration(v))
	}
	return t
}
