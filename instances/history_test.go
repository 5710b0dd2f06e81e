package instances_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances"
)

// withHistories reads a graph, with a file for each of the histories.
func withHistories(t *testing.T, graph string, histories ...string) (spec dag.Spec, notes string) {
	t.Helper()
	options := instances.Options{Stdin: strings.NewReader(graph), Note: func(note string) { notes += note + "\n" }}
	for _, content := range histories {
		path := filepath.Join(t.TempDir(), "history")
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		options.History = append(options.History, path)
	}
	instance, err := instances.Load(t.Context(), instances.Stdin, options)
	if err != nil {
		t.Fatal(err)
	}
	return instance.(*dag.Graph).Spec(), notes
}

func TestRunResultsShowACapacity(t *testing.T) {
	const graph = `{"kind": "dag", "tasks": [{"id": "a"}, {"id": "b"}]}`
	const run = `{"metadata": {"generated_at": "2026-01-0%[1]dT00:01:00Z"}, "args": {"which": "run"}, "results": [
		{"unique_id": "a", "status": "success", "thread_id": "1", "execution_time": %[2]d, "timing": [{"started_at": "2026-01-0%[1]dT00:00:00Z"}]},
		{"unique_id": "b", "status": "success", "thread_id": "%[1]d", "execution_time": %[3]d, "timing": [{"started_at": "2026-01-0%[1]dT00:00:%02[4]dZ"}]}]}`
	alone, together := fmt.Sprintf(run, 1, 10, 8, 10), fmt.Sprintf(run, 2, 18, 16, 0)
	for want, histories := range map[string][]string{"1 {0 0} 10 8": {together, alone}, "0 {2 2} 18 16": {together}} {
		spec, _ := withHistories(t, graph, histories...)
		if got := fmt.Sprint(spec.Capacity, spec.Measured, *spec.Tasks[0].Duration, *spec.Tasks[1].Duration); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if spec, _ := withHistories(t, strings.Replace(graph, "{", `{"capacity": 1.5, `, 1), together, alone); spec.Capacity != 1.5 {
		t.Errorf("the fit overrode the graph's capacity, with %v", spec.Capacity)
	}
}

func TestPeaksGiveSharesOfMemory(t *testing.T) {
	const record = `{"version": 1, "run": "%d", "task": %q, "status": %q, "seconds": 1, "peak_bytes": %d}` + "\n"
	spec, notes := withHistories(t, `{"kind": "dag", "pools": [{"id": "memory", "slots": 1000, "bytes": true}],
		"tasks": [{"id": "varies"}, {"id": "huge"}, {"id": "stated", "uses": {"memory": 5}}, {"id": "new"}]}`,
		fmt.Sprintf(strings.Repeat(record, 4), 1, "varies", "failed", 700, 2, "varies", "done", 300, 2, "huge", "done", 4000, 2, "stated", "done", 900))
	var shares []int
	for _, task := range spec.Tasks {
		shares = append(shares, task.Uses["memory"])
	}
	if fmt.Sprint(shares) != "[700 1000 5 0]" || !strings.Contains(notes, "peak of huge") || !strings.Contains(notes, "record for new") {
		t.Errorf("%v, with\n%s", shares, notes)
	}
}
