package rcpsp

import (
	"math"
	"slices"

	"github.com/ordo/ordo/search"
)

func (s *Solver) prove(run *search.Run) {
	if !s.penaltyProved() {
		var bound float64
		bound, s.prices = s.latenessBound(run.Share(0.5), s.rows, s.windows.head, s.best.penalty)
		s.least.penalty = max(s.least.penalty, bound, s.timeIndexedBound(run.Share(0.7), s.windows.head, s.best.penalty))
	}
	if s.n > mostTraced && !s.isPacking() {
		return
	}
	if s.countsLate { // to know that no fewer can be late is far easier than to settle the ties
		s.provePenalty(run, func() float64 { return lateTasks(s.best.penalty) })
	}
	s.provePenalty(run, func() float64 { return s.best.penalty })
	if s.penaltyProved() && !s.settled() {
		s.proveMakespan(run)
	}
}

// provePenalty seeks penalties below a target, which falls with the best one.
func (s *Solver) provePenalty(run *search.Run, target func() float64) {
	if search.Meets(s.least.penalty, target()) {
		return
	}
	limits := func() cost { return cost{target() * (1 - search.Tolerance/2), math.Inf(1)} }
	b := s.newBrancher(s.rows, s.windows, limits(), run.Memory(), func(found schedule) cost {
		if s.offer(found); search.Meets(s.least.penalty, target()) {
			return cost{-1, -1}
		}
		return limits()
	})
	if b.prices = s.prices; b.search(run) {
		s.least.penalty = max(s.least.penalty, target())
	}
}

// proveMakespan searches from both ends, since either may be the hard one.
func (s *Solver) proveMakespan(run *search.Run) {
	if s.onIdenticalWorkers() {
		s.least.makespan = s.packingBound(run.Share(0.7), s.least.makespan, s.best.makespan)
	}
	if s.n > mostTraced || s.settled() {
		return
	}
	s.least.makespan = s.destructiveBound(run.Share(0.3), s.rows, s.windows, s.least.makespan, s.best.makespan)
	w, limits := s.windows.clone(), cost{math.Inf(1), s.justBelow(s.best.makespan)}
	if s.settled() || !s.narrow(run.Share(0.2), s.rows, w, limits.makespan) {
		s.least.makespan = s.best.makespan
		return
	}
	type direction struct {
		*project
		windows
		best     schedule
		complete bool
	}
	directions := []direction{{project: s.project, windows: w}}
	if s.hasDueDates() {
		limits.penalty = s.best.penalty * (1 + rounding)
	} else if !s.hasReleases() && s.admission == nil {
		directions = append(directions, direction{project: s.reversed(), windows: w.mirrored()})
	}
	sideBySide(run, len(directions), func(i int, part *search.Run) bool {
		d := &directions[i]
		b := d.newBrancher(s.rows, d.windows, limits, run.Memory()/2, func(found schedule) cost {
			if d.best = found; search.Meets(s.least.makespan, found.makespan) {
				return cost{-1, -1}
			}
			return cost{limits.penalty, s.justBelow(found.makespan)}
		})
		b.prices = s.prices
		d.complete = b.search(part)
		return d.complete
	})
	for i, d := range directions {
		if d.best.finish != nil && i > 0 {
			d.best = s.unmirror(d.best)
		}
		if d.best.finish != nil {
			s.offer(d.best)
		}
	}
	if slices.ContainsFunc(directions, func(d direction) bool { return d.complete }) {
		s.least.makespan = s.best.makespan
	}
}

// unmirror turns a schedule of the reversed project into one of this, that is no longer.
func (p *project) unmirror(mirrored schedule) schedule {
	g, list := p.newGenerator(), slices.Clone(p.order)
	slices.Reverse(list)
	g.turn(list, mirrored.finish)
	found := schedule{finish: make([]float64, p.n)}
	g.decode(list, &found)
	return found
}
