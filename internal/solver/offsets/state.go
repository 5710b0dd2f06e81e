package offsets

import (
	"math"
	"slices"

	"github.com/ordo/ordo/cron"
)

// weights make one energy of the scores, and of the lines that are changed.
type weights struct{ overlap, staleness, awake, change float64 }

// weightsFor lets each score settle the near ties of those before it.
func (p *problem) weightsFor(objective cron.Objective) (w weights) {
	const tie, dearestChange = 3e-3, 0.02
	weight := 1.0
	of := map[cron.Objective]*float64{cron.Overlap: &w.overlap, cron.Staleness: &w.staleness, cron.Awake: &w.awake}
	for _, score := range p.scoresThatVary(objective) {
		*of[score], w.change, weight = weight, min(dearestChange, 5*weight), weight*tie
	}
	if !p.varies() {
		w.change /= 100 // on paper, any gain at all is worth a change
	}
	return w
}

// scoresThatVary lists those that the minutes can change, in the order in which they count.
func (p *problem) scoresThatVary(objective cron.Objective) (scores []cron.Objective) {
	for _, score := range []cron.Objective{objective, cron.Overlap, cron.Staleness, cron.Awake} {
		isConstant := score == cron.Staleness && p.Edges() == 0 && !slices.ContainsFunc(p.jobs, func(j job) bool { return !j.isSteady })
		if !isConstant && !slices.Contains(scores, score) && slices.Contains(p.Objectives(), score) {
			scores = append(scores, score)
		}
	}
	return scores
}

// state is a timetable with its expected scores. It belongs to one goroutine.
type state struct {
	*problem
	weights
	choices        choices
	overlap, awake *occupancy // the latter may be nil
	fresh          *freshness // or nil
	stale          float64
	changed        int
	work           int64 // steps taken, which the caller collects
}

// grids are made once for all states. That for the time awake may be nil.
type grids struct{ overlap, awake *grid }

func (p *problem) newGrids() (g grids) {
	g.overlap = p.newGrid(0, false)
	if timeout, given := p.IdleTimeout(); given {
		g.awake = p.newGrid(timeout, true)
	}
	return g
}

// newState has no job placed yet.
func (p *problem) newState(g grids, w weights) *state {
	s := &state{problem: p, weights: w, choices: slices.Repeat(choices{-1}, len(p.jobs)), overlap: p.newOccupancy(g.overlap)}
	if g.awake != nil {
		s.awake = p.newOccupancy(g.awake)
	}
	if w.staleness > 0 {
		s.fresh = p.newFreshness()
	}
	return s
}

func (s *state) placeAll(c choices) {
	for j, choice := range c {
		s.choices[j] = choice
		s.occupy(int32(j), 1)
	}
	if s.fresh != nil {
		s.stale = s.fresh.update(s.order, s.choices)
	}
}

func (s *state) energy() float64 {
	energy := s.weights.overlap*s.overlap.total + s.staleness*s.stale + s.change*float64(s.changed)
	if s.awake != nil {
		energy += s.weights.awake * s.awake.total
	}
	return energy
}

// occupy adds a job's runs at its choice, or with a sign of -1 takes them away.
func (s *state) occupy(j int32, sign float64) {
	starts := s.jobs[j].starts[s.choices[j]]
	for _, o := range [...]*occupancy{s.overlap, s.awake} {
		if o != nil {
			o.add(j, starts, sign)
			s.work += int64(4 * len(starts) * len(o.covers[j]))
		}
	}
	if s.jobs[j].changes(s.choices[j]) {
		s.changed += int(sign)
	}
}

// refresh brings the staleness of some jobs up to date, as [freshness.update] takes them.
func (s *state) refresh(jobs []int32) {
	const stepsPerRun = 25
	if s.fresh == nil {
		return
	}
	for _, j := range jobs {
		s.stale -= s.Priority(j) * s.fresh.ages[j]
		s.work += int64(stepsPerRun * len(s.startsInCycle(j, 0)) * (1 + len(s.Needs(j))))
	}
	s.stale += s.fresh.update(jobs, s.choices)
}

// price returns what a job that is taken away would add at a choice, but for staleness.
func (s *state) price(j int32, choice int) float64 {
	starts := s.jobs[j].starts[choice]
	price := s.weights.overlap * s.overlap.price(j, starts)
	if s.work += int64(len(starts) * (1 + len(s.overlap.covers[j])/2)); s.awake != nil {
		price += s.weights.awake * s.awake.price(j, starts)
		s.work += int64(len(starts) * len(s.awake.covers[j]) / 2)
	}
	if s.jobs[j].changes(choice) {
		price += s.change
	}
	return price
}

// placeBest puts a job that is taken away where it adds least, of the choices that a test lets through and its own.
func (s *state) placeBest(j int32, tried func() bool) {
	own, affected := s.choices[j], s.affectedBy(j)
	earliest, latest := s.room(j, s.choices)
	best, least := own, math.Inf(1)
	for choice := range s.jobs[j].turns {
		if at := s.jobs[j].minuteOfDay(choice); choice != own && (at < earliest || at > latest || !tried()) {
			continue
		}
		s.choices[j] = choice
		s.refresh(affected)
		if price := s.price(j, choice) + s.staleness*s.stale; price < least {
			best, least = choice, price
		}
	}
	s.choices[j] = best
	s.refresh(affected)
	s.occupy(j, 1)
}

// affectedBy returns the jobs whose staleness can change with the minutes of some.
func (s *state) affectedBy(jobs ...int32) []int32 {
	if s.fresh == nil {
		return nil
	}
	return s.downstream(slices.DeleteFunc(slices.Clone(jobs), func(j int32) bool { return s.jobs[j].isSteady && len(s.Needs(j))+len(s.Readers(j)) == 0 })...)
}
