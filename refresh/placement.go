package refresh

import (
	"math/bits"
)

// choose returns the first released update, in the rule's order, that has a track to run on.
func (s *scheduler) choose() (m move, ok bool) {
	if s.waiting == 0 || s.idlers == 0 {
		return m, false
	}
	s.markWanted()
	seen := uint64(0)
	for c, heap := range s.released {
		if len(heap) == 0 || ok && s.Rule != Random && !s.before(heap[0], m.table) {
			continue
		}
		track := s.trackFor(int32(c))
		if track < 0 {
			continue
		}
		pick := uint64(0)
		if s.Rule == Random { // uniform over all classes so far
			seen += uint64(len(heap))
			pick = s.random.Uint64() % seen
		}
		if pick < uint64(len(heap)) {
			m, ok = move{table: heap[pick], track: track}, true
		}
	}
	if ok && s.Rule == Lookahead {
		m.table = s.lookAhead(m.table)
	}
	if ok {
		m.upTo = s.target(m.table)
	}
	return m, ok
}

// markWanted notes the tracks that a scheduler that is not aggressive does not lend.
func (s *scheduler) markWanted() {
	if s.Aggressive || len(s.classes) == 1 {
		return
	}
	clear(s.wanted)
	for c, heap := range s.released {
		if len(heap) > 0 {
			s.wanted.Union(s.classes[c].home)
			s.wanted.Union(s.classes[c].shared)
		}
	}
}

// trackFor returns an idle track that a class may use, or -1.
func (s *scheduler) trackFor(class int32) int32 {
	for i, tracks := range s.preferences(class) {
		for w, word := range tracks {
			const borrowing = 3
			if word &= s.idle[w]; i == borrowing {
				word &^= s.wanted[w]
			}
			if word != 0 {
				return int32(w<<6 | bits.TrailingZeros64(word))
			}
		}
	}
	return -1
}
