package report_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/report"
)

// runPython runs the file main.py among others, in a folder of their own.
func runPython(t *testing.T, files map[string]string) string {
	t.Helper()
	python, err := exec.LookPath("python3")
	if err != nil {
		t.Skip(err)
	}
	folder := t.TempDir()
	for name, content := range files {
		path := filepath.Join(folder, name)
		if os.MkdirAll(filepath.Dir(path), 0o777) != nil || os.WriteFile(path, []byte(content), 0o700) != nil {
			t.Fatal("cannot write", path)
		}
	}
	run := exec.CommandContext(t.Context(), python, "-S", "main.py", "build")
	run.Dir, run.Env = folder, append(os.Environ(), "PYTHONPATH="+filepath.Join(folder, "site"), "PATH="+folder+":"+os.Getenv("PATH"), "PYTHONUTF8=1")
	output, _ := run.CombinedOutput()
	return strings.TrimSpace(string(output))
}

func inOrder(t *testing.T, format string, tasks ...dag.Task) string {
	g := must(dag.New(dag.Spec{Name: "coding: rot13", Origin: dag.Origin{Tool: dag.Dbt}, Tasks: tasks}))
	solution := &ordo.Solution{Schedule: ordo.Schedule{Order: g.IDs(dag.Identity(g.Len()))}}
	return render(t, format, report.Report{Instance: g, Solutions: []*ordo.Solution{solution}})
}
