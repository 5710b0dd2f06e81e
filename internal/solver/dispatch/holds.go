package dispatch

import (
	"slices"

	"github.com/ordo/ordo/dag"
)

// Hold marks tasks of a plan as held, as few as it can find, so that dispatch
// does as well as a valid timetable with the plan's order. The last timetable
// that asGood accepts is that of the final plan.
func Hold(g *dag.Graph, plan *Plan, planned dag.Timetable, asGood func(dag.Timetable) bool) {
	if plan.Held = nil; asGood(Simulate(g, *plan, g.Duration)) {
		return
	}
	// A task that ends before its turn has come delays nobody, unless it takes of a ceiling or a capacity. So,
	// by induction over the order, every task starts no later than planned.
	held, q := make([]bool, g.Len()), NewQueue(g, *plan)
	q.overtakes = func(v int32, now float64) bool {
		held[v] = plan.Ceiling != nil || g.Capacity() > 0 || g.Before(planned.Start[plan.Order[q.first]], now+g.Duration(v))
		return !held[v]
	}
	asGood(q.simulate(g.Duration))
	plan.Held = held

	// Holds cost time when durations vary, so drop them, in ever smaller groups.
	const mostWork, fewestTries = 400_000, 8
	workPerTry := g.Len() + g.Edges()/8
	if workPerTry*fewestTries > mostWork {
		return
	}
	tasks := slices.DeleteFunc(slices.Clone(plan.Order), func(v int32) bool { return !held[v] })
	for size, work := (len(tasks)+1)/2, 0; size > 0; size /= 2 {
		for group := range slices.Chunk(tasks, size) {
			if work += workPerTry; work > mostWork {
				return
			}
			mark(held, group, false)
			mark(held, group, !asGood(Simulate(g, *plan, g.Duration)))
		}
		tasks = slices.DeleteFunc(tasks, func(v int32) bool { return !held[v] })
	}
}

func mark(held []bool, tasks []int32, value bool) {
	for _, v := range tasks {
		held[v] = value
	}
}
