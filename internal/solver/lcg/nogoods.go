package lcg

import (
	"cmp"
	"slices"
)

// nogoods are sets of literals that cannot all be true. The first two of each are watched, and
// are true only if all the later ones are, so a nogood needs a look only when one of those turns true.
type nogoods struct {
	arena    []literal // each nogood's length and levels, and then its literals
	watches  [][]watch // of each literal
	count    int
	mostKept int
}

type watch struct {
	nogood  int32   // its place in the arena
	blocker literal // while this one of its literals is false, it needs no look
}

const header = 2

func newNogoods(literals int32) nogoods {
	return nogoods{watches: make([][]watch, literals), mostKept: 2000}
}

func (n *nogoods) nogood(at int32) []literal {
	return n.arena[at+header : at+header+int32(n.arena[at])]
}

// add stores a nogood of two literals or more, with the number of levels that those were made true on.
func (n *nogoods) add(literals []literal, levels literal) (at int32) {
	at = int32(len(n.arena))
	n.arena, n.count = append(append(n.arena, literal(len(literals)), levels), literals...), n.count+1
	n.watches[literals[0]] = append(n.watches[literals[0]], watch{at, literals[1]})
	n.watches[literals[1]] = append(n.watches[literals[1]], watch{at, literals[0]})
	return at
}

// followNogoods looks at those that watch a literal which has turned true.
func (s *Solver) followNogoods(l literal) bool {
	watches, kept := s.watches[l], 0
next:
	for i, w := range watches {
		if !s.isFalse(w.blocker) {
			literals := s.nogood(w.nogood)
			if literals[0] == l {
				literals[0], literals[1] = literals[1], l
			}
			if w.blocker = literals[0]; !s.isFalse(w.blocker) {
				for k := 2; k < len(literals); k++ {
					if other := literals[k]; !s.isTrue(other) {
						literals[1], literals[k], s.watches[other] = other, l, append(s.watches[other], w)
						continue next
					}
				}
				if s.isTrue(w.blocker) {
					s.conflict, s.watches[l] = append(s.conflict[:0], literals...), append(watches[:kept], watches[i:]...)
					return false
				}
				s.raise(s.not(w.blocker), cause{kind: byNogood, of: w.nogood})
			}
		}
		watches[kept], kept = w, kept+1
	}
	s.watches[l] = watches[:kept]
	return true
}

// forget drops half of the nogoods once they are many, those that span most levels and the oldest first. It needs the root, propagated.
func (s *Solver) forget() {
	if s.count < s.mostKept {
		return
	}
	old := nogoods{arena: s.arena}
	var places []int32
	for at := int32(0); int(at) < len(old.arena); at += header + int32(old.arena[at]) {
		if !slices.ContainsFunc(old.nogood(at), s.isFalse) {
			places = append(places, at)
		}
	}
	slices.SortFunc(places, func(a, b int32) int { return cmp.Or(cmp.Compare(old.arena[a+1], old.arena[b+1]), cmp.Compare(b, a)) })
	for l := range s.watches {
		s.watches[l] = s.watches[l][:0]
	}
	s.arena, s.count, s.mostKept = make([]literal, 0, len(old.arena)), 0, s.mostKept+300
	for _, at := range places[:min(len(places), s.mostKept/2)] {
		s.add(slices.DeleteFunc(old.nogood(at), s.isTrue), old.arena[at+1])
	}
}
