package star

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/ordo/ordo/search"
)

// phase says which tables have been opened, and which are not yet closed.
type phase struct{ opened, unclosed uint64 }

func (p phase) live() uint64 { return p.opened & p.unclosed }

func (p phase) only(tables uint64) phase { return phase{p.opened & tables, p.unclosed & tables} }

func (p phase) leadsTo(later phase) bool {
	return p.opened&^later.opened == 0 && later.unclosed&^p.unclosed == 0
}

// moment is a phase that an order may pass.
type moment struct {
	phase
	weight           float64 // of the live tables
	released, notDue classes // those whose tables are all opened, and all unclosed
	next, previous   []step
	loadingToEnd     float64 // the least that the remaining loads cost
	loadingFromStart float64
}

type step struct {
	to      int32
	loading float64
}

// The moments of a projection are numbered by rising weight, and the two ends come first.
const start, end int32 = 0, 1

// corridor holds the phases of some tables through which a better order may still pass. The zero value allows all.
type corridor struct {
	tables uint64
	phases map[phase]bool
}

func (c corridor) allows(p phase) bool { return c.tables == 0 || c.phases[p.only(c.tables)] }

// successors appends the phases one step on. A step opens the least that lets another
// query run, or one table that is not lazy; or it closes the least that it can.
func (s *projection) successors(next []phase, at phase) []phase {
	var awaited uint64
	for _, reads := range s.reads {
		if missing := reads &^ at.opened; missing != 0 {
			if awaited |= reads; missing&^s.lazy == 0 {
				next = keepNearest(next, phase{at.opened | missing, at.unclosed})
			}
		}
	}
	for early := s.everything &^ s.lazy &^ at.opened; early != 0; early &= early - 1 {
		next = append(next, phase{at.opened | early&-early, at.unclosed})
	}
	for closable := at.live() &^ awaited; closable != 0; closable &= closable - 1 {
		_, stillRead := s.within(at.unclosed &^ (closable & -closable))
		next = keepNearest(next, phase{at.opened, stillRead})
	}
	return next
}

// keepNearest adds a phase to some, so that none leads to another.
func keepNearest(phases []phase, p phase) []phase {
	if slices.ContainsFunc(phases, func(other phase) bool { return other.leadsTo(p) }) {
		return phases
	}
	return append(slices.DeleteFunc(phases, p.leadsTo), p)
}

// momentBytes allows for a moment's steps too.
const momentBytes = 600

// moments returns the two ends, and those on some way between them within a corridor. It fails at a limit.
func (s *projection) moments(run *search.Run, within corridor) (_ []moment, ok bool) {
	all := []moment{{phase: phase{0, s.everything}}, {phase: phase{s.everything, 0}}}
	number := map[phase]int32{all[start].phase: start, all[end].phase: end}
	var next []phase
	for i := 0; i != len(all); i++ {
		at := all[i].phase
		next = s.successors(next[:0], at)
		for _, p := range next {
			k, known := number[p]
			if !known && !within.allows(p) {
				continue
			} else if !known {
				k, number[p], all = int32(len(all)), int32(len(all)), append(all, moment{phase: p})
			}
			all[i].next = append(all[i].next, step{k, s.loading(p.opened&^at.opened, at.live())})
		}
		if !run.Tick(int64(len(s.reads))) || int64(len(all))*momentBytes > run.Memory()/2 {
			return nil, false
		}
	}
	return s.byWeight(all), true
}

// chronological returns the moments' numbers, each after those that lead to it.
func chronological(all []moment) []int32 {
	order := make([]int32, len(all))
	for i := range order {
		order[i] = int32(i)
	}
	progress := func(i int32) int { return bits.OnesCount64(all[i].opened) - bits.OnesCount64(all[i].unclosed) }
	slices.SortStableFunc(order, func(a, b int32) int { return progress(a) - progress(b) })
	return order
}

// byWeight drops the dead ends, and numbers and completes the other moments.
func (s *projection) byWeight(all []moment) []moment {
	kept, arrives := []int32{start, end}, map[int32]bool{end: true}
	for _, i := range slices.Backward(chronological(all)) {
		m := &all[i]
		if m.next = slices.DeleteFunc(m.next, func(s step) bool { return !arrives[s.to] }); len(m.next) == 0 {
			continue
		}
		m.weight, m.loadingToEnd, m.loadingFromStart = s.weightOf(m.live()), math.Inf(1), math.Inf(1)
		for _, step := range m.next {
			m.loadingToEnd = min(m.loadingToEnd, step.loading+all[step.to].loadingToEnd)
		}
		if arrives[i] = true; i != start {
			kept = append(kept, i)
		}
	}
	// Every step must change the rank in its own direction, even where rounding hides a table's weight.
	slices.SortStableFunc(kept[2:], func(a, b int32) int {
		return cmp.Or(cmp.Compare(all[a].weight, all[b].weight), bits.OnesCount64(all[a].live())-bits.OnesCount64(all[b].live()))
	})
	ranked, rank := make([]moment, len(kept)), make([]int32, len(all))
	for k, i := range kept {
		ranked[k], rank[i] = all[i], int32(k)
	}
	ranked[start].loadingFromStart, ranked[end].loadingFromStart = 0, math.Inf(1)
	for _, k := range chronological(ranked) {
		m := &ranked[k]
		m.released, _ = s.within(m.opened)
		m.notDue, _ = s.within(m.unclosed)
		for i, out := range m.next {
			m.next[i].to = rank[out.to]
			later := &ranked[rank[out.to]]
			later.previous = append(later.previous, step{k, out.loading})
			later.loadingFromStart = min(later.loadingFromStart, m.loadingFromStart+out.loading)
		}
	}
	return ranked
}
