package ordo

import (
	"math"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/heuristics"
	"github.com/ordo/ordo/internal/check"
	"github.com/ordo/ordo/internal/orders"
	"github.com/ordo/ordo/parallel"
	"github.com/ordo/ordo/portfolio"
	"github.com/ordo/ordo/search"
)

// buildsOrder adapts a solver that starts from nothing. Several workers take
// the ready tasks in its order.
func buildsOrder(build func(*search.Run, *dag.Problem) orders.Result) solver {
	return func(run *search.Run, instance Instance, o Options) (outcome, error) {
		g := instance.(*dag.Graph)
		p, err := g.Problem(dag.Objective(o.Objective))
		if err != nil {
			return outcome{}, err
		}
		if !sumsLifetimes(o) {
			run = run.Share(1).Quietly()
		}
		result := build(run, p)
		if o.Workers > 1 {
			return outcome{Schedule: timetableSchedule(g, parallel.InOrder(g, o.Workers, result.Schedule), o.Workers), stop: result.Stop}, nil
		}
		return outcome{Schedule: Schedule{Order: g.IDs(result.Schedule)}, stop: result.Stop}, nil
	}
}

func sumsLifetimes(o Options) bool {
	return o.Objective != string(dag.Peak) && o.Objective != string(dag.Makespan)
}

// dispatches adapts a list scheduler.
func dispatches(schedule func(*dag.Graph, int) dag.Timetable) solver {
	return func(_ *search.Run, instance Instance, o Options) (outcome, error) {
		g := instance.(*dag.Graph)
		t := schedule(g, max(o.Workers, 1))
		if o.Workers > 1 {
			return outcome{Schedule: timetableSchedule(g, t, o.Workers), stop: search.Done}, nil
		}
		return outcome{Schedule: Schedule{Order: g.IDs(t.Order)}, stop: search.Done}, nil
	}
}

func runsByLevel(run *search.Run, instance Instance, o Options) (outcome, error) {
	if o.Workers > 1 {
		return dispatches(parallel.Queue)(run, instance, o)
	}
	return buildsOrder(heuristics.Baseline)(run, instance, o)
}

// graphSearch is one way to improve an order's cost, and its peak.
type graphSearch struct {
	cost  orders.Solver
	peak  orders.PeakSolver
	exact bool
}

// tieMoves per task settle ties well enough to return before the time is up.
const tieMoves = 30_000

func (method graphSearch) solve(run *search.Run, instance Instance, o Options) (outcome, error) {
	g := instance.(*dag.Graph)
	p, err := g.Problem(dag.Objective(o.Objective))
	if err != nil {
		return outcome{}, err
	}
	starts := portfolio.Construct(run.Share(1).Quietly(), p)
	if o.Start != nil {
		given, _ := g.Resolve(o.Start.Order)
		starts = slices.Insert(starts, 0, given)
	}
	var lowest orders.Result
	if o.Objective == string(dag.Peak) || o.MaxResident != nil {
		if lowest, err = method.lowerPeak(run, g, starts, o); err != nil {
			return outcome{}, err
		}
		if p.Ceiling = lowest.Value; o.Objective != string(dag.Peak) {
			p.Ceiling = *o.MaxResident
		}
		starts = append(slices.DeleteFunc(starts, func(order dag.Order) bool { return !p.Allows(p.Peak(order)) }), lowest.Schedule)
	}
	start := least(starts, p.Cost)
	forTies := func(share float64) *search.Run { return run.Share(share).AtMost(tieMoves * int64(g.Len()+1)).Quietly() }
	switch {
	case o.Workers > 1:
		return method.spread(run, g, method.cost(forTies(0.35), p, start).Schedule, o), nil
	case o.Objective == string(dag.Peak):
		return outcomeOf(lowest, Schedule{Order: g.IDs(method.cost(forTies(1), p, start).Schedule)}), nil
	case o.Objective == string(dag.Makespan):
		order := method.cost(run.Quietly(), p, start).Schedule
		return outcome{Schedule: Schedule{Order: g.IDs(order)}, bound: new(g.Score(order).Makespan)}, nil
	}
	result := method.cost(run, p, start)
	return outcomeOf(result, Schedule{Order: g.IDs(result.Schedule)}), nil
}

func least(candidates []dag.Order, score func(dag.Order) float64) (best dag.Order) {
	lowest := math.Inf(1)
	for _, order := range candidates {
		if value := score(order); value < lowest {
			best, lowest = order, value
		}
	}
	return best
}

// lowerPeak goes as low as it can for the objective peak, and otherwise to the
// ceiling. Several workers cannot go lower than one: taken as they start, their
// tasks are an order that holds no more.
func (method graphSearch) lowerPeak(run *search.Run, g *dag.Graph, starts []dag.Order, o Options) (orders.Result, error) {
	p, err := g.Problem(dag.WTMB)
	if err != nil {
		return orders.Result{}, err
	}
	p.Ceiling = check.Or(o.MaxResident, math.Inf(1))
	free, start := p.Under(math.Inf(1)), least(starts, p.Peak)
	var lowest orders.Result
	if o.Objective == string(dag.Peak) {
		lowest = method.peak(run.Share(0.85), free, start, 0)
	} else {
		lowest = method.peak(run.Share(1).Quietly(), free, start, p.Ceiling)
	}
	if !p.Allows(lowest.Value) {
		return lowest, &CeilingError{Ceiling: p.Ceiling, Lowest: lowest.Value, Bound: *lowest.Bound}
	}
	return lowest, nil
}

// spread turns a serial order into a timetable for several workers.
func (method graphSearch) spread(run *search.Run, g *dag.Graph, serial dag.Order, o Options) outcome {
	var starts []dag.Timetable
	if o.Start != nil {
		given, _ := g.ResolveRuns(o.Start.Runs, o.Workers)
		starts = append(starts, given)
	}
	result := parallel.Improve(run, g, parallel.Goal{Workers: o.Workers, Slack: o.Slack, Ceiling: o.MaxResident, Exact: method.exact}, serial, starts...)
	return outcomeOf(result, timetableSchedule(g, result.Schedule, o.Workers))
}
