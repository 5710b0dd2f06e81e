package lcg

import "slices"

// analysis is the scratch of learning.
type analysis struct {
	needed    []literal // for each place on the trail, the strongest of its literals that the conflict rests on
	strongest []literal // for each side, its literal in the nogood
	learnt    []literal
	reasons   []literal
	implied   []int8 // for each place on the trail: 1 if the nogood implies it, -1 if that was not found
}

// learn turns the conflict into a nogood with one literal of its last level, the one nearest to the conflict.
// It goes back to where that literal can be denied, and reports false if the conflict stands at the root.
func (s *Solver) learn() bool {
	level := int32(0)
	for _, l := range s.conflict {
		level = max(level, s.levelOf(l))
	}
	if level == 0 {
		return false
	}
	s.needed = slices.Grow(s.needed[:0], len(s.trail))[:len(s.trail)]
	clear(s.needed)
	s.learnt = append(s.learnt[:0], 0)
	open, at := s.rest(s.conflict, level), int32(len(s.trail))
	for {
		for at--; s.needed[at] == 0; {
			at--
		}
		if open--; open == 0 {
			break
		}
		l := s.needed[at]
		s.reasons = s.appendReasons(s.reasons[:0], s.side(l), s.value(l), s.trail[at].cause, at)
		open += s.rest(s.reasons, level)
	}
	s.learnt[0] = s.needed[at]
	s.shorten()
	s.deny(s.learnt)
	s.decay()
	return true
}

// rest makes the conflict rest on some literals, and returns how many more places of its level are then to be explained.
func (s *Solver) rest(literals []literal, level int32) (opened int) {
	for _, l := range literals {
		switch at, side := s.since[l], s.side(l); s.trail[at].level {
		case 0:
		case level:
			if s.needed[at] == 0 {
				opened++
			}
			if l > s.needed[at] {
				s.needed[at] = l
				s.bump(l)
			}
		default:
			if s.strongest[side] == 0 {
				s.learnt = append(s.learnt, l)
			}
			if l > s.strongest[side] {
				s.strongest[side] = l
				s.bump(l)
			}
		}
	}
	return opened
}

// shorten leaves the strongest literal of each side, unless earlier ones imply it.
func (s *Solver) shorten() {
	s.implied = slices.Grow(s.implied[:0], len(s.trail))[:len(s.trail)]
	clear(s.implied)
	s.conflict = append(s.conflict[:0], s.learnt[1:]...)
	s.learnt, s.reasons = s.learnt[:1], s.reasons[:0]
	for _, first := range s.conflict {
		if l := s.strongest[s.side(first)]; s.side(l) != s.side(s.learnt[0]) && !s.follows(l, s.since[l], 0) {
			s.learnt = append(s.learnt, l)
		}
	}
	for _, l := range s.conflict {
		s.strongest[s.side(l)] = 0
	}
}

// follows reports whether a literal's reasons all go back to literals of the nogood that precede some place on the trail.
func (s *Solver) follows(l literal, before int32, depth int) bool {
	const deepest = 3
	at := s.since[l]
	if s.trail[at].kind == byChoice || depth > deepest || s.implied[at] < 0 {
		return false
	}
	base := len(s.reasons)
	s.reasons = s.appendReasons(s.reasons, s.side(l), s.value(l), s.trail[at].cause, at)
	follows := !slices.ContainsFunc(s.reasons[base:], func(reason literal) bool {
		stronger := s.strongest[s.side(reason)]
		return s.levelOf(reason) > 0 && (stronger < reason || s.since[stronger] >= before) && !s.follows(reason, before, depth+1)
	})
	if s.reasons = s.reasons[:base]; !follows {
		s.implied[at] = -1
	}
	return follows
}

// deny goes back to the last level of a nogood's other literals, where its first one must be false.
func (s *Solver) deny(nogood []literal) {
	if len(nogood) == 1 {
		s.backtrack(0)
		s.raise(s.not(nogood[0]), cause{})
		return
	}
	slices.SortFunc(nogood[1:], func(a, b literal) int { return int(s.since[b] - s.since[a]) })
	levels := literal(1)
	for i, l := range nogood[1:] {
		if s.levelOf(l) != s.levelOf(nogood[i]) {
			levels++
		}
	}
	s.backtrack(s.levelOf(nogood[1]))
	s.raise(s.not(nogood[0]), cause{kind: byNogood, of: s.add(nogood, levels)})
}
