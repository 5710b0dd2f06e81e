package ordo_test

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/internal/testkit/fixture"
	"github.com/ordo/ordo/search"
)

func builtin(t *testing.T, name string) ordo.Instance {
	t.Helper()
	instance, err := instances.Builtin(name)
	if err != nil {
		t.Fatal(err)
	}
	return instance
}

// solve also holds the solution against Verify.
func solve(ctx context.Context, t *testing.T, instance ordo.Instance, options ordo.Options) *ordo.Solution {
	t.Helper()
	solution, err := ordo.Solve(ctx, instance, options)
	if err != nil {
		t.Fatalf("%s: %v", options.Algorithm, err)
	}
	if verdict, err := ordo.Verify(instance, solution); err != nil || !verdict.Valid {
		t.Fatalf("%s: verify says %v, %v", options.Algorithm, verdict.Violations, err)
	}
	return solution
}

// samples holds instances, by kind, that no algorithm solves at a glance.
var samples = map[string][]string{
	"dag":       {"tpc-ds-99q", "views:tasks=400"},
	"jobs":      {"job-mix"},
	"files":     {"scans:files=12,horizon=3000"},
	"cron":      {"crontab:jobs=60"},
	"warehouse": {"overload:horizon=2000,tables=8"},
}

func eachAlgorithm(t *testing.T, check func(t *testing.T, instance ordo.Instance, algorithm string)) {
	for _, a := range ordo.Algorithms() {
		if strings.HasPrefix(a.Name, "lagrangian") {
			continue // it has no schedule in common with the others
		}
		t.Run(a.Kind+"/"+a.Name, func(t *testing.T) {
			for _, name := range samples[a.Kind] {
				check(t, builtin(t, name), a.Name)
			}
		})
	}
}

func TestSameSeedAndWorkGiveTheSameSchedule(t *testing.T) {
	eachAlgorithm(t, func(t *testing.T, instance ordo.Instance, algorithm string) {
		options := ordo.Options{Algorithm: algorithm, Iterations: 300_000, Seed: 3, Threads: 1}
		first := solve(t.Context(), t, instance, options)
		options.Threads = 2
		if second := solve(t.Context(), t, instance, options); !reflect.DeepEqual(first.Schedule, second.Schedule) {
			t.Errorf("%s: %v, then %v", instance.Name(), first.Value, second.Value)
		}
	})
}

func TestACancelledSolveStillGivesASchedule(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	eachAlgorithm(t, func(t *testing.T, instance ordo.Instance, algorithm string) {
		stop := solve(ctx, t, instance, ordo.Options{Algorithm: algorithm, TimeLimit: time.Hour}).Stats.Stop
		if stop != search.Interrupted && stop != search.Done {
			t.Errorf("%s: stopped with %q", instance.Name(), stop)
		}
	})
}

func TestNoAlgorithmWorsensItsStart(t *testing.T) {
	starts := map[string]*ordo.Solution{}
	eachAlgorithm(t, func(t *testing.T, instance ordo.Instance, algorithm string) {
		if starts[instance.Name()] == nil {
			starts[instance.Name()] = solve(t.Context(), t, instance, ordo.Options{Iterations: 300_000})
		}
		start := starts[instance.Name()]
		got := solve(t.Context(), t, instance, ordo.Options{Algorithm: algorithm, Iterations: 2000, Start: start})
		if got.Value != start.Value && got.Value > start.Value != (got.Objective == "points") {
			t.Errorf("%s: from %v to %v", instance.Name(), start.Value, got.Value)
		}
	})
}

func TestProgressOnlyImproves(t *testing.T) {
	var values []float64
	solution := solve(t.Context(), t, builtin(t, "views:tasks=400"), ordo.Options{Iterations: 500_000, Progress: func(v float64) { values = append(values, v) }})
	if slices.Reverse(values); len(values) < 3 || !slices.IsSorted(values) || values[0] != solution.Value {
		t.Errorf("value %v after %v", solution.Value, values)
	}
}

func TestWrongOptionsAreNamed(t *testing.T) {
	for option, options := range map[string]ordo.Options{
		"algorithm":    {Algorithm: "aneal"},
		"objective":    {Objective: "points"},
		"threads":      {Threads: -1},
		"memory-limit": {Algorithm: "greedy", MemoryLimit: 1},
		"start":        {Start: &ordo.Solution{Schedule: ordo.Schedule{Order: []string{"a"}}}},
	} {
		_, err := ordo.Solve(t.Context(), builtin(t, "running"), options)
		if wrong, ok := errors.AsType[*ordo.OptionError](err); !ok || wrong.Option != option {
			t.Errorf("got %v, want an error about %s", err, option)
		}
	}
}

func TestSolutionsSurviveEncodingJSON(t *testing.T) {
	for _, names := range samples {
		want := solve(t.Context(), t, builtin(t, names[0]), ordo.Options{Iterations: 1000})
		want.Baseline.Schedule = ordo.Schedule{}
		text, err := json.Marshal(want)
		var got ordo.Solution
		if err := errors.Join(err, json.Unmarshal(text, &got)); err != nil || !reflect.DeepEqual(&got, want) {
			t.Errorf("%s changes: %v", names[0], err)
		}
	}
}

func TestPoliciesMatchAnIndependentSimulation(t *testing.T) {
	eachReference(t, func(r fixture.Reference) bool { return strings.HasPrefix(r.Standing, "policy ") }, func(r fixture.Reference, instance ordo.Instance) {
		got := solve(t.Context(), t, instance, ordo.Options{Algorithm: strings.TrimPrefix(r.Standing, "policy "), Objective: r.Score, Iterations: 2e9})
		if math.Abs(got.Value-r.Value) > 0.001 {
			t.Errorf("%s: %s is %v, want %v", r.Standing, r.Score, got.Value, r.Value)
		}
	})
}

func TestPublishedOptimaAreProved(t *testing.T) {
	eachReference(t, func(r fixture.Reference) bool {
		return r.Standing == "optimum"
	}, func(r fixture.Reference, instance ordo.Instance) {
		if got := solve(t.Context(), t, instance, ordo.Options{Objective: r.Score, Iterations: 2e9}); got.Value != r.Value || got.Status != ordo.Optimal {
			t.Errorf("%s: %s is %v (%s), want %v", r.Instance, r.Score, got.Value, got.Status, r.Value)
		}
	})
}

func eachReference(t *testing.T, wanted func(fixture.Reference) bool, check func(fixture.Reference, ordo.Instance)) {
	references, err := fixture.References(fixture.Path(t, ""))
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range references {
		if !wanted(r) {
			continue
		}
		instance, err := instances.Load(t.Context(), fixture.Path(t, r.Instance), instances.Options{})
		if err != nil {
			t.Fatal(err)
		}
		check(r, instance)
	}
}
