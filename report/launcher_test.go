package report_test

import (
	"os"
	"strings"
	"testing"

	"github.com/ordo/ordo/dag"
)

func TestTheLauncherOnAStandInForDbt(t *testing.T) {
	got := runPython(t, map[string]string{
		"main.py":                   inOrder(t, "dbt", dag.Task{ID: "z"}, dag.Task{ID: "b"}, dag.Task{ID: "a"}),
		"json.py":                   "raise SystemExit",
		"site/dbt/cli/main.py":      string(must(os.ReadFile("testdata/launcher/checks.py"))),
		"site/dbt/task/runnable.py": string(must(os.ReadFile("testdata/launcher/stand_in.py"))),
	})
	if !strings.HasSuffix(got, "\nOK") || strings.Contains(got, "Ran 0 tests") {
		t.Error(got)
	}
}

func TestTheLauncherStepsAsideForAnotherDbt(t *testing.T) {
	for name, content := range map[string]string{"dbt": "#!/bin/sh\necho plain $1", "site/dbt/cli/main.py": "def cli(prog_name): print('plain build')"} {
		got := runPython(t, map[string]string{"main.py": inOrder(t, "dbt", dag.Task{ID: "a"}), name: content})
		if !strings.Contains(got, "without pools") || !strings.HasSuffix(got, "\nplain build") {
			t.Errorf("got %s", got)
		}
	}
}
