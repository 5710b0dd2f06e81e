package astar

import (
	"cmp"
	"math"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/numeric/bitset"
	"github.com/ordo/ordo/internal/solver/star"
	"github.com/ordo/ordo/search"
)

// closing searches the orders in which outputs are let go (Chu and Stuckey 2009). To
// close one, all its neighbours are opened. A state is the set that has been opened.
type closing struct {
	*conflicts
	failed   *bitset.Table[float64] // no way on from a state stays below its record
	mostSets int
	levels   []closingLevel

	run     *search.Run
	limit   float64 // every step must hold less
	stopped bool
	// The way that was found, last step first, and the most that it holds.
	sequence []int32
	peak     float64
}

// closingLevel is the scratch of one depth of the search.
type closingLevel struct {
	opened, closed bitset.Set
	moves          []closingMove
	opens          bitset.Set // the sets that the moves open, end to end
}

type closingMove struct {
	vertex       int32
	opens, frees float64
}

func newClosing(c *conflicts, memory int64) *closing {
	words := bitset.Words(len(c.size))
	return &closing{
		conflicts: c, failed: bitset.NewTable[float64](words), levels: make([]closingLevel, len(c.size)+1),
		mostSets: int(min(memory/int64(8*words+8+bitset.SlotBytes), math.MaxInt32/4)),
	}
}

// staysBelow looks for a way whose every step holds less than a limit. What has failed
// is remembered, so a search that is cut short is not wasted.
func (s *closing) staysBelow(run *search.Run, limit float64) (found, decided bool) {
	s.run, s.limit, s.stopped, s.sequence, s.peak = run, limit*(1-search.Tolerance/2), false, s.sequence[:0], 0
	none := bitset.New(len(s.size))
	found = s.extend(0, none, none, none)
	return found, found || !s.stopped
}

func (s *closing) isFull() bool { return s.failed.Len() >= s.mostSets }

// extend opens some more vertices, and reports whether all can then be closed within the limit.
func (s *closing) extend(depth int, opened, closed, more bitset.Set) bool {
	level := &s.levels[depth]
	level.opened, level.closed = append(level.opened[:0], opened...), append(level.closed[:0], closed...)
	level.opened.Union(more)
	if number, known := s.failed.Find(level.opened); known && *s.failed.Record(number) >= s.limit {
		return false
	}
	held, done := s.listMoves(level)
	if done {
		return true
	}
	if s.stopped = s.stopped || !s.run.Tick(int64(1+len(level.moves))) || s.isFull(); s.stopped {
		return false
	}
	for _, m := range s.worthTrying(level) {
		if s.extend(depth+1, level.opened, level.closed, s.neighbours[m.vertex]) {
			s.sequence, s.peak = append(s.sequence, m.vertex), max(s.peak, held+m.opens)
			return true
		}
		if s.stopped {
			return false
		}
	}
	number, _ := s.failed.Intern(level.opened)
	*s.failed.Record(number) = s.limit
	return false
}

// listMoves closes what costs nothing, and lists the vertices that can be closed within the limit.
func (s *closing) listMoves(level *closingLevel) (held float64, done bool) {
	level.moves = level.moves[:0]
	for v := range int32(len(s.size)) {
		if level.closed.Has(v) {
			continue
		}
		if opens := s.sizeOutside(s.neighbours[v], level.opened); opens == 0 {
			level.closed.Add(v)
		} else {
			level.moves = append(level.moves, closingMove{v, opens, s.size[v]})
		}
	}
	held, done = s.sizeOutside(level.opened, level.closed), len(level.moves) == 0
	level.moves = slices.DeleteFunc(level.moves, func(m closingMove) bool { return held+m.opens >= s.limit })
	return held, done
}

// worthTrying drops each move that opens all that another one does. Of those left, one that
// frees as much as it opens is the only choice, since what is held is submodular.
func (s *closing) worthTrying(level *closingLevel) []closingMove {
	slices.SortStableFunc(level.moves, func(a, b closingMove) int { return cmp.Compare(a.opens, b.opens) })
	words, kept := len(level.opened), level.moves[:0]
	level.opens = level.opens[:0]
moves:
	for _, m := range level.moves {
		for w, word := range s.neighbours[m.vertex] {
			level.opens = append(level.opens, word&^level.opened[w])
		}
		opens := level.opens[len(kept)*words:]
		for i := range kept {
			if other := level.opens[i*words : (i+1)*words]; other.Within(opens) {
				if opens.Within(other) {
					kept[i].frees += m.frees
				}
				level.opens = level.opens[:len(kept)*words]
				continue moves
			}
		}
		kept = append(kept, m)
	}
	if i := slices.IndexFunc(kept, func(m closingMove) bool { return m.frees >= m.opens }); i >= 0 {
		return kept[i : i+1]
	}
	slices.SortStableFunc(kept, func(a, b closingMove) int { return cmp.Compare(a.opens-a.frees, b.opens-b.frees) })
	return kept
}

// order runs each query at the step that opens the last of what it reads and makes.
func (s *closing) order(p *dag.Problem, lastFirst []int32) dag.Order {
	step := make([]int, p.Len())
	for i, vertex := range lastFirst {
		for u := range s.neighbours[vertex].All() {
			step[s.tasks[u]] = len(lastFirst) - i
		}
	}
	queries := slices.DeleteFunc(dag.Identity(p.Len()), func(v int32) bool { return isLoad(p, v) })
	for _, v := range queries {
		for _, u := range p.Needs(v) {
			step[v] = max(step[v], step[u])
		}
	}
	slices.SortStableFunc(queries, func(a, b int32) int { return step[a] - step[b] })
	return star.AfterTheirLoads(p, queries)
}
