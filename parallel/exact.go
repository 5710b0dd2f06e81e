package parallel

import (
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/search"
)

// Beyond mostBranched tasks, branch and bound has no hope of finishing.
const mostBranched = 48

// brancher lists tasks by rising start, each as early as its needs and the
// first free worker allow. Some shortest timetable has that form.
type brancher struct {
	*crew
	run     *search.Run
	floor   float64
	order   dag.Order
	start   []float64
	waiting []int32     // unlisted needs, or -1 once the task is listed
	free    [][]float64 // for each depth, when the workers are free, rising

	toBeat float64
	best   *dag.Timetable
}

// shortest searches for a makespan below a given one, regardless of any
// ceiling. If it is complete, nothing beats its timetable, or else toBeat.
func (c *crew) shortest(run *search.Run, floor, toBeat float64) (best *dag.Timetable, complete bool) {
	n := c.Len()
	b := &brancher{crew: c, run: run, floor: floor, toBeat: toBeat, start: make([]float64, n), waiting: make([]int32, n), free: make([][]float64, n+1)}
	for v := range int32(n) {
		b.waiting[v], b.free[v+1] = int32(len(c.Needs(v))), make([]float64, c.workers)
	}
	b.free[0] = make([]float64, c.workers)
	complete = b.extend(0)
	return b.best, complete
}

// extend tries every way to go on, and returns false if the run ends first.
func (b *brancher) extend(now float64) bool {
	depth := len(b.order)
	free := b.free[depth]
	if search.Meets(b.estimate(now, free), b.toBeat) {
		return true
	}
	if depth == b.Len() {
		b.best, b.toBeat = new(b.settle(b.order, b.start, nil)), free[len(free)-1]
		return true
	}
	for v := range int32(b.Len()) {
		if b.waiting[v] != 0 {
			continue
		}
		at := max(free[0], b.ready(v, b.start))
		if at < now || at == now && b.belongsEarlier(v) {
			continue
		}
		next := b.free[depth+1]
		copy(next, free)
		next[0] = at + b.duration[v]
		slices.Sort(next)
		b.start[v], b.order = at, append(b.order, v)
		b.count(v, -1)
		going := b.run.Tick(1) && b.extend(at)
		b.count(v, 1)
		if b.order = b.order[:depth]; !going {
			return false
		}
	}
	return true
}

// belongsEarlier keeps one order of the tasks that start together and take time.
func (b *brancher) belongsEarlier(v int32) bool {
	if len(b.order) == 0 {
		return false
	}
	last := b.order[len(b.order)-1]
	return v < last && b.start[last]+b.duration[last] > b.start[last]
}

func (b *brancher) count(v, change int32) {
	b.waiting[v] += change
	for _, reader := range b.Readers(v) {
		b.waiting[reader] += change
	}
}

// estimate returns a makespan that no completion goes below.
func (b *brancher) estimate(now float64, free []float64) float64 {
	end, work := max(b.floor, free[len(free)-1]), 0.0
	now = max(now, free[0])
	for _, at := range free {
		work += max(at, now)
	}
	for v, waiting := range b.waiting {
		if waiting < 0 {
			end = max(end, b.start[v]+b.forward.tail[v])
		} else {
			end, work = max(end, now+b.forward.tail[v]), work+b.duration[v]
		}
	}
	return max(end, work/float64(b.workers))
}
