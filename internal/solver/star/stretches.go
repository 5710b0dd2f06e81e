package star

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/ordo/ordo/internal/numeric/bitset"
	"github.com/ordo/ordo/search"
)

// stretch is the part of an order between two moments, where every moment ranks above both. It pays
// for its loads, and for the classes that are released after its first moment and due before its last.
type stretch struct{ from, to int32 }

// split is a choice of a stretch's lightest moment, at which every class runs that can. That
// moment is next to an end, or is a valley: one at which a closing is followed by an opening.
type split struct {
	at           int32
	parts        [2]stretch // an empty one is the zero value
	price, least float64    // without the parts, and with their bounds
}

// stretches finds the cheapest way through the moments of a projection.
type stretches struct {
	*projection
	run     *search.Run
	moments []moment
	// For each moment, the valleys after it and before it, by their places in valleys.
	valleys       []int32
	after, before []bitset.Set
	known         findings
	mostKnown     int
	stopped       bool
	splits        []split // a stack, with a part for each depth of the search
}

// newStretches returns nil if its sets do not fit in the run's memory.
func newStretches(run *search.Run, p *projection, moments []moment) *stretches {
	s := &stretches{projection: p, run: run, moments: moments, known: findings{byEnd: make([]map[int32]finding, len(moments))}}
	place := map[int32]int32{}
	for i, m := range moments {
		if slices.ContainsFunc(m.next, func(out step) bool { return moments[out.to].opened != m.opened }) &&
			slices.ContainsFunc(m.previous, func(in step) bool { return moments[in.to].unclosed != m.unclosed }) {
			place[int32(i)], s.valleys = int32(len(s.valleys)), append(s.valleys, int32(i))
		}
	}
	const findingBytes = 64
	words := int64(len(moments) * bitset.Words(len(s.valleys)))
	if s.mostKnown = int((run.Memory() - 16*words - momentBytes*int64(len(moments))) / findingBytes); s.mostKnown <= 0 || !run.Spend(words/16) {
		return nil
	}
	reach := func(order []int32, steps func(m *moment) []step) []bitset.Set {
		sets := bitset.Many(len(moments), len(s.valleys))
		for _, i := range order {
			for _, step := range steps(&moments[i]) {
				sets[i].Union(sets[step.to])
				if k, isValley := place[step.to]; isValley {
					sets[i].Add(k)
				}
			}
		}
		return sets
	}
	order := chronological(moments)
	s.before = reach(order, func(m *moment) []step { return m.previous })
	slices.Reverse(order)
	s.after = reach(order, func(m *moment) []step { return m.next })
	return s
}

var whole = stretch{start, end}

func (s *stretches) pending(g stretch) classes {
	return s.moments[end].released.without(s.moments[g.from].released).without(s.moments[g.to].notDue)
}

// bound holds that a class runs beside the tables that are live at both ends, and at no less than either end's weight.
func (s *stretches) bound(g stretch) finding {
	if g == (stretch{}) {
		return finding{0, true}
	}
	if f, known := s.known.of(g); known {
		return f
	}
	from, to := &s.moments[g.from], &s.moments[g.to]
	cost := max(from.loadingToEnd-to.loadingToEnd, to.loadingFromStart-from.loadingFromStart, 0)
	level, throughout := max(from.weight, to.weight), from.opened&to.unclosed
	for w, word := range s.pending(g) {
		for ; word != 0; word &= word - 1 {
			c := w<<6 | bits.TrailingZeros64(word)
			cost += s.duration[c] * max(level, s.weightOf(s.reads[c]|throughout))
		}
	}
	return finding{cost, false}
}

// pushSplits adds to the stack the splits that may cost less than a limit, the most promising first. It bounds the others.
func (s *stretches) pushSplits(g stretch, limit float64) (splits []split, others float64) {
	from, to := &s.moments[g.from], &s.moments[g.to]
	pending, base, others := s.pending(g), len(s.splits), math.Inf(1)
	offer := func(at int32, loading float64, left, right stretch) {
		m := &s.moments[at]
		price := loading + m.weight*s.timeOf(pending.and(m.released).and(m.notDue))
		if least := price + s.bound(left).cost + s.bound(right).cost; least < limit {
			s.splits = append(s.splits, split{at, [2]stretch{left, right}, price, least})
		} else {
			others = min(others, least)
		}
	}
	// The lightest moment ranks no higher than the first and the last.
	ceiling := min(s.highestInside(g, from.next), s.highestInside(g, to.previous))
	for _, out := range from.next {
		if out.to == g.to { // with nothing in between, nothing is pending
			offer(g.to, out.loading, stretch{}, stretch{})
		} else if out.to <= ceiling && s.isInside(g, out.to) {
			offer(out.to, out.loading, stretch{}, stretch{out.to, g.to})
		}
	}
	for _, in := range to.previous {
		if in.to <= ceiling && s.isInside(g, in.to) {
			offer(in.to, in.loading, stretch{g.from, in.to}, stretch{})
		}
	}
	s.eachValley(g, ceiling, func(v int32) { offer(v, 0, stretch{g.from, v}, stretch{v, g.to}) })
	splits = s.splits[base:]
	slices.SortStableFunc(splits, func(a, b split) int { return cmp.Compare(a.least, b.least) })
	return splits, others
}

func (s *stretches) isInside(g stretch, i int32) bool {
	return i > max(g.from, g.to) && s.moments[g.from].leadsTo(s.moments[i].phase) && s.moments[i].leadsTo(s.moments[g.to].phase)
}

func (s *stretches) highestInside(g stretch, steps []step) (highest int32) {
	for _, step := range steps {
		if step.to > highest && s.isInside(g, step.to) {
			highest = step.to
		}
	}
	return highest
}

// eachValley visits those that rank below a ceiling, and have a rise and a fall on either side within a stretch.
func (s *stretches) eachValley(g stretch, ceiling int32, visit func(int32)) {
	from, to, floor := &s.moments[g.from], &s.moments[g.to], max(g.from, g.to)
	lowest, _ := slices.BinarySearch(s.valleys, floor+1)
	for w := lowest >> 6; w < len(s.after[g.from]) && s.valleys[w<<6] < ceiling; w++ {
		for word := s.after[g.from][w] & s.before[g.to][w]; word != 0; word &= word - 1 {
			v := s.valleys[w<<6|bits.TrailingZeros64(word)]
			if m := &s.moments[v]; v > floor && v < ceiling && m.unclosed != from.unclosed && m.opened != to.opened && m.opened != from.opened && m.unclosed != to.unclosed {
				visit(v)
				s.run.Tick(1)
			}
		}
	}
}

func (s *stretches) pop(splits []split) { s.splits = s.splits[:len(s.splits)-len(splits)] }

// solve returns a stretch's cost if that is below a target, and otherwise a bound of at least the target.
// Once the search has stopped, it returns any bound.
func (s *stretches) solve(g stretch, target float64) finding {
	known := s.bound(g)
	if known.exact || known.cost >= target {
		return known
	}
	if s.stopped = s.stopped || !s.run.Tick(4) || s.known.count >= s.mostKnown; s.stopped {
		return known
	}
	splits, others := s.pushSplits(g, target)
	defer s.pop(splits)
	best := finding{others, false}
	for _, c := range splits {
		limit := min(target, best.cost)
		if c.least >= limit {
			break
		}
		found := s.solveSplit(c, limit)
		if s.stopped {
			return known
		}
		if found.cost < best.cost {
			best = finding{found.cost, found.cost < target}
		}
	}
	s.known.keep(g, best)
	return best
}

// solveSplit is solve for a split. It begins with the part that looks smaller.
func (s *stretches) solveSplit(c split, target float64) finding {
	first, second := c.parts[0], c.parts[1]
	rest := s.bound(second).cost
	if other := s.bound(first).cost; other > rest {
		first, second, rest = second, first, other
	}
	found := s.solve(first, target-c.price-rest)
	paid := c.price + found.cost
	if found.exact {
		found = s.solve(second, target-paid)
		rest = found.cost
	}
	if !found.exact { // rounding must not let a sum fall short of the target that its part reached
		return finding{max(paid+rest, target), false}
	}
	return finding{paid + rest, true}
}

// bestWay returns the moments of the cheapest way from start to end, once that has been solved.
func (s *stretches) bestWay() []*moment {
	return append(s.appendWay([]*moment{&s.moments[start]}, whole), &s.moments[end])
}

func (s *stretches) appendWay(way []*moment, g stretch) []*moment {
	if g == (stretch{}) {
		return way
	}
	splits, _ := s.pushSplits(g, math.Inf(1))
	best := splits[slices.IndexFunc(splits, func(c split) bool { return s.bound(c.parts[0]).exact && s.bound(c.parts[1]).exact })]
	if s.pop(splits); best.at == g.to {
		return way
	}
	return s.appendWay(append(s.appendWay(way, best.parts[0]), &s.moments[best.at]), best.parts[1])
}
