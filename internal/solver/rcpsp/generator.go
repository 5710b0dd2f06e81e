package rcpsp

import (
	"math/bits"
	"slices"

	"github.com/ordo/ordo/internal/numeric/queue"
)

// profile holds what is free of each resource over time.
type profile interface {
	// generate is the serial schedule generation scheme: it gives each task of a
	// list in turn the earliest finish that its needs, its release and the resources allow.
	generate(list []int32, before [][]int32, release, finish []float64)
}

// newProfile takes the dense form where tasks last few ticks and all resources fit one word.
func (p *project) newProfile() profile {
	const longestMean = 40
	width, horizon := 0, p.horizon()
	for _, capacity := range p.capacity {
		width += bits.Len(uint(capacity)) + 1
	}
	if p.whole && width <= 64 && horizon <= longestMean*float64(p.n) {
		return newTickProfile(p, 2*int(horizon))
	}
	return &stepProfile{project: p, resources: make([]steps, len(p.capacity))}
}

// generator makes and justifies schedules. It belongs to one goroutine.
type generator struct {
	*project
	profile
	list              []int32
	mirrored, lateEnd []float64
	keys              []float64
	counts, sorted    []int32
	entries           []queue.Entry
	dueDates          bool
}

func (p *project) newGenerator() *generator {
	return &generator{
		project: p, profile: p.newProfile(), dueDates: p.hasDueDates(), list: make([]int32, p.n), sorted: make([]int32, p.n),
		mirrored: make([]float64, p.n), lateEnd: make([]float64, p.n), keys: make([]float64, p.n),
	}
}

// decode turns an activity list into a schedule.
func (g *generator) decode(list []int32, s *schedule) {
	g.generate(list, g.before, g.release, s.finish)
	s.cost = g.costOf(s.finish)
}

// justify is forward-backward improvement (Valls, Ballestín and Quintanilla 2005):
// all tasks go as late as they can, and then as early. That never makes it worse.
// The list must be that of the schedule, and ends up sorted by start.
func (g *generator) justify(list []int32, s *schedule) {
	if g.dueDates {
		for v, finish := range s.finish {
			if g.lateEnd[v] = 0; g.canBeLate(int32(v)) {
				g.lateEnd[v] = max(s.makespan-max(finish, g.due[v]), 0)
			}
		}
	}
	g.turn(list, s.finish)
	g.generate(list, g.after, g.lateEnd, g.mirrored)
	g.turn(list, g.mirrored)
	g.decode(list, s)
	g.sortByStart(list, s.finish)
}

// turn makes a list one for the other direction: the task that finishes last comes first.
func (g *generator) turn(list []int32, finish []float64) {
	g.sortBy(list, finish)
	slices.Reverse(list)
}

func (g *generator) sortByStart(list []int32, finish []float64) {
	for _, v := range list {
		g.keys[v] = finish[v] - g.duration[v]
		for i := 0; !g.whole && i < len(g.before[v]); i++ { // rounding must not put it before a need
			g.keys[v] = max(g.keys[v], finish[g.before[v][i]], g.keys[g.before[v][i]])
		}
	}
	g.sortBy(list, g.keys)
}

// sortBy is stable, so a valid list stays valid.
func (g *generator) sortBy(list []int32, key []float64) {
	if _, dense := g.profile.(*tickProfile); !dense {
		g.entries = g.entries[:0]
		for k, v := range list {
			g.entries = append(g.entries, queue.Entry{Key: key[v], Tie: int32(k), Item: v})
		}
		queue.Sort(g.entries)
		for k, entry := range g.entries {
			list[k] = entry.Item
		}
		return
	}
	last := 0
	for _, time := range key {
		last = max(last, int(time))
	}
	counts := slices.Grow(g.counts[:0], last+2)[:last+2]
	clear(counts)
	for _, time := range key {
		counts[int(time)+1]++
	}
	for t := range last {
		counts[t+1] += counts[t]
	}
	for _, v := range list {
		t := int(key[v])
		g.sorted[counts[t]] = v
		counts[t]++
	}
	g.counts = counts
	copy(list, g.sorted)
}
