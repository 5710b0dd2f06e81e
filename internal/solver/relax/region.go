package relax

import (
	"math"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/numeric/packed"
	"github.com/ordo/ordo/search"
)

// span is a range of times, with both its ends.
type span struct{ from, to float64 }

// decision fixes the stage of one output.
type decision struct {
	output int32
	stage  stage
}

// region holds the cuts that keep to some decisions. An output that is decided
// to be live is paid for by all of them, and its readers are left free.
type region struct {
	decisions []decision
	paid      float64
	hull      []corner  // of the lightest cuts found, by time; the ends are the first and the last cut
	least     []float64 // for each span, a bound on what is live
}

// corner is a cut that leaves out the weights that are decided.
type corner struct {
	cut
	settled bool // no cut lies well below the line to the next
}

// undecided returns the problem without the weights that the region has decided.
func (r *region) undecided(p *dag.Problem) *dag.Problem {
	weight := slices.Clone(p.Weight)
	for _, d := range r.decisions {
		weight[d.output] = 0
	}
	return withWeights(p, weight)
}

// within returns the part of a region that keeps to further decisions, or nil if they contradict the others.
func (r *region) within(p *dag.Problem, spans []span, further ...decision) *region {
	part := &region{decisions: slices.Concat(r.decisions, further), least: slices.Clone(r.least)}
	done, waiting := make([]bool, p.Len()), make([]bool, p.Len())
	for _, d := range part.decisions {
		switch d.stage {
		case unmade:
			packed.MarkReachable(waiting, p.Readers, d.output)
		case live:
			packed.MarkReachable(done, p.Needs, d.output)
			part.paid += p.Weight[d.output]
		case closed:
			packed.MarkReachable(done, p.Needs, p.Readers(d.output)...)
		}
	}
	for v := range done {
		if done[v] && waiting[v] {
			return nil
		}
	}
	rest := part.undecided(p)
	first, last := newCut(rest, func(v int32) bool { return done[v] }), newCut(rest, func(v int32) bool { return !waiting[v] })
	part.hull = []corner{{first, first.time == last.time}, {cut: last}}
	for i, s := range spans {
		if part.least[i] = max(part.least[i], part.paid); s.to < first.time || s.from > last.time {
			part.least[i] = math.Inf(1)
		}
	}
	return part
}

// edgeUnder returns the corner that begins the hull's lowest edge in a span.
func (r *region) edgeUnder(s span) (k int) {
	for ; k+2 < len(r.hull); k++ {
		if next := r.hull[k+1]; next.time >= s.to || next.time >= s.from && next.live >= r.hull[k].live {
			break
		}
	}
	return k
}

// refine looks for a cut below an edge of the hull. Its slope gives a line that no cut lies under, at any time.
func (r *region) refine(run *search.Run, p *dag.Problem, spans []span, k int) {
	const wellBelow = 0.01
	a, b := r.hull[k], r.hull[k+1]
	slope := (b.live - a.live) / (b.time - a.time)
	lightest, worth := lightestCut(run, r.undecided(p), r.hull[0].cut, r.hull[len(r.hull)-1].cut, slope)
	for i, s := range spans {
		// After an overflow the line is no number, and compares as false.
		if least := r.paid + worth + min(slope*s.from, slope*s.to); least > r.least[i] && !math.IsInf(least, 1) {
			r.least[i] = least
		}
	}
	if !run.Going() { // the flow was cut short
		return
	}
	if depth := a.worth(slope) - lightest.worth(slope); a.time < lightest.time && lightest.time < b.time && depth > wellBelow*(a.live+b.live) {
		r.hull = slices.Insert(r.hull, k+1, corner{cut: lightest})
	} else {
		r.hull[k].settled = true
	}
}

// disputed returns an output on which the ends of an edge differ. A line between them pays for
// it in part or not at all, and to decide a heavy one with many readers rules out most.
func (r *region) disputed(p *dag.Problem, k int) (output int32, found bool) {
	most := 0.0
	for u, weight := range r.undecided(p).Weight {
		readers := float64(len(p.Readers(int32(u))))
		if effect := weight * readers * readers; effect > most && r.hull[k].stages[u] != r.hull[k+1].stages[u] {
			output, most = int32(u), effect
		}
	}
	return output, most > 0
}
