package lcg

import (
	"cmp"
	"math/bits"
	"slices"
)

// timetable holds what the tasks' compulsory parts leave free. A part runs from a task's latest start to its earliest finish.
type timetable struct {
	lanes     []lane
	users     [][]int32 // of each resource, by falling amount
	parts     []part    // as the lanes have them
	touched   []int32   // the tasks whose bounds have changed since
	isTouched []bool
}

type part struct{ from, to int32 }

// lane packs some resources into a word, each under a guard bit that an overload borrows.
type lane struct {
	free, amount []uint64 // at each tick, and of each task
	guards       uint64
	resource     [64]int32 // of each guard bit
}

func newTimetable(p Problem) timetable {
	n := len(p.Duration)
	t := timetable{parts: make([]part, n), isTouched: make([]bool, n), users: make([][]int32, len(p.Resources))}
	shift := 64
	for r, resource := range p.Resources {
		width := bits.Len32(uint32(resource.Capacity))
		if shift+width >= 64 {
			t.lanes, shift = append(t.lanes, lane{free: make([]uint64, p.Horizon), amount: make([]uint64, n)}), 0
		}
		l := &t.lanes[len(t.lanes)-1]
		l.guards, l.resource[shift+width] = l.guards|1<<(shift+width), int32(r)
		for tick := range l.free {
			l.free[tick] |= (1<<width | uint64(resource.Capacity)) << shift
		}
		for v, amount := range resource.Amount {
			if amount > 0 && p.Duration[v] > 0 {
				l.amount[v], t.users[r] = l.amount[v]|uint64(amount)<<shift, append(t.users[r], int32(v))
			}
		}
		slices.SortStableFunc(t.users[r], func(a, b int32) int { return cmp.Compare(resource.Amount[b], resource.Amount[a]) })
		shift += width + 1
	}
	return t
}

// overloaded returns the first resource whose guard bit is gone from a word.
func (l *lane) overloaded(word uint64) int32 { return l.resource[bits.TrailingZeros64(l.guards&^word)] }

func (t *timetable) touch(v int32) {
	if !t.isTouched[v] {
		t.isTouched[v], t.touched = true, append(t.touched, v)
	}
}

func (t *timetable) untouch() {
	for _, v := range t.touched {
		t.isTouched[v] = false
	}
	t.touched = t.touched[:0]
}

func (s *Solver) partOf(v int32) part {
	if from, to := s.most(2*v), s.least(2*v)+s.Duration[v]; from < to {
		return part{from, to}
	}
	return part{}
}

// without returns what a part has before and after one that lies within it.
func (p part) without(inner part) [2]part {
	if inner == (part{}) {
		return [2]part{p}
	}
	return [2]part{{p.from, inner.from}, {inner.to, p.to}}
}

func (s *Solver) shrinkPart(v int32) {
	now := s.partOf(v)
	if s.parts[v] == now || s.parts[v] == (part{}) {
		return
	}
	for _, gone := range s.parts[v].without(now) {
		for i := range s.lanes {
			l := &s.lanes[i]
			for tick := gone.from; tick < gone.to; tick++ {
				l.free[tick] += l.amount[v]
			}
		}
	}
	s.parts[v] = now
}

// growPart widens changed by the ticks that it books. At an overload it leaves a conflict.
func (s *Solver) growPart(v int32, changed *part) (ok bool) {
	now, ok := s.partOf(v), true
	for _, more := range now.without(s.parts[v]) {
		if more.from >= more.to {
			continue
		}
		*changed = part{min(changed.from, more.from), max(changed.to, more.to)}
		for i := range s.lanes {
			l := &s.lanes[i]
			for tick := more.from; tick < more.to; tick++ {
				if l.free[tick] -= l.amount[v]; ok && l.free[tick]&l.guards != l.guards {
					r := l.overloaded(l.free[tick])
					s.conflict, ok = s.appendRunning(s.conflict[:0], r, tick, s.Resources[r].Capacity, -1, int32(len(s.trail))), false
				}
			}
		}
	}
	s.parts[v] = now
	return ok
}

// followResources books the parts that have grown, and pushes each task off the ticks that have no room for it.
func (s *Solver) followResources() bool {
	changed := part{s.Horizon, 0}
	for _, v := range s.touched {
		if !s.growPart(v, &changed) {
			return false
		}
	}
	defer s.untouch()
	if changed.from >= changed.to {
		for _, v := range s.touched {
			if !s.push(2*v) || !s.push(2*v+1) {
				return false
			}
		}
		return true
	}
	for v := range int32(len(s.Duration)) {
		first, last, duration := s.least(2*v), s.most(2*v), s.Duration[v]
		if first == last {
			continue
		}
		if (s.isTouched[v] || first < changed.to && first+duration > changed.from) && !s.push(2*v) ||
			(s.isTouched[v] || last < changed.to && last+duration > changed.from) && !s.push(2*v+1) {
			return false
		}
	}
	return true
}

// tickOf turns a time that is counted in a side's direction into a tick, and back.
func (s *Solver) tickOf(side, time int32) int32 {
	if side&1 == 1 {
		return s.Horizon - 1 - time
	}
	return time
}

// push moves a side past the last tick that its task would fill there, and has no room at.
func (s *Solver) push(side int32) bool {
	v, first := side>>1, s.least(side)
	for i := range s.lanes {
		l := &s.lanes[i]
		for time := min(first+s.Duration[v], s.most(side)) - 1; time >= first; time-- {
			tick := s.tickOf(side, time)
			if left := l.free[tick] - l.amount[v]; left&l.guards != l.guards {
				return s.require(side, time+1, cause{byResource, l.overloaded(left), tick})
			}
		}
	}
	return true
}

// appendPushers explains a push: the task would have run at the tick, beside others that left no room.
func (s *Solver) appendPushers(reasons []literal, side int32, why cause, before int32) []literal {
	v, resource := side>>1, &s.Resources[why.of]
	reasons = s.appendLiteral(reasons, side, s.tickOf(side, why.tick)+1-s.Duration[v])
	return s.appendRunning(reasons, why.of, why.tick, resource.Capacity-resource.Amount[v], v, before)
}

// appendRunning appends why tasks that take more than some room must run at a tick. The largest make the shortest reason.
func (s *Solver) appendRunning(reasons []literal, r, tick, room, except, before int32) []literal {
	for _, v := range s.users[r] {
		head, tail := tick+1-s.Duration[v], s.Horizon-tick-s.Duration[v]
		if v == except || !s.wasTrue(2*v, head, before) || !s.wasTrue(2*v+1, tail, before) {
			continue
		}
		reasons = s.appendLiteral(s.appendLiteral(reasons, 2*v, head), 2*v+1, tail)
		if room -= s.Resources[r].Amount[v]; room < 0 {
			break
		}
	}
	return reasons
}
