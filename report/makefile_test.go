package report_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/report"
)

// The runs are rebuilt from a log of what really began and ended, with the
// line numbers as times.
func TestMakeKeepsAParallelPlan(t *testing.T) {
	g := must(instances.Builtin("views:tasks=60")).(*dag.Graph)
	lowest := must(ordo.Solve(t.Context(), g, ordo.Options{Objective: "peak", Iterations: 100_000})).Value
	for _, ceiling := range []*float64{nil, new(1.2 * lowest)} {
		solution := must(ordo.Solve(t.Context(), g, ordo.Options{Workers: 3, MaxResident: ceiling, Iterations: 100_000}))
		script := report.Script{Command: "echo begin {} >>log; sleep 0.0$(($$ % 3)); echo end {} >>log"}
		folder := runMake(t, render(t, "make", report.Report{Instance: g, Solutions: []*ordo.Solution{solution}, Script: script}), "-j16")
		at := map[string]float64{}
		for k, line := range strings.Split(strings.TrimSpace(string(must(os.ReadFile(filepath.Join(folder, "log"))))), "\n") {
			at[line] = float64(k)
		}
		spec, observed, latest := g.Spec(), []dag.Run(nil), map[int]float64{}
		for v, task := range spec.Tasks {
			spec.Tasks[v].Duration = new(at["end "+task.ID] - at["begin "+task.ID])
		}
		for _, run := range solution.Runs {
			if run.Start = at["begin "+run.Task]; run.Start < latest[run.Worker] {
				t.Errorf("%s ran out of its worker's order", run.Task)
			}
			observed, latest[run.Worker] = append(observed, run), run.Start
		}
		verdict := must(ordo.Verify(must(dag.New(spec)), &ordo.Solution{MaxResident: ceiling, Schedule: ordo.Schedule{Workers: 3, Runs: observed}}))
		if len(at) != 2*g.Len() || !verdict.Valid {
			t.Errorf("%d lines; %v", len(at), verdict.Violations)
		}
	}
}
