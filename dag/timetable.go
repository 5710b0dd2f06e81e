package dag

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/ordo/ordo/internal/check"
	"github.com/ordo/ordo/internal/precise"
	"github.com/ordo/ordo/internal/queue"
)

// Run says where and when a task starts. Workers are counted from 0.
type Run struct {
	Task   string  `json:"task"`
	Worker int     `json:"worker"`
	Start  float64 `json:"start"`
}

// Timetable is a schedule for several workers.
type Timetable struct {
	// Order lists the tasks as they start; see [Graph.Sequence].
	Order Order
	// Worker and Start are indexed by task.
	Worker []int
	Start  []float64
}

// Sequence sorts tasks by their starts. Of those that start together, tasks that
// take no time go first, one after another. Needs go before their readers, and
// otherwise the listed order is kept.
func (g *Graph) Sequence(listed Order, start []float64) Order {
	takesTime := func(v int32) float64 { return math.Ceil(min(g.duration[v], 1)) }
	sorted := slices.Clone(listed)
	slices.SortStableFunc(sorted, func(u, v int32) int {
		if start[u] != start[v] {
			return cmp.Compare(start[u], start[v])
		}
		return cmp.Compare(takesTime(u), takesTime(v))
	})
	d := g.NewDemand()
	for _, v := range sorted {
		d.Run(v)
	}
	return d.Order
}

// Serial returns the timetable of one worker that runs a valid order without a pause.
func (g *Graph) Serial(order Order) Timetable {
	t := Timetable{Order: order, Worker: make([]int, len(order)), Start: make([]float64, len(order))}
	now := 0.0
	for _, v := range order {
		t.Start[v] = now
		now += g.duration[v]
	}
	return t
}

// Runs returns the runs of a timetable, in its order.
func (g *Graph) Runs(t Timetable) []Run {
	runs := make([]Run, len(t.Order))
	for k, v := range t.Order {
		runs[k] = Run{Task: g.ID(v), Worker: t.Worker[v], Start: t.Start[v]}
	}
	return runs
}

// Finish returns when task v ends in a timetable.
func (g *Graph) Finish(t Timetable, v int32) float64 { return t.Start[v] + g.duration[v] }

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
			for finished = finished[:0]; len(running) > 0 && !check.Before(t.Start[v], running[0].Key); {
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
func (g *Graph) ScoreTimetable(t Timetable) Scores {
	var scores Scores
	scores.TMB, scores.WTMB = g.lifetimes(t.Order, g.LastReaders(t.Order))
	for u, last := range g.LastToFinish(t) {
		scores.Residency += g.size[u] * (g.Finish(t, last) - g.Finish(t, int32(u)))
		scores.Makespan = max(scores.Makespan, g.Finish(t, last))
	}
	for moment := range g.Moments(t) {
		scores.Peak = max(scores.Peak, moment.Held)
	}
	return scores
}
