package star

// corridorBelow returns the phases on the ways that cost less than a ceiling. It fails at a limit.
//
// A stretch's allowance is what it may cost in any such way. Its parts rank higher than it
// does, so each allowance is final by the time that the stretch's turn comes.
func (s *stretches) corridorBelow(ceiling float64) (_ corridor, ok bool) {
	passed := corridor{s.everything, map[phase]bool{s.moments[start].phase: true, s.moments[end].phase: true}}
	allowance, turns := map[stretch]float64{whole: ceiling}, make([][]stretch, len(s.moments))
	turns[end] = []stretch{whole}
	for rank := range turns {
		for _, g := range turns[rank] {
			limit := allowance[g]
			delete(allowance, g)
			splits, _ := s.pushSplits(g, limit)
			for _, c := range splits {
				if s.solveSplit(c, limit).cost >= limit {
					continue
				}
				passed.phases[s.moments[c.at].phase] = true
				for i, part := range c.parts {
					left, isListed := allowance[part]
					if part == (stretch{}) {
						continue
					} else if !isListed {
						turns[c.at] = append(turns[c.at], part)
					}
					allowance[part] = max(left, limit-c.price-s.bound(c.parts[1-i]).cost)
				}
			}
			if s.pop(splits); s.stopped || !s.run.Tick(4) {
				return corridor{}, false
			}
		}
	}
	return passed, true
}
