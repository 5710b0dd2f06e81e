package parallel

import (
	"cmp"
	"math"
	"slices"

	"github.com/ordo/ordo/internal/bitset"
)

// floor returns a makespan that no timetable goes below. It is at least the
// critical path, and the total work shared evenly.
func (c *crew) floor() float64 {
	head, tail := c.earliestStarts(&c.forward), c.earliestStarts(&c.backward)
	floor, work := c.packingFloor(), 0.0
	for v, duration := range c.duration {
		floor, work = max(floor, head[v]+duration+tail[v]), work+duration
	}
	floor = max(floor, work/float64(c.workers))
	// Workers must idle while too few tasks can have begun, and while too few are
	// left. Both count if the two stretches cannot overlap.
	opening, until := c.forcedIdleness(head, floor)
	closing, _ := c.forcedIdleness(tail, floor-until)
	alone, _ := c.forcedIdleness(tail, floor)
	floor = max(floor, (work+max(opening+closing, alone))/float64(c.workers))
	if grain := c.grain(); grain > 0 && floor < 1<<40 {
		floor = math.Ceil(floor*(1-1e-9)/grain) * grain
	}
	return floor
}

// Up to mostTraced tasks, each one's ancestors are worth listing.
const mostTraced = 1200

// earliestStarts returns a time before which each task cannot start. Of its
// ancestors, those that start after any one moment must share the workers.
func (c *crew) earliestStarts(d *direction) []float64 {
	head := make([]float64, c.Len())
	var lineage []bitset.Set
	if c.Len() <= mostTraced {
		lineage = bitset.Ancestors(d.order, d.before)
	}
	var earlier []int32
	for _, v := range d.order {
		earlier = append(earlier[:0], d.before(v)...)
		if lineage != nil {
			earlier = slices.AppendSeq(earlier[:0], lineage[v].All())
		}
		slices.SortFunc(earlier, func(a, b int32) int { return cmp.Compare(head[b], head[a]) })
		work := 0.0
		for _, u := range earlier {
			work += c.duration[u]
			head[v] = max(head[v], head[u]+c.duration[u], head[u]+work/float64(c.workers))
		}
	}
	return head
}

// forcedIdleness returns the most worker time that must go unused from 0 to
// some moment up to a limit, even if every task starts at its earliest.
func (c *crew) forcedIdleness(head []float64, limit float64) (most, until float64) {
	starts, ends := slices.Clone(head), slices.Clone(head)
	for v, duration := range c.duration {
		ends[v] += duration
	}
	slices.Sort(starts)
	slices.Sort(ends)
	idle, now := 0.0, 0.0
	for begun, ended := 0, 0; ended < len(ends) && now < limit; {
		next, spare := ends[ended], c.workers-begun+ended
		if begun < len(starts) && starts[begun] <= next {
			next = starts[begun]
			begun++
		} else {
			ended++
		}
		next = min(next, limit)
		if idle, now = idle+float64(spare)*(next-now), next; idle > most {
			most, until = idle, now
		}
	}
	return most, until
}

// packingFloor uses that of the k × workers + 1 longest tasks, some worker runs k + 1.
func (c *crew) packingFloor() (floor float64) {
	const mostTogether = 64
	rising := slices.Sorted(slices.Values(c.duration))
	for k := 0; k < mostTogether && k*c.workers < len(rising); k++ {
		sum := 0.0
		for _, duration := range rising[len(rising)-1-k*c.workers:][:k+1] {
			sum += duration
		}
		floor = max(floor, sum)
	}
	return floor
}

// grain returns the greatest whole number that divides all durations, or 0.
// The least makespan is a sum of durations, so it is a multiple of that.
func (c *crew) grain() (grain float64) {
	for _, duration := range c.duration {
		if duration != math.Trunc(duration) {
			return 0
		}
		for duration > 0 {
			grain, duration = duration, math.Mod(grain, duration)
		}
	}
	return grain
}

// areaFloor returns the time it takes to hold, under a ceiling, each output
// while it is made and while its slowest reader runs.
func (c *crew) areaFloor(ceiling float64) (floor float64) {
	for u := range int32(c.Len()) {
		if c.Size(u) > 0 {
			floor += c.Size(u) / ceiling * (c.duration[u] + c.slowestReader(u))
		}
	}
	return floor
}

func (c *crew) slowestReader(u int32) (duration float64) {
	for _, v := range c.Readers(u) {
		duration = max(duration, c.duration[v])
	}
	return duration
}
