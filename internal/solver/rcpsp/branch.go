package rcpsp

import (
	"math"
	"slices"

	"github.com/ordo/ordo/internal/numeric/bitset"
	"github.com/ordo/ordo/search"
)

// brancher is a depth-first search of the precedence tree. It lists tasks by
// rising start, each as early as it can; some best schedule has that form.
type brancher struct {
	*project
	windows
	run    *search.Run
	limits cost // a schedule counts if it is within both
	found  func(schedule) (limits cost)
	prices *dualPrices

	closings [][]event // each row's load, from the end backwards, if each task ends at its latest
	rows     []row
	placed   bitset.Set
	path     []int32 // the same, as they were placed
	waiting  []int32 // unplaced needs
	finish   []float64
	earliest []float64
	scratch  []float64
	free     []int
	levels   []level
	seen     *cutsets
}

// level holds one node's working lists.
type level struct {
	running  []int32 // the placed tasks that finish after now, by rising finish
	children []child
}

type child struct {
	task  int32
	start float64
}

func (p *project) newBrancher(rows []row, w windows, limits cost, memory int64, found func(schedule) cost) *brancher {
	b := &brancher{
		project: p, windows: w, rows: rows, limits: limits, found: found, placed: bitset.New(p.n), waiting: make([]int32, p.n),
		finish: make([]float64, p.n), earliest: make([]float64, p.n), scratch: make([]float64, p.n), free: make([]int, len(p.capacity)),
		levels: make([]level, p.n+2), seen: newCutsets(p.n, memory),
	}
	for v, needs := range p.before {
		b.waiting[v] = int32(len(needs))
	}
	for _, r := range rows {
		b.closings = append(b.closings, p.events(r, w.tail))
	}
	return b
}

// search reports whether it has seen every schedule within the limits. A later
// call takes up the work again, since what was finished is remembered.
func (b *brancher) search(run *search.Run) (complete bool) {
	b.run = run
	return b.visit(0, node{})
}

// node is the state after a task has been placed.
type node struct {
	now     float64 // its start
	penalty float64
}

func (b *brancher) visit(depth int, at node) (complete bool) {
	if depth == b.n {
		if c := b.costOf(b.finish); c.penalty <= b.limits.penalty && c.makespan <= b.limits.makespan {
			b.limits = b.found(schedule{slices.Clone(b.finish), c, slices.Clone(b.path)})
		}
		return true
	}
	here := &b.levels[depth]
	if b.seen.dominate(b.placed, at.now, at.penalty, b.finish) {
		return true
	}
	if !b.run.Tick(int64(1 + (b.n-depth)/8)) {
		return false
	}
	soonest := b.listChildren(here, at)
	if len(here.children) == 0 || soonest > at.now && b.seen.dominate(b.placed, soonest, at.penalty, b.finish) || !b.promises(here.running, soonest, at.penalty) {
		return true
	}
	for _, c := range here.children {
		if !b.descend(depth, at, c) {
			return false
		}
	}
	b.seen.add(b.placed, at.now, at.penalty, here.running, b.finish)
	return true
}

func (b *brancher) descend(depth int, at node, c child) (complete bool) {
	v, next := c.task, at
	if b.finish[v] = c.start + b.duration[v]; b.finish[v]+b.tail[v] > b.limits.makespan*(1+rounding) {
		return true
	}
	if next.penalty += b.penalty(v, b.finish[v]); c.start > at.now && !b.isFree(v) {
		next.now = c.start
	}
	running := b.levels[depth+1].running[:0]
	for _, u := range b.levels[depth].running {
		if b.finish[u] > next.now {
			running = append(running, u)
		}
	}
	if i := len(running); b.finish[v] > next.now {
		for running = append(running, v); i > 0 && b.finish[running[i-1]] > b.finish[v]; i-- {
			running[i], running[i-1] = running[i-1], v
		}
	}
	b.levels[depth+1].running = running
	b.placed.Add(v)
	b.path = append(b.path[:depth], v)
	b.count(v, -1)
	complete = b.visit(depth+1, next)
	b.count(v, 1)
	b.placed.Remove(v)
	return complete
}

func (b *brancher) count(v, change int32) {
	b.waiting[v] += change
	for _, reader := range b.after[v] {
		b.waiting[reader] += change
	}
}

// listChildren finds the tasks that are worth placing next, and returns the soonest start of any.
func (b *brancher) listChildren(here *level, at node) (soonest float64) {
	children, first, firstFinish := here.children[:0], int32(-1), math.Inf(1)
	soonest = math.Inf(1)
	copy(b.free, b.capacity)
	for _, u := range here.running {
		for _, d := range b.demands[u] {
			b.free[d.resource] -= d.amount
		}
	}
	b.admission.survey(b, here.running, at.now)
	for v, waiting := range b.waiting {
		if waiting != 0 {
			continue
		}
		c := child{int32(v), max(b.ready(int32(v), b.finish), b.head[v])}
		if b.isFree(c.task) {
			here.children = append(here.children[:0], c) // it takes nothing from the others
			return at.now
		}
		if c.start = max(b.firstFit(c.task, max(c.start, at.now), here.running), b.admission.earliest(c.task)); math.IsInf(c.start, 1) {
			continue
		}
		if c.start+b.duration[v] < firstFinish && !b.admission.keepsOutput(c.task) {
			first, firstFinish = c.task, c.start+b.duration[v]
		}
		soonest, children = min(soonest, c.start), append(children, c)
	}
	// A task need not go next if another fits wholly before it, and leaves nothing behind.
	children = slices.DeleteFunc(children, func(c child) bool { return c.start >= firstFinish && c.task != first })
	for i, c := range children {
		for ; i > 0 && b.goesFirst(c, children[i-1]); i-- {
			children[i], children[i-1] = children[i-1], c
		}
	}
	here.children = children
	return soonest
}

// isFree reports whether a task can run the moment that it is ready, at no cost to the others.
func (b *brancher) isFree(v int32) bool { return b.duration[v] == 0 && !b.admission.holdsBack(v) }

func (b *brancher) goesFirst(c, other child) bool {
	if c.start != other.start {
		return c.start < other.start
	}
	return b.duration[c.task]+b.tail[c.task] > b.duration[other.task]+b.tail[other.task]
}

// firstFit needs only look at one moment, since no placed task starts later than now.
func (b *brancher) firstFit(v int32, start float64, running []int32) float64 {
	for _, d := range b.demands[v] {
		for i, free := 0, b.free[d.resource]; free < d.amount; i++ {
			for _, held := range b.demands[running[i]] {
				if held.resource == d.resource {
					free, start = free+held.amount, max(start, b.finish[running[i]])
				}
			}
		}
	}
	return start
}

// promises reports whether the tasks that are left could stay within the limits, if none starts before now.
func (b *brancher) promises(running []int32, now, penalty float64) bool {
	horizon := b.limits.makespan * (1 + rounding)
	for v, waiting := range b.waiting {
		if waiting == 0 && b.duration[v] > 0 && now+b.duration[v]+b.tail[v] > horizon {
			return false
		}
	}
	for i := 0; i < len(b.rows) && !math.IsInf(horizon, 1); i++ {
		if !b.fits(b.rows[i], b.closings[i], running, now, horizon) {
			return false
		}
	}
	return math.IsInf(b.limits.penalty, 1) || penalty+b.penaltyToCome(now) <= b.limits.penalty*(1+rounding)
}

// fits checks, for each moment, the work that must be done between now and then.
func (b *brancher) fits(r row, closing []event, running []int32, now, horizon float64) bool {
	margin, busyUntil, busy := horizon*r.capacity*rounding*float64(b.n), now, 0.0
	for _, u := range running {
		if r.amount[u] > 0 && b.finish[u] > now {
			busyUntil, busy = b.finish[u], busy+r.amount[u]*(b.finish[u]-now)
		}
	}
	work, load, last := 0.0, 0.0, 0.0
	for i := len(closing) - 1; i >= 0; i-- {
		e := &closing[i]
		if b.waiting[e.task] < 0 {
			continue
		}
		work += load * (last - e.at)
		if load, last = load-e.change, e.at; e.change < 0 {
			continue
		}
		moment := horizon - e.at
		spare := r.capacity*(moment-now) + margin - work - busy
		for j := len(running) - 1; spare < 0 && moment < busyUntil && j >= 0 && b.finish[running[j]] > moment; j-- {
			spare += r.amount[running[j]] * (b.finish[running[j]] - moment)
		}
		if spare < 0 {
			return false
		}
	}
	return true
}

func (b *brancher) penaltyToCome(now float64) (penalty float64) {
	for _, v := range b.order {
		if b.earliest[v] = b.finish[v]; b.waiting[v] >= 0 {
			start := max(b.ready(v, b.earliest), b.head[v])
			if b.duration[v] > 0 {
				start = max(start, now)
			}
			b.earliest[v] = start + b.duration[v]
			penalty += b.penalty(v, b.earliest[v])
		}
	}
	if b.prices != nil {
		gain := b.dualBound(b.prices, func(v int32) bool { return b.waiting[v] >= 0 }, now, b.earliest, b.scratch)
		penalty += max(gain*(1-1e-9), 0)
	}
	return penalty
}
