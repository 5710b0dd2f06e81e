package refresh

import "math/bits"

// The paper tries every set of released updates; this tries every set of the first few.
const mostFillers, mostInspected = 6, 32

// prospect is an update's benefit and its usual time.
type prospect struct {
	table         int32
	benefit, time float64
}

func (s *scheduler) prospectOf(table int32, from, upTo float64) prospect {
	gain := min(upTo-from, s.chunk[table])
	return prospect{table, s.priority[table] * gain, s.Expected(table, gain)}
}

func (p prospect) marginal() float64 { return p.benefit / max(p.time, tiny) }

// lookAhead returns the table to run in place of the best one. If a better
// update will be released while that one runs, and shorter ones can fill the
// time until then at a higher benefit per time, it returns the best of those.
func (s *scheduler) lookAhead(best int32) int32 {
	now := func(table int32) prospect {
		return s.prospectOf(table, s.tables[table].freshness, s.tables[table].available)
	}
	first := now(best)
	fillers, heap := make([]prospect, 0, mostFillers), s.released[s.classOf[best]]
	for _, table := range heap[:min(len(heap), mostInspected)] {
		if p := now(table); p.time < first.time && len(fillers) < mostFillers {
			fillers = append(fillers, p)
		}
	}
	highest := first.marginal()
	for _, event := range s.events[:min(len(s.events), mostInspected*min(len(fillers), 1))] {
		wait := event.Key - s.now
		if event.Item < 0 || wait >= first.time || s.tables[event.Item].track != resting || s.tables[event.Item].slot != unreleased {
			continue
		}
		coming := s.prospectOf(event.Item, s.tables[event.Item].freshness, event.Key)
		for set := uint(1); set < 1<<len(fillers) && coming.marginal() > first.marginal(); set++ {
			all, lead := prospect{}, fillers[bits.TrailingZeros(set)]
			for i, p := range fillers {
				if set>>i&1 == 1 {
					if all.benefit, all.time = all.benefit+p.benefit, all.time+p.time; p.marginal() > lead.marginal() {
						lead = p
					}
				}
			}
			if rate := (all.benefit + coming.benefit) / max(all.time+coming.time, tiny); wait <= all.time && all.time < first.time && rate > highest {
				best, highest = lead.table, rate
			}
		}
	}
	return best
}
