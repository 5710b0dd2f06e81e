package lcg

import "sort"

// propagate draws all conclusions, the cheap ones first. At a dead end it leaves the conflict, and returns false.
func (s *Solver) propagate() bool {
	for {
		for ; s.propagated < len(s.trail); s.propagated++ {
			c := s.trail[s.propagated]
			if s.touch(s.side(c.to) >> 1); !s.followNeeds(s.side(c.to)) {
				return false
			}
			for l := c.from + 1; l <= c.to; l++ {
				if len(s.watches[l]) > 0 && !s.followNogoods(l) {
					return false
				}
			}
		}
		if !s.followResources() || s.propagated == len(s.trail) && !s.followPenalty() {
			return false
		}
		if s.propagated == len(s.trail) {
			return true
		}
	}
}

// require raises a side to a value, or leaves a conflict.
func (s *Solver) require(side, value int32, why cause) bool {
	switch {
	case value <= s.least(side):
	case value <= s.most(side):
		s.raise(s.literal(side, value), why)
	default:
		beyond := s.most(side) + 1
		s.conflict = s.appendReasons(s.conflict[:0], side, beyond, why, int32(len(s.trail)))
		s.conflict = s.appendLiteral(s.conflict, side^1, s.least(side^1))
		return false
	}
	return true
}

func (s *Solver) followNeeds(side int32) bool {
	v, later := side>>1, s.After
	if side&1 == 1 {
		later = s.Before
	}
	for _, u := range later[v] {
		if !s.require(2*u+side&1, s.least(side)+s.Duration[v], cause{kind: byNeed, of: side}) {
			return false
		}
	}
	return true
}

// followPenalty keeps each task from finishing so late that the least penalties of the others leave no room for its own.
func (s *Solver) followPenalty() bool {
	if s.Penalty == nil {
		return true
	}
	paid := 0.0
	for v := range int32(len(s.Duration)) {
		paid += s.penaltyAt(v, s.least(2*v))
	}
	if paid > s.mostPenalty {
		s.conflict = s.appendPenalized(s.conflict[:0], -1, int32(len(s.trail)))
		return false
	}
	for v := range int32(len(s.Duration)) {
		first, last := s.least(2*v), s.most(2*v)
		others := (paid - s.penaltyAt(v, first)) - paid*1e-14 // the difference may have lost digits
		if others+s.penaltyAt(v, last) > s.mostPenalty {
			allowed := int32(sort.Search(int(last-first), func(delay int) bool { return others+s.penaltyAt(v, first+int32(delay)+1) > s.mostPenalty }))
			s.require(2*v+1, s.room[v]-first-allowed, cause{kind: byPenalty})
		}
	}
	return true
}

func (s *Solver) penaltyAt(v, start int32) float64 { return s.Penalty(v, start+s.Duration[v]) }

// appendPenalized appends the heads that made tasks pay before some place on the trail, but for one task's.
func (s *Solver) appendPenalized(reasons []literal, except, before int32) []literal {
	for v := range int32(len(s.Duration)) {
		head := s.least(2 * v)
		for !s.wasTrue(2*v, head, before) {
			head = s.value(s.trail[s.since[s.literal(2*v, head)]].from)
		}
		if v != except && s.penaltyAt(v, head) > 0 {
			reasons = s.appendLiteral(reasons, 2*v, head)
		}
	}
	return reasons
}

// appendReasons appends literals that were true before some place on the trail, and take a side to a value.
func (s *Solver) appendReasons(reasons []literal, side, value int32, why cause, before int32) []literal {
	switch why.kind {
	case byNeed:
		return s.appendLiteral(reasons, why.of, value-s.Duration[why.of>>1])
	case byNogood:
		return append(reasons, s.nogood(why.of)[1:]...)
	case byResource:
		return s.appendPushers(reasons, side, why, before)
	case byPenalty:
		return s.appendPenalized(reasons, side>>1, before)
	}
	return reasons
}

// appendLiteral passes over one that is always true.
func (s *Solver) appendLiteral(reasons []literal, side, value int32) []literal {
	if value <= 0 {
		return reasons
	}
	return append(reasons, s.literal(side, value))
}
