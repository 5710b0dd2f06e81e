package portfolio

import (
	"slices"

	"github.com/ordo/ordo/annealing"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/solver/dispatch"
	"github.com/ordo/ordo/internal/solver/orders"
	"github.com/ordo/ordo/search"
)

// Request says what a graph's schedule is sought for.
type Request struct {
	// Objective is one of [Objectives].
	Objective dag.Objective
	// Workers is how many tasks run at once. Zero means one, or any number if the graph has pools.
	Workers int
	// Slack is the share of makespan to give up for lower residency.
	Slack float64
	// Ceiling caps the size held at once, unless it is nil.
	Ceiling *float64
	// Noise is the sigma by which durations vary. Zero means each task's own spread.
	Noise float64
	// Cache is the size of the cache that outputs are read through, or nil.
	Cache *float64
	// NoHolds asks for a plan that dispatch reproduces by its order alone.
	NoHolds bool
	// KeepCache spends the slack of several workers on a list of priorities, with no pauses, that has low
	// rereads or, without a cache, low residency. On several workers, the objective rereads needs it.
	KeepCache bool
	// Start is a valid timetable to begin from, or nil.
	Start *dag.Timetable
}

func (r Request) workers(g *dag.Graph) int { return dispatch.Workers(g, r.Workers) }

// pauses reports whether tasks wait on purpose for the sake of residency.
func (r Request) pauses() bool { return r.Slack > 0 && !r.KeepCache }

// timeObjective returns what the time is judged by, which for rereads is what it would be without a cache.
func (r Request) timeObjective(g *dag.Graph) dag.Objective {
	switch {
	case r.Objective != dag.Rereads:
		return r.Objective
	case g.CanBeLate():
		return dag.Tardiness
	}
	return dag.Makespan
}

// Parallel reports whether tasks may run side by side.
func (r Request) Parallel(g *dag.Graph) bool { return r.workers(g) > 1 }

// Plan is a graph's schedule, and what is proved about it.
type Plan struct {
	// Order is valid, and ranks the tasks for dispatch.
	Order dag.Order
	// Timetable is nil where the order says it all: on one worker, without pools and releases.
	Timetable *dag.Timetable
	// Holds make dispatch do as well as the timetable.
	Holds []dag.Hold
	// Bound is a value of the objective that no schedule beats, or nil.
	Bound *float64
	Stop  search.Stop
}

// Planner is one way to schedule a graph. Its only error is an [*OverCeiling].
type Planner func(*search.Run, *dag.Graph, Request) (Plan, error)

// objective is one thing that a graph's schedule can be sought for.
type objective struct {
	name dag.Objective
	// applies reports whether it can be asked for.
	applies func(*dag.Graph, Request) bool
	solve   func(*job) Plan
}

var objectives = []objective{
	{dag.TMB, onOneWorker, (*job).shortenLifetimes},
	{dag.WTMB, onOneWorker, (*job).shortenLifetimes},
	{dag.Residency, onOneWorker, (*job).shortenLifetimes},
	{dag.Peak, onOneWorker, (*job).lowestPeak},
	{dag.Rereads, withCache, (*job).rereadLeast},
	{dag.LeastRereads, withCacheOnOneWorker, (*job).rereadLeast},
	{dag.Makespan, always, (*job).finishSoonest},
	{dag.Tardiness, ifItCanBeLate, (*job).timetable},
	{dag.Late, ifItCanBeLate, (*job).timetable},
}

func always(*dag.Graph, Request) bool                   { return true }
func onOneWorker(g *dag.Graph, r Request) bool          { return !r.Parallel(g) }
func withCache(_ *dag.Graph, r Request) bool            { return r.Cache != nil }
func withCacheOnOneWorker(g *dag.Graph, r Request) bool { return withCache(g, r) && onOneWorker(g, r) }
func ifItCanBeLate(g *dag.Graph, _ Request) bool        { return g.CanBeLate() }

// Objectives lists those that a graph can be solved for under a request, the default first.
func Objectives(g *dag.Graph, r Request) (names []dag.Objective) {
	for _, o := range objectives {
		if o.applies(g, r) {
			names = append(names, o.name)
		}
	}
	for _, preferred := range []dag.Objective{dag.Makespan, g.DefaultObjective(), dag.Rereads} {
		if i := slices.Index(names, preferred); i > 0 && (preferred != dag.Rereads || onOneWorker(g, r)) {
			names = slices.Insert(slices.Delete(names, i, i+1), 0, preferred)
		}
	}
	return names
}

// method is one way to improve an order's cost, and its peak.
type method struct {
	cost  orders.Solver
	peak  orders.PeakSolver
	exact bool
}

// Auto is the [Planner] that does its best in the time, with local and exact search together.
func Auto(run *search.Run, g *dag.Graph, r Request) (Plan, error) {
	return method{cost: Order, peak: Peak}.plan(run, g, r)
}

// Exact is the [Planner] that gives most of the run to a proof.
func Exact(run *search.Run, g *dag.Graph, r Request) (Plan, error) {
	return method{cost: ExactOrder, peak: ExactPeak, exact: true}.plan(run, g, r)
}

// Anneal is the [Planner] that orders by annealing alone.
func Anneal(run *search.Run, g *dag.Graph, r Request) (Plan, error) {
	return method{cost: annealing.Order, peak: annealing.Peak}.plan(run, g, r)
}

func (m method) plan(run *search.Run, g *dag.Graph, r Request) (Plan, error) {
	j, err := newJob(run, g, r, m)
	if err != nil {
		return Plan{}, err
	}
	row := objectives[slices.IndexFunc(objectives, func(o objective) bool { return o.name == r.Objective })]
	return row.solve(j), nil
}
