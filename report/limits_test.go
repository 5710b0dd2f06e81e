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

// together starts a task of 10 and one of 4 at once, and a third at 12 on the second's worker.
func together(spec dag.Spec, capacity float64) report.Report {
	spec.Tasks = []dag.Task{{ID: "a", Duration: new(10.0)}, {ID: "b", Duration: new(4.0)}, {ID: "c", Duration: new(3.0), Load: new(0.0)}}
	if spec.Pools != nil {
		spec.Tasks[0].Uses, spec.Tasks[1].Uses = map[string]int{"memory": 7.2e9}, map[string]int{"memory": 40e9}
	}
	runs := []dag.Run{{Task: "a"}, {Task: "b", Worker: 1}, {Task: "c", Worker: 1, Start: 12}}
	solution := &ordo.Solution{Kind: dag.Kind, Objective: "makespan", Scores: ordo.Scores{"makespan": 15}, Capacity: capacity, Schedule: ordo.Schedule{Workers: 2, Runs: runs}}
	return report.Report{Instance: must(dag.New(spec)), Solutions: []*ordo.Solution{solution}}
}

func wantIn(t *testing.T, format string, r report.Report, wanted ...string) {
	t.Helper()
	text := strings.Join(strings.Fields(render(t, format, r)), " ")
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%s lacks %q:\n%.2000s", format, want, text)
		}
	}
}

func TestFinishesFollowTheCapacity(t *testing.T) {
	const sharing = "The 2 workers share a capacity of 1;"
	r := together(dag.Spec{}, 1)
	wantIn(t, "text", r, "0 14 0 a", "0 8 1 b", sharing)
	wantIn(t, "csv", r, "worker,capacity 1,a,1,10,0,14,1,,0,1 2,b,1,4,0,8,2,,1,1")
	wantIn(t, "html", r, "0, for 14", sharing)
	wantIn(t, "csv", together(dag.Spec{Capacity: 2}, 1), "1,a,1,10,0,10,1,,0,2")
	r.Script.Command = "echo {}"
	wantIn(t, "make", r, sharing)
}

func TestTheCapacityComesBackFromCSV(t *testing.T) {
	r := together(dag.Spec{}, 1)
	read := func(text string) (*ordo.Solution, error) {
		path := filepath.Join(t.TempDir(), "plan.csv")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return instances.LoadSolution(t.Context(), path, r.Instance)
	}
	text := render(t, "csv", r)
	if solution := must(read(text)); solution.Capacity != 1 || !must(ordo.Verify(r.Instance, solution)).Valid {
		t.Errorf("got %+v", solution)
	}
	if _, err := read(strings.TrimSuffix(text, "1\n") + "2\n"); err == nil || !strings.Contains(err.Error(), "plan.csv:4: the capacity is 2, but 1 in the rows above") {
		t.Errorf("got %v", err)
	}
}

func TestPoolsOfSizes(t *testing.T) {
	r := together(dag.Spec{Origin: dag.Origin{Tool: dag.Dbt}, Pools: []dag.Pool{{ID: "memory", Slots: 64e9, Bytes: true}}}, 0)
	wantIn(t, "text", r, "a memory=7.2GB")
	wantIn(t, "html", r, "Pool memory", ">60 GB<")
	wantIn(t, "dbt", r, `POOLS = { "memory": 64000000000, }`, `"a": {"memory": 7200000000}`)
	wantIn(t, "airflow", r, "Airflow's pools have no sizes")
}
