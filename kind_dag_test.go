package ordo_test

import (
	"errors"
	"reflect"
	"testing"

	"github.com/ordo/ordo"
)

func TestReportedShapesReachTheirBestValues(t *testing.T) {
	for _, c := range []struct {
		instance, objective string
		workers             int
		best                float64
	}{
		{"pipelines", "peak", 0, 1000 + 1},
		{"reductions", "peak", 0, 100 + 3},
		{"window", "peak", 0, 4*100 + 500},
		{"window:windows=40,width=7,size=3", "peak", 0, 7*3 + 40},
		{"straggler", "makespan", 4, 100},
		{"straggler:short=301,long=20", "makespan", 4, 81},
		{"pipelines", "makespan", 8, 3 * 2000 / 8},
	} {
		got := solve(t.Context(), t, builtin(t, c.instance), ordo.Options{Objective: c.objective, Workers: c.workers, Iterations: 3e6})
		if got.Value != c.best || got.Status != ordo.Optimal {
			t.Errorf("%s: %s is %v (%s), want %v", c.instance, c.objective, got.Value, got.Status, c.best)
		}
	}
}

func TestWorkersAndCeilingsAreRepeatable(t *testing.T) {
	for _, options := range []ordo.Options{
		{Objective: "peak"}, {Objective: "tmb", MaxResident: new(9000.0)}, {Workers: 3}, {Workers: 6, Slack: 0.1, MaxResident: new(12_000.0)},
	} {
		options.Iterations, options.Threads = 300_000, 1
		first := solve(t.Context(), t, builtin(t, "views:tasks=120"), options)
		options.Threads = 2
		if second := solve(t.Context(), t, builtin(t, "views:tasks=120"), options); !reflect.DeepEqual(first.Schedule, second.Schedule) {
			t.Errorf("%+v: %v, then %v", options, first.Scores, second.Scores)
		}
		options.Start, options.Iterations = first, 100
		if again := solve(t.Context(), t, builtin(t, "views:tasks=120"), options); again.Value > first.Value*(1+options.Slack) {
			t.Errorf("%+v: from %v to %v", options, first.Value, again.Value)
		}
	}
}

func TestSlackBuysResidency(t *testing.T) {
	g := builtin(t, "views:tasks=150")
	tight := solve(t.Context(), t, g, ordo.Options{Workers: 4, Iterations: 1e6})
	loose := solve(t.Context(), t, g, ordo.Options{Workers: 4, Iterations: 1e6, Slack: 0.2})
	if loose.Value > 1.2*tight.Value || loose.Scores["residency"] >= tight.Scores["residency"] {
		t.Errorf("without slack %v, with it %v", tight.Scores, loose.Scores)
	}
}

func TestALowCeilingIsExplained(t *testing.T) {
	for instance, impossible := range map[string]bool{"pipelines": true, "random": false} {
		_, err := ordo.Solve(t.Context(), builtin(t, instance), ordo.Options{MaxResident: new(100.0), Iterations: 10_000})
		low, ok := errors.AsType[*ordo.CeilingError](err)
		if !ok || !errors.Is(err, ordo.ErrNoSchedule) || low.Impossible() != impossible || low.Lowest <= 100 || low.Bound > low.Lowest {
			t.Errorf("%s: got %v", instance, err)
		}
	}
}
