package timetabling

import (
	"math"
	"slices"
	"testing"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/solver/dispatch"
	"github.com/ordo/ordo/internal/solver/rcpsp"
	"github.com/ordo/ordo/internal/testkit/dagtest"
	"github.com/ordo/ordo/search"
)

func eachGraph(t *testing.T, count, most int, check func(c dagtest.Case, workers int)) {
	t.Helper()
	dagtest.Each(t, count, most, func(c dagtest.Case) {
		if c.Objective == dag.Residency {
			check(c, 2+int(c.Seed%3))
		}
	})
}

// replay scores a timetable as verify would.
func replay(t *testing.T, g *dag.Graph, workers int, timetable dag.Timetable) dag.Scores {
	t.Helper()
	resolved, violations := g.ResolveRuns(g.Runs(timetable), workers)
	if violations != nil {
		t.Errorf("invalid runs: %v", violations)
		return dag.Scores{}
	}
	return g.ScoreTimetable(resolved)
}

func TestMakespanAgainstBruteForce(t *testing.T) {
	eachGraph(t, 600, 8, func(c dagtest.Case, workers int) {
		shortest := dagtest.ShortestMakespan(c.Graph, workers)
		got := Improve(c.Run(20_000), c.Graph, Goal{Goal: rcpsp.Goal{Workers: workers, Exact: true}}, c.Topological())
		if got.Stop != search.Proved || !dagtest.Close(replay(t, c.Graph, workers, got.Schedule).Makespan, shortest) {
			t.Errorf("got %v (%s), want %v", got.Value, got.Stop, shortest)
		}
	})
}

// From one task at a time, and with no heuristic, a rule that prunes too much shows as a false proof.
func TestBranchAndBoundKnowsEveryLimit(t *testing.T) {
	for seed := range uint64(2000) {
		random := search.NewRand(seed)
		g, run := dagtest.Limited(random, 7), search.Start(t.Context(), search.Settings{Iterations: 1e7})
		serial := g.Topological()
		goal := rcpsp.Goal{Workers: 1 + random.IntN(3), Objective: []dag.Objective{dag.Makespan, dag.Tardiness, dag.Late}[seed%3]}
		if seed%4 > 0 {
			goal.Ceiling = new(slices.Max(g.Held(serial)) + float64(random.IntN(3)))
		}
		project := rcpsp.New(run, g, goal)
		order := project.Prove(run, g.Serial(serial))
		got := replay(t, g, goal.Workers, dispatch.Timetable(g, dispatch.InTurn(order, goal.Workers, goal.Ceiling)))
		best := dagtest.BestTimes(g, goal.Workers, goal.Objective, check.Or(goal.Ceiling, math.Inf(1)))
		if got.Peak > check.Or(goal.Ceiling, got.Peak) || !dagtest.SameTimes(got, best, goal.Objective) || !dagtest.Close(project.Bound(), best.Of(goal.Objective)) {
			t.Fatalf("seed %d: got %+v with the bound %v, want %+v", seed, got, project.Bound(), best)
		}
	}
}

func TestNeverLongerThanAListScheduler(t *testing.T) {
	eachGraph(t, 150, 90, func(c dagtest.Case, workers int) {
		result := Improve(c.Run(40_000), c.Graph, Goal{Goal: rcpsp.Goal{Workers: workers}}, c.Topological())
		got := replay(t, c.Graph, workers, result.Schedule)
		for _, list := range []dag.Order{dispatch.ByDepth(c.Graph), dispatch.ByCriticalPath(c.Graph, c.Graph.Duration)} {
			theirs := replay(t, c.Graph, workers, dispatch.Timetable(c.Graph, dispatch.Plan{Order: list, Workers: workers}))
			if !search.Meets(theirs.Makespan, got.Makespan) || !search.Meets(theirs.Makespan, *result.Bound) {
				t.Errorf("makespan %v and bound %v, against %v", got.Makespan, *result.Bound, theirs.Makespan)
			}
		}
	})
}

func TestCeilingsHold(t *testing.T) {
	eachGraph(t, 200, 60, func(c dagtest.Case, workers int) {
		g, serial := c.Graph, c.Topological()
		ceiling := c.Peak(serial) * (1 + float64(c.Seed%5)/20)
		result := Improve(c.Run(20_000), g, Goal{Goal: rcpsp.Goal{Workers: workers, Ceiling: &ceiling}, Slack: float64(c.Seed%2) / 10}, serial)
		timetables := []dag.Timetable{result.Schedule}
		if *result.Bound < 1e12 { // beyond that, rounding swallows short tasks, and Improve drops what does not fit
			timetables = append(timetables, dispatch.Timetable(g, dispatch.Plan{Order: dispatch.ByDepth(g), Fallback: serial, Workers: workers, Ceiling: &ceiling}))
		}
		for _, timetable := range timetables {
			if got := replay(t, g, workers, timetable); !check.Within(got.Peak, ceiling) || !search.Meets(got.Makespan, *result.Bound) {
				t.Errorf("peak %v under %v, makespan %v over %v", got.Peak, ceiling, got.Makespan, *result.Bound)
			}
		}
	})
}

func TestStartAnnealerKeepsItsInvariant(t *testing.T) {
	eachGraph(t, 100, 40, func(c dagtest.Case, workers int) {
		s := newPlanner(c.Graph, Goal{Goal: rcpsp.Goal{Workers: workers}}, c.Topological())
		start := s.byPriority(c.Run(1), s.serial, nil, nil)
		deadline := start.Makespan * 1.2
		r := newStartAnnealer(s.windowsOf(start, deadline), search.NewRand(c.Seed))
		r.reset(start.Timetable)
		for range 200 * c.Len() {
			r.try(c.Floor())
		}
		for v := range int32(c.Len()) {
			earliest, latest := r.gap(v)
			if slop := deadline * 1e-12; r.start[v] < max(earliest, r.ready(v))-slop || r.start[v] > latest+slop || r.keptUntil[v] != r.lastRead(v) {
				t.Errorf("task %d starts at %v, outside %v to %v, or is kept until the wrong time", v, r.start[v], earliest, latest)
			}
		}
	})
}
