package dag

import (
	"maps"
	"math"
	"slices"

	"github.com/ordo/ordo/internal/check"
)

// ResolveRuns turns runs into a timetable. It returns violations instead unless
// every task runs once, after its needs have finished, on a worker that exists
// and is free. Zero workers stands for any number.
func (g *Graph) ResolveRuns(runs []Run, workers int) (Timetable, []string) {
	var violations check.Violations
	roll := violations.Roll("task", g.ids)
	t := Timetable{Order: make(Order, 0, g.Len()), Worker: make([]int, g.Len()), Start: make([]float64, g.Len())}
	for _, run := range runs {
		v, ok := roll.Call(run.Task)
		switch {
		case !ok:
		case math.IsNaN(run.Start):
			violations.Addf("task %q has no start", run.Task)
		case !(run.Start >= 0 && run.Start*max(g.totalSize, 1) <= check.LargestScore):
			violations.Addf("task %q starts at %v, which is negative or too large to score", run.Task, run.Start)
		case run.Worker < 0:
			violations.Addf("task %q has no worker; workers are counted from 0", run.Task)
		case workers > 0 && run.Worker >= workers:
			violations.Addf("task %q runs on worker %d, but the workers are 0 to %d", run.Task, run.Worker, workers-1)
		default:
			t.Order, t.Worker[v], t.Start[v] = append(t.Order, v), run.Worker, run.Start
		}
	}
	if roll.Close(); !violations.Any() {
		g.checkTimes(t, &violations)
	}
	if violations.Any() {
		return Timetable{}, violations.List()
	}
	t.Order = g.Sequence(t.Order, t.Start)
	return t, nil
}

func (g *Graph) checkTimes(t Timetable, violations *check.Violations) {
	busy := map[int][]check.Span{}
	for _, v := range t.Order {
		for _, u := range g.Needs(v) {
			if check.Before(t.Start[v], g.Finish(t, u)) {
				violations.Addf("task %q starts at %v, but needs %q, which finishes at %v", g.ID(v), t.Start[v], g.ID(u), g.Finish(t, u))
			}
		}
		busy[t.Worker[v]] = append(busy[t.Worker[v]], check.Span{Start: t.Start[v], End: g.Finish(t, v), Index: int(v)})
	}
	for _, worker := range slices.Sorted(maps.Keys(busy)) {
		check.Overlaps(busy[worker], func(earlier, later check.Span) {
			violations.Addf("task %q starts at %v on worker %d, which runs %q until %v",
				g.ID(int32(later.Index)), later.Start, worker, g.ID(int32(earlier.Index)), earlier.End)
		})
	}
}
