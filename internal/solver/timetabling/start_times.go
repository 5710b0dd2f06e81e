package timetabling

import (
	"math/rand/v2"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/numeric/queue"
	"github.com/ordo/ordo/internal/solver/cooling"
)

// startAnnealer anneals start times for residency, within their windows. A move places a
// task or two, and pushes what is in their way later or earlier. It knows no limit but the workers.
//
// Invariant: between moves every task starts after its needs and its worker's
// previous task, and keptUntil[u] is the finish of u's last reader.
type startAnnealer struct {
	*windows
	start, keptUntil []float64
	previous, next   []int32 // on the same worker, or none
	order            dag.Order
	random           rand.PCG

	// The move in hand. The tasks that it changed, and their inputs, carry its stamp.
	stamp          uint64
	shifted, freed []uint64
	oldStarts      []timing
	newLastReads   []timing
	pending        []int32
}

type timing struct {
	task int32
	at   float64
}

const (
	none = -1
	// mostPushes ends a move that spreads too far, or goes round in a circle.
	mostPushes = 24
)

func newStartAnnealer(w *windows, random *rand.Rand) *startAnnealer {
	n := w.Len()
	r := &startAnnealer{
		windows: w, keptUntil: make([]float64, n),
		previous: make([]int32, n), next: make([]int32, n), shifted: make([]uint64, n), freed: make([]uint64, n),
	}
	r.random.Seed(random.Uint64(), random.Uint64())
	return r
}

// reset takes the starts of a timetable, and deals each task to any worker that is free for it.
func (r *startAnnealer) reset(t dag.Timetable) {
	r.order, r.start = t.Order, append(r.start[:0], t.Start...)
	idle := slices.Repeat([]int32{none}, r.workers) // each worker's last task
	var busy queue.Heap
	for _, v := range t.Order {
		for len(busy) > 0 && (len(idle) == 0 || busy[0].Key <= r.start[v]+r.play) {
			idle = append(idle, busy.Pop().Item)
		}
		dice := cooling.Dice(r.random.Uint64())
		i, last := dice.Below(int32(len(idle)), 30), len(idle)-1
		r.link(v, idle[i], none)
		idle[i], idle, r.keptUntil[v] = idle[last], idle[:last], r.lastRead(v)
		busy.Push(queue.Entry{Key: r.finish(v), Item: v})
	}
}

// ready returns the earliest start that v's needs and release allow.
func (r *startAnnealer) ready(v int32) float64 {
	at := r.Release(v)
	for _, u := range r.Needs(v) {
		at = max(at, r.finish(u))
	}
	return at
}

func (r *startAnnealer) finish(v int32) float64 { return r.start[v] + r.duration[v] }

func (r *startAnnealer) lastRead(u int32) (at float64) {
	for _, v := range r.Readers(u) {
		at = max(at, r.finish(v))
	}
	return at
}

func (r *startAnnealer) link(v, previous, next int32) {
	r.join(previous, v)
	r.join(v, next)
}

func (r *startAnnealer) join(first, second int32) {
	if first != none {
		r.next[first] = second
	}
	if second != none {
		r.previous[second] = first
	}
}

// gap returns the earliest and latest start that v's neighbours on its worker allow.
func (r *startAnnealer) gap(v int32) (earliest, latest float64) {
	earliest, latest = 0, r.deadline
	if r.previous[v] != none {
		earliest = r.finish(r.previous[v])
	}
	if r.next[v] != none {
		latest = r.start[r.next[v]]
	}
	return earliest, latest - r.duration[v]
}

// try makes one random move, and keeps it by the Metropolis rule.
func (r *startAnnealer) try(temperature float64) {
	roll, more := cooling.Dice(r.random.Uint64()), cooling.Dice(r.random.Uint64())
	n := int32(len(r.order))
	k := roll.Below(n, 30)
	distance := 1 + roll.Below(min(int32(2*r.workers)<<roll.Bits(2)<<(2*roll.Bits(1)), n), 16)
	if roll.Bits(1) == 0 {
		distance = -distance
	}
	v, other := r.order[k], r.order[min(max(k+distance, 0), n-1)]
	limit, kind := temperature*roll.Tolerance(), more.Bits(3)
	r.stamp++
	r.oldStarts = r.oldStarts[:0]
	switch {
	case kind < 2 || v == other:
		r.place(v, r.alignedStart(v, &more))
		r.conclude(limit)
	case kind < 5 || r.next[v] == other || r.previous[v] == other:
		r.insert(v, other, &more, limit)
	default:
		r.exchange(v, other, &more, limit)
	}
}

// alignedStart returns a start at which v touches something, or a little off its own.
func (r *startAnnealer) alignedStart(v int32, roll *cooling.Dice) float64 {
	earliest, latest := r.gap(v)
	switch readers := r.Readers(v); roll.Bits(3) {
	case 0:
		return earliest
	case 1:
		return latest
	case 2, 3:
		return r.ready(v)
	case 4, 5:
		if len(readers) > 0 {
			return r.start[readers[roll.Below(int32(len(readers)), 20)]] - r.duration[v]
		}
	}
	other := r.order[roll.Below(int32(len(r.order)), 30)]
	return r.start[v] + r.duration[other]*(2*float64(roll.Bits(1))-1)
}

// fit places v in its gap, as near as it can to an aligned start. In a gap that
// is too short, it touches one end.
func (r *startAnnealer) fit(v int32, roll *cooling.Dice) {
	earliest, latest := r.gap(v)
	switch {
	case earliest <= latest:
		dice := cooling.Dice(r.random.Uint64())
		r.place(v, min(max(r.alignedStart(v, &dice), earliest), latest))
	case roll.Bits(1) == 0:
		r.place(v, earliest)
	default:
		r.place(v, latest)
	}
}

// insert puts v just before or after another task, on that one's worker.
func (r *startAnnealer) insert(v, other int32, roll *cooling.Dice, limit float64) {
	previous, next := r.previous[v], r.next[v]
	r.join(previous, next)
	if roll.Bits(1) == 0 {
		r.link(v, other, r.next[other])
	} else {
		r.link(v, r.previous[other], other)
	}
	if r.fit(v, roll); !r.conclude(limit) {
		r.join(r.previous[v], r.next[v])
		r.link(v, previous, next)
	}
}

// exchange swaps two tasks that are not neighbours on a worker.
func (r *startAnnealer) exchange(v, other int32, roll *cooling.Dice, limit float64) {
	swap := func() {
		previous, next := r.previous[v], r.next[v]
		r.link(v, r.previous[other], r.next[other])
		r.link(other, previous, next)
	}
	swap()
	r.fit(v, roll)
	if r.fit(other, roll); !r.conclude(limit) {
		swap()
	}
}

func (r *startAnnealer) place(v int32, at float64) {
	if r.shifted[v] != r.stamp {
		r.shifted[v], r.oldStarts = r.stamp, append(r.oldStarts, timing{v, r.start[v]})
	}
	r.start[v] = at
}

// conclude makes room for the placed tasks. It keeps the result if that costs no
// more than the limit, and otherwise restores every start.
func (r *startAnnealer) conclude(limit float64) bool {
	placed := len(r.oldStarts)
	if r.push(placed, true) && r.push(placed, false) && r.price() <= limit {
		for _, read := range r.newLastReads {
			r.keptUntil[read.task] = read.at
		}
		return true
	}
	for _, old := range r.oldStarts {
		r.start[old.task] = old.at
	}
	return false
}

// push moves on what must follow the placed tasks, or moves back what must precede them.
func (r *startAnnealer) push(placed int, later bool) bool {
	r.pending = r.pending[:0]
	for _, old := range r.oldStarts[:placed] {
		r.pending = append(r.pending, old.task)
	}
	for i := 0; i < len(r.pending); i++ { //nolint:intrange // the list grows on the way
		v := r.pending[i]
		// Each chain must still fit between 0 and the deadline.
		if r.start[v] < 0 || r.start[v]+r.tail[v] > r.deadline+r.play || r.finish(v) < r.earliestFinish[v]-r.play || len(r.pending) > mostPushes {
			return false
		}
		if later {
			r.delay(r.next[v], r.finish(v))
			for _, reader := range r.Readers(v) {
				r.delay(reader, r.finish(v))
			}
		} else {
			r.advance(r.previous[v], r.start[v])
			for _, u := range r.Needs(v) {
				r.advance(u, r.start[v])
			}
		}
	}
	return true
}

func (r *startAnnealer) delay(v int32, start float64) {
	if v != none && r.start[v] < start-r.play {
		r.place(v, start)
		r.pending = append(r.pending, v)
	}
}

func (r *startAnnealer) advance(v int32, finish float64) {
	if v != none && r.finish(v) > finish+r.play {
		r.place(v, finish-r.duration[v])
		r.pending = append(r.pending, v)
	}
}

// price returns the change in residency, and notes the last reads that change.
func (r *startAnnealer) price() (change float64) {
	r.newLastReads = r.newLastReads[:0]
	for _, old := range r.oldStarts {
		v := old.task
		change -= r.keptSize[v] * (r.start[v] - old.at)
		latest := max(r.start[v], old.at) + r.duration[v]
		for _, u := range r.Needs(v) {
			if latest >= r.keptUntil[u] && r.freed[u] != r.stamp {
				at := r.lastRead(u)
				r.freed[u], r.newLastReads = r.stamp, append(r.newLastReads, timing{u, at})
				change += r.keptSize[u] * (at - r.keptUntil[u])
			}
		}
	}
	return change
}
