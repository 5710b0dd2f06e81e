package ordo_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/solver/dispatch"
	"github.com/ordo/ordo/internal/testkit/dagtest"
	"github.com/ordo/ordo/search"
)

func TestRereadsOnSeveralWorkersAgainstEveryList(t *testing.T) {
	const cases, workers, cache = 150, 2, 5.0
	missed := 0
	for seed := range uint64(cases) {
		spec := dagtest.Paged(search.NewRand(seed), 7, 5).Spec()
		for v := range spec.Tasks {
			spec.Tasks[v].Duration = new(float64((seed + 3*uint64(v)) % 5))
		}
		g, slack := must(dag.New(spec)), []float64{0.05, 0.3}[seed%2]
		limit, least := dagtest.ShortestMakespan(g, workers)*(1+slack), math.Inf(1)
		dagtest.EveryOrder(&g.Precedence, func(list dag.Order) {
			if run := dispatch.Timetable(g, dispatch.Plan{Order: list, Workers: workers}); g.ScoreTimes(run).Makespan <= limit {
				least = min(least, g.Rereads(run.Order, cache))
			}
		})
		s := solve(t.Context(), t, g, ordo.Options{Workers: workers, Cache: new(cache), Objective: "rereads", Slack: float64(seed%2) * slack, Iterations: 100_000})
		if s.Scores["makespan"] > limit || *s.Bound > least || s.Holds != nil && !math.IsInf(least, 1) {
			t.Fatalf("seed %d: %v with the bound %v and the holds %v; a list reads %v within %v", seed, s.Scores, *s.Bound, s.Holds, least, limit)
		}
		if s.Value > least {
			missed++
		}
	}
	if missed > cases/50 {
		t.Errorf("%d plans read more than some list", missed)
	}
}

func TestKeepingTheCacheCostsNoDeadline(t *testing.T) {
	traded := 0
	eachLimited(t, 150, 7, func(g *dag.Graph, o ordo.Options, _ int) {
		o.Workers, o.Objective, o.Iterations = 2, "", 200_000
		soonest := solve(t.Context(), t, g, o)
		o.KeepCache, o.Slack = true, 0.5
		s := solve(t.Context(), t, g, o)
		if !search.Meets(soonest.Scores["tardiness"], s.Scores["tardiness"]) || !search.Meets(1.5*soonest.Scores["makespan"], s.Scores["makespan"]) ||
			slices.ContainsFunc(s.Holds, func(h dag.Hold) bool { return h.Until > 0 }) {
			t.Errorf("%v with the holds %v, beside %v", s.Scores, s.Holds, soonest.Scores)
		}
		if s.Scores["makespan"] > soonest.Scores["makespan"] {
			traded++
		}
	})
	if traded == 0 {
		t.Error("no plan gave up any time")
	}
}

func TestNoiseKeepsATradeFromRiskingADeadline(t *testing.T) {
	// With true durations, "due" may wait until the table's readers are done. With noise it would then often be late.
	g := parse(t, `{"kind": "dag", "tasks": [{"id": "table", "size": 100, "duration": 0}, {"id": "a", "needs": ["table"], "duration": 10},
		{"id": "b", "needs": ["table"], "duration": 10}, {"id": "c", "duration": 10}, {"id": "due", "duration": 10, "needs": ["first"], "deadline": 22},
		{"id": "first", "duration": 1, "size": 0}]}`)
	options := ordo.Options{Workers: 2, Noise: 0.3, Iterations: 100_000}
	safest := solve(t.Context(), t, g, options)
	options.KeepCache = true
	if s := solve(t.Context(), t, g, options); s.Forecast.OnTime["due"] < safest.Forecast.OnTime["due"] {
		t.Errorf("on time in %v of runs, in place of %v", s.Forecast.OnTime, safest.Forecast.OnTime)
	}
}

func TestRereadsAreThoseOfTheStarts(t *testing.T) {
	g := parse(t, `{"kind": "dag", "tasks": [{"id": "a"}, {"id": "b"}]}`)
	s := &ordo.Solution{Objective: "rereads", Cache: new(1.0), Schedule: ordo.Schedule{Order: []string{"b", "a"}, Runs: []dag.Run{{Task: "a"}, {Task: "b", Worker: 1, Start: 0.5}}}}
	if verdict := must(ordo.Verify(g, s)); verdict.Valid || !strings.Contains(verdict.Violations[0], `"a" starts before "b"`) {
		t.Errorf("got %+v", verdict)
	}
}
