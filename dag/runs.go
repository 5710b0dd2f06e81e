package dag

import (
	"maps"
	"math"
	"slices"

	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/numeric/queue"
)

// ResolveRuns turns runs into a timetable. It returns violations instead unless
// every task runs once, after its needs and its release, on a worker that exists
// and is free, and within the pools. Zero workers stands for any number.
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
		case !(run.Start >= 0 && run.Start*g.scoreScale <= check.LargestScore):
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
		t = g.sequenceAndCheck(runs, t, &violations)
	}
	if !violations.Any() {
		g.checkPools(t, &violations)
	}
	if violations.Any() {
		return Timetable{}, violations.List()
	}
	return t, nil
}

// sequenceAndCheck puts a timetable that is listed as its runs are into the order of its starts.
func (g *Graph) sequenceAndCheck(runs []Run, listed Timetable, violations *check.Violations) Timetable {
	if g.capacity > 0 {
		listed.End = g.ends(queue.Sorted(listed.Order, func(v int32) float64 { return listed.Start[v] }), listed.Start)
	}
	t := listed
	sideBySide(g.Len(), func() {
		g.checkTimes(listed, violations)
		g.checkFinishes(runs, listed, violations)
	}, func() { t.Order = g.Sequence(listed.Order, listed.Start) })
	return t
}

func (g *Graph) checkTimes(t Timetable, violations *check.Violations) {
	busy := map[int][]check.Span{}
	position, latestNeeded := t.Order.Positions(), 2*(total(g.duration)+g.limits.release.highest())
	for _, v := range t.Order {
		if t.Start[v] > latestNeeded && math.Abs(t.Start[v]+g.duration[v]-t.Start[v]-g.duration[v]) > g.duration[v]/4 {
			violations.Addf("task %q starts at %v, so late that its duration of %v is lost in rounding; count from the start of the run", g.ID(v), t.Start[v], g.duration[v])
		}
		if g.Before(t.Start[v], g.Release(v)) {
			violations.Addf("task %q starts at %v, before its release at %v", g.ID(v), t.Start[v], g.Release(v))
		}
		for _, u := range g.Needs(v) {
			if g.overlap(t, u, v) {
				violations.Addf("task %q starts at %v, but needs %q, which finishes at %v", g.ID(v), t.Start[v], g.ID(u), g.Finish(t, u))
			} else if g.duration[v] == 0 && g.duration[u] == 0 && t.Start[v] == t.Start[u] && position[v] < position[u] {
				violations.Addf("task %q is listed before %q, which it needs; tasks that take no time and start together run as listed", g.ID(v), g.ID(u))
			}
		}
		busy[t.Worker[v]] = append(busy[t.Worker[v]], check.Span{Start: t.Start[v], End: g.Finish(t, v), Index: int(v)})
	}
	for _, worker := range slices.Sorted(maps.Keys(busy)) {
		g.clock.Overlaps(busy[worker], func(earlier, later check.Span) {
			violations.Addf("task %q starts at %v on worker %d, which runs %q until %v",
				g.ID(int32(later.Index)), later.Start, worker, g.ID(int32(earlier.Index)), earlier.End)
		})
	}
}

// Load is the slots of a pool that are held as a task starts, with its own.
type Load struct {
	Task  int32
	Slots int
}

// Loads returns, for each pool, its load at each start of a task that uses it.
// A task that takes no time holds nothing.
func (g *Graph) Loads(t Timetable) [][]Load {
	loads, held, running := make([][]Load, len(g.Pools())), make([]int, len(g.Pools())), make([]queue.Heap, len(g.Pools()))
	for _, v := range t.Order {
		for i, use := range g.Uses(v) {
			users := &running[use.Pool]
			for len(*users) > 0 && !g.overlap(t, (*users)[0].Item, v) {
				done := users.Pop()
				held[use.Pool] -= g.Uses(done.Item)[done.Tie].Slots
			}
			if g.duration[v] > 0 {
				users.Push(queue.Entry{Key: g.Finish(t, v), Tie: int32(i), Item: v})
				held[use.Pool] += use.Slots
				loads[use.Pool] = append(loads[use.Pool], Load{v, held[use.Pool]})
			}
		}
	}
	return loads
}

// Before reports whether one time is earlier than another by more than rounding. It never
// forgives a real share of the graph's shortest duration.
func (g *Graph) Before(a, b float64) bool { return g.clock.Before(a, b) }

// overlap reports whether v starts before u has finished.
func (g *Graph) overlap(t Timetable, u, v int32) bool {
	return g.Before(t.Start[v], g.Finish(t, u))
}

func (g *Graph) checkPools(t Timetable, violations *check.Violations) {
	for i, loads := range g.Loads(t) {
		for _, load := range loads {
			if pool := g.Pools()[i]; load.Slots > pool.Slots {
				violations.Addf("task %q starts at %v and takes the pool %q to %s, but it has %s", g.ID(load.Task), t.Start[load.Task], pool.ID, pool.Amount(load.Slots), pool.Amount(pool.Slots))
			}
		}
	}
}
