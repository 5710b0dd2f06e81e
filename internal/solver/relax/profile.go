package relax

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/search"
)

// profile bounds the least weight that any order has live at each time. Minimum cuts alone give the convex hull
// of that, which is flat, as nothing is live at either end. So it branches on the stages of outputs,
// always in the region that is lightest at some time.
type profile struct {
	*dag.Problem
	total   float64 // of the durations
	spans   []span  // one for each slot of that time
	regions []*region
	steps   int64
}

func newProfile(p *dag.Problem) *profile {
	const slots = 512
	f := &profile{Problem: p, total: floats.Sum(p.Duration)}
	if f.total > 0 && !math.IsInf(f.total*floats.Sum(p.Weight), 1) {
		f.spans = startsOfSlots(slots, f.total, slices.Max(p.Duration))
		f.regions = []*region{(&region{least: make([]float64, slots)}).within(p, f.spans)}
	}
	return f
}

func (f *profile) lightestIn(slot int) *region {
	return slices.MinFunc(f.regions, func(a, b *region) int { return cmp.Compare(a.least[slot], b.least[slot]) })
}

// raise goes on from where the last call stopped.
func (f *profile) raise(run *search.Run) {
	const mostSteps = 2000 // the bound rises steeply at first, and then hardly at all
	room, bytesPerStep := run.Memory()-2*bytesPerArc*int64(f.Edges()), int64(4*f.Len()+16*len(f.spans))
	for ; f.regions != nil && f.steps < min(mostSteps, room/bytesPerStep); f.steps++ {
		if !run.Spend(1 + int64(f.Len()+f.Edges())/arcsPerIteration) {
			return
		}
		slot := run.Rand().IntN(len(f.spans))
		r := f.lightestIn(slot)
		if k := r.edgeUnder(f.spans[slot]); !r.hull[k].settled {
			r.refine(run, f.Problem, f.spans, k)
		} else if output, found := r.disputed(f.Problem, k); found {
			for _, s := range []stage{unmade, live, closed} {
				f.regions = append(f.regions, r.within(f.Problem, f.spans, decision{output, s}))
			}
			f.regions = slices.DeleteFunc(f.regions, func(other *region) bool { return other == r || other == nil })
		}
	}
}

// bound adds the profile up over time.
func (f *profile) bound() (sum float64) {
	for slot := range f.spans {
		sum += f.lightestIn(slot).least[slot] * (f.total / float64(len(f.spans)))
	}
	return sum * (1 - slack)
}

// startsOfSlots cuts the whole time into slots, and returns for each when a task that runs in it
// may have begun. A step pays for what was live then.
func startsOfSlots(slots int, total, longest float64) []span {
	spans, width := make([]span, slots), total/float64(slots)
	for i := range spans {
		spans[i] = span{max(float64(i)*width-longest-slack*total, 0), float64(i+1)*width + slack*total}
	}
	return spans
}
