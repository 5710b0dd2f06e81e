package rcpsp

import (
	"math"
	"slices"

	"github.com/ordo/ordo/internal/solver/lcg"
	"github.com/ordo/ordo/search"
)

// learner is a search by lazy clause generation, which a later round can take up again.
type learner struct {
	*project
	solver *lcg.Solver
	limits cost
}

// canLearn reports whether the search for schedules up to a makespan can be by lazy clause generation.
func (p *project) canLearn(makespan float64) bool {
	return p.whole && p.admission == nil && len(p.capacity) > 0 && slices.Max(p.capacity) < math.MaxInt32 && lcg.Fits(p.n, min(makespan, p.horizon()))
}

func ticks(times []float64) (whole []int32) {
	for _, time := range times {
		whole = append(whole, int32(min(time, math.MaxInt32/2)))
	}
	return whole
}

// newLearner takes windows that hold for every schedule within the limits.
func (p *project) newLearner(w windows, limits cost) *learner {
	problem := lcg.Problem{
		Duration: ticks(p.duration), Before: p.before, After: p.after, Head: ticks(w.head), Tail: ticks(w.tail),
		Horizon: int32(min(limits.makespan, p.horizon())),
	}
	for r, capacity := range p.capacity {
		problem.Resources = append(problem.Resources, lcg.Resource{Capacity: int32(capacity), Amount: ticks(p.rowOf(r).amount)})
	}
	if !math.IsInf(limits.penalty, 1) {
		problem.Penalty = func(v, finish int32) float64 { return p.penalty(v, float64(finish)) }
	}
	return &learner{p, lcg.New(problem), limits}
}

// serves reports whether what has been learnt holds within other limits.
func (l *learner) serves(limits cost) bool {
	return l != nil && limits.penalty <= l.limits.penalty && limits.makespan <= l.limits.makespan
}

// search reports whether it has seen every schedule within the limits, which found may lower. It leans towards the last one.
func (l *learner) search(run *search.Run, last schedule, limits cost, found func(schedule) cost) (complete bool) {
	g := l.newGenerator()
	for l.limits = limits; l.limits.makespan >= 0; l.limits = found(last) {
		starts := ticks(last.finish)
		for v, duration := range l.duration {
			starts[v] -= int32(duration)
		}
		l.solver.Guide(starts)
		l.solver.Limit(int32(min(l.limits.makespan, float64(l.solver.Horizon))), l.limits.penalty)
		if starts, complete = l.solver.Search(run); starts == nil {
			return complete
		}
		list := slices.Clone(l.order)
		slices.SortStableFunc(list, func(a, b int32) int { return int(starts[a] - starts[b]) })
		last = schedule{finish: make([]float64, l.n)}
		g.decode(list, &last)
	}
	return true
}

// climb refutes one makespan after another, from a lower bound up to the limits. It returns the bound that it reaches,
// and a schedule if one meets that.
func (p *project) climb(run *search.Run, w windows, guide schedule, least float64, limits cost) (_ float64, met schedule) {
	for step := math.Ceil((limits.makespan - least) / 8); least <= limits.makespan && run.Going(); step = max(math.Floor(step*0.7), 1) {
		tried := cost{limits.penalty, min(least+max(step, 1)-1, limits.makespan)}
		refuted := p.newLearner(w, tried).search(run, guide, tried, func(found schedule) cost {
			met, tried.makespan, limits.makespan = found, found.makespan-1, found.makespan-1
			return tried
		})
		if refuted {
			least = max(least, tried.makespan+1)
		}
	}
	return least, met
}
