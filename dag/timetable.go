package dag

import (
	"iter"
	"sync"

	"github.com/ordo/ordo/internal/numeric/precise"
	"github.com/ordo/ordo/internal/numeric/queue"
)

// Run says where and when a task starts. Workers are counted from 0.
type Run struct {
	Task   string  `json:"task"`
	Worker int     `json:"worker"`
	Start  float64 `json:"start"`
	// Finish is stated under a capacity, where it follows from all the starts.
	Finish *float64 `json:"finish,omitzero"`
}

// Timetable is a schedule for several workers.
type Timetable struct {
	// Order lists the tasks as they start; see [Graph.Sequence].
	Order Order
	// Worker and Start are indexed by task.
	Worker []int
	Start  []float64
	// End is nil where each task takes just its duration. Under a capacity, [Graph.ResolveRuns] sets it.
	End []float64
}

// Sequence sorts tasks by their starts. Of those that start together, up to rounding, tasks that
// take no time go first, one after another. Needs go before their readers, and
// otherwise the listed order is kept.
func (g *Graph) Sequence(listed Order, start []float64) Order {
	sorted := make([]queue.Entry, len(listed))
	for k, v := range listed {
		sorted[k] = queue.Entry{Key: start[v], Tie: int32(k), Item: v}
		if g.duration[v] == 0 {
			sorted[k].Tie -= int32(len(listed))
		}
	}
	if queue.Sort(sorted); g.snapToInstants(sorted) {
		queue.Sort(sorted)
	}
	d := g.NewDemand()
	for _, entry := range sorted {
		d.Run(entry.Item)
	}
	return d.Order
}

// snapToInstants gives rising times that differ only by rounding one value, and reports whether any changed.
func (g *Graph) snapToInstants(times []queue.Entry) (changed bool) {
	for k := 1; k < len(times); k++ {
		if instant := times[k-1].Key; times[k].Key != instant && !g.Before(instant, times[k].Key) {
			times[k].Key, changed = instant, true
		}
	}
	return changed
}

// Serial returns the timetable of one worker that runs a valid order, and pauses only for releases.
func (g *Graph) Serial(order Order) Timetable {
	t := Timetable{Order: order, Worker: make([]int, len(order)), Start: make([]float64, len(order))}
	now := 0.0
	for _, v := range order {
		t.Start[v] = max(now, g.Release(v))
		now = g.Finish(t, v)
	}
	return t
}

// Runs returns the runs of a timetable, in its order.
func (g *Graph) Runs(t Timetable) []Run {
	runs := make([]Run, len(t.Order))
	for k, v := range t.Order {
		runs[k] = Run{Task: g.ID(v), Worker: t.Worker[v], Start: t.Start[v]}
		if g.capacity > 0 {
			runs[k].Finish = new(g.Finish(t, v))
		}
	}
	return runs
}

// Finish returns when task v ends in a timetable.
func (g *Graph) Finish(t Timetable, v int32) float64 {
	if t.End != nil {
		return t.End[v]
	}
	return t.Start[v] + g.duration[v]
}

// Moment is the state of a timetable as one task starts.
type Moment struct {
	Task int32
	// Finished lists the tasks that have ended since the last moment. The slice is reused.
	Finished []int32
	// Held is the total size held, with the task's own output.
	Held float64
}

// Moments yields the start of each task of a valid timetable, in its order.
func (g *Graph) Moments(t Timetable) iter.Seq[Moment] {
	return func(yield func(Moment) bool) {
		var running queue.Heap
		var held precise.Sum
		var finished []int32
		read := make([]int32, g.Len())
		for k, v := range t.Order {
			for finished = finished[:0]; len(running) > 0 && !g.Before(t.Start[v], running[0].Key); {
				done := running.Pop().Item
				for _, u := range g.Needs(done) {
					if read[u]++; int(read[u]) == len(g.Readers(u)) {
						held = held.Plus(-g.size[u])
					}
				}
				if finished = append(finished, done); len(g.Readers(done)) == 0 {
					held = held.Plus(-g.size[done])
				}
			}
			held = held.Plus(g.size[v])
			running.Push(queue.Entry{Key: g.Finish(t, v), Tie: int32(k), Item: v})
			if !yield(Moment{v, finished, held.Value()}) {
				return
			}
		}
	}
}

// LastToFinish returns, for each task, the reader that ends last in a valid
// timetable, or the task itself when nothing reads it.
func (g *Graph) LastToFinish(t Timetable) []int32 {
	last := Identity(g.Len())
	for _, v := range t.Order {
		for _, u := range g.Needs(v) {
			if g.Finish(t, v) >= g.Finish(t, last[u]) {
				last[u] = v
			}
		}
	}
	return last
}

// ScoreTimetable computes every score of a valid timetable. TMB and WTMB count
// steps, so they are those of its order.
func (g *Graph) ScoreTimetable(t Timetable) Scores { return g.ScoreRanked(t, t.Order) }

// ScoreRanked is [Graph.ScoreTimetable] with the steps counted in another valid order.
func (g *Graph) ScoreRanked(t Timetable, order Order) Scores {
	scores := g.ScoreTimes(t)
	sideBySide(g.Len(), func() {
		scores.TMB, scores.WTMB = g.lifetimes(order, g.LastReaders(order))
		for u, last := range g.LastToFinish(t) {
			scores.Residency += g.size[u] * (g.Finish(t, last) - g.Finish(t, int32(u)))
		}
	}, func() {
		for moment := range g.Moments(t) {
			scores.Peak = max(scores.Peak, moment.Held)
		}
	})
	return scores
}

// sideBySide uses a second core for a graph so large that each pass waits on memory.
func sideBySide(tasks int, first, second func()) {
	const large = 100_000
	var other sync.WaitGroup
	if tasks < large {
		second()
	} else {
		other.Go(second)
	}
	first()
	other.Wait()
}

// ScoreTimes computes only the makespan, the tardiness and the late tasks.
func (g *Graph) ScoreTimes(t Timetable) (scores Scores) {
	for v := range int32(g.Len()) {
		scores.Makespan = max(scores.Makespan, g.Finish(t, v))
	}
	scores.Tardiness, scores.Late = g.Lateness(func(v int32) float64 { return g.Finish(t, v) })
	return scores
}
