package report_test

import (
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/report"
)

var awkwardNames = []string{
	"plain", "two words", "it's", `"quoted"`, "$(touch ran)", "`touch ran`", "; touch ran #", "$(shell touch ran)", "${HOME}",
	"line\nbreak\n", `ends in \`, "%", "*", "a:b", "=1+1", "<b>&amp;", "tab\there", "größe",
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func chain(names ...string) *dag.Graph {
	tasks := make([]dag.Task, len(names))
	for i, name := range names {
		tasks[i] = dag.Task{ID: name, Size: new(float64(i)), Needs: names[max(i-1, 0):i]}
	}
	return must(dag.New(dag.Spec{Name: "name\nrm -r", Tasks: tasks}))
}

func render(t *testing.T, format string, r report.Report) string {
	t.Helper()
	if r.Solutions == nil {
		r.Solutions = append(r.Solutions, must(ordo.Solve(t.Context(), r.Instance, ordo.Options{Iterations: 20_000})))
	}
	var text strings.Builder
	if err := must(report.Named(format)).Write(&text, r); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// runMake returns the folder in which it ran.
func runMake(t *testing.T, makefile string, arguments ...string) string {
	t.Helper()
	if _, err := exec.LookPath("make"); err != nil {
		t.Skip(err)
	}
	run := exec.CommandContext(t.Context(), "make", append(arguments, "-f", "-")...)
	run.Dir, run.Stdin = t.TempDir(), strings.NewReader(makefile)
	if output, err := run.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return run.Dir
}

func TestNamesReachACommandAsText(t *testing.T) {
	for _, command := range []string{
		`printf %s/ {} >>log`, `printf '%s/' "{}" >>log`, `printf "%s/" '{}' >>log`, `printf %s/ {} >>"$PWD/log"; : "$(echo {})"`,
	} {
		folder := runMake(t, render(t, "make", report.Report{Instance: chain(awkwardNames...), Script: report.Script{Command: command}}), "-j8")
		if got := string(must(os.ReadFile(filepath.Join(folder, "log")))); got != strings.Join(awkwardNames, "/")+"/" || len(must(os.ReadDir(folder))) != 1 {
			t.Errorf("%s: got %q and the files %v", command, got, must(os.ReadDir(folder)))
		}
	}
}

func TestDbtRunsEachNodeAlone(t *testing.T) {
	project := must(instances.Load(t.Context(), "../instances/testdata/shop", instances.Options{}))
	log := filepath.Join(t.TempDir(), "log")
	runMake(t, render(t, "make", report.Report{Instance: project}), "DBT=test -f dbt_project.yml && echo >>"+log)
	got := strings.Split(strings.TrimSpace(string(must(os.ReadFile(log)))), "\n")
	slices.Sort(got[:2])
	if want := []string{"run --select fqn:shop.orders.stg_orders", "seed --select fqn:shop.regions", "run --select fqn:shop.orders,file:orders.sql"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestDOTReadsBack(t *testing.T) {
	g := chain(awkwardNames...)
	text := render(t, "dot", report.Report{Instance: g})
	back := must(instances.Load(t.Context(), instances.Stdin, instances.Options{Stdin: strings.NewReader(text)}))
	if again := render(t, "json", report.Report{Instance: back}); !reflect.DeepEqual(back.(*dag.Graph).Spec(), g.Spec()) {
		t.Errorf("%s\nreads back as %s", text, again)
	}
}

func TestCSVStartsNoFormula(t *testing.T) {
	rows := must(csv.NewReader(strings.NewReader(render(t, "csv", report.Report{Instance: chain("=1+1", "@x", " -2", "a;+b", "safe")}))).ReadAll())
	var ids []string
	for _, row := range rows[1:] {
		ids = append(ids, row[1])
	}
	if want := []string{"'=1+1", "'@x", "' -2", "a;'+b", "safe"}; !slices.Equal(ids, want) || rows[2][7] != "'=1+1" {
		t.Errorf("got %q", rows)
	}
}
