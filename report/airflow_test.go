package report_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/report"
)

// withAirflow runs a script with the module for an order, on a stand-in for a release that holds its rules in some way.
func withAirflow(t *testing.T, rules string, order []string, script string) string {
	t.Helper()
	var tasks []dag.Task
	for _, id := range order {
		tasks = append(tasks, dag.Task{ID: id})
	}
	standIn := strings.Replace(string(must(os.ReadFile("testdata/airflow_stand_in.py"))), `RULES = "object"`, fmt.Sprintf("RULES = %q", rules), 1)
	return runPython(t, map[string]string{
		"weights.py": inOrder(t, "airflow", tasks...), "site/airflow/task/priority_strategy.py": standIn,
		"main.py": "from airflow.task.priority_strategy import *\nfrom weights import set_weights\n" + script,
	})
}

func TestTheStoredDAGLoadsInEachRelease(t *testing.T) {
	const script = `
dag = DAG("d", Task("new"), Task("first", ["new"]), Mapped("load"), Task("it's \"\\ größe"), Task("extra"))
for _ in range(2):
    set_weights(dag)
    print(scheduled(dag))`
	const want = `new=5 first=4 load=3 it's "\ größe=2 extra=1`
	for _, rules := range []string{"text", "object", "either"} {
		if got := withAirflow(t, rules, []string{"first", "load[0]", "load[1]", `it's "\ größe`}, script); got != want+"\n"+want {
			t.Errorf("%s: got %s", rules, got)
		}
	}
}

func TestADAGKeepsItsStandingAmongOthers(t *testing.T) {
	script, want := "import logging\nlogging.disable()\n", ""
	for _, c := range []struct{ name, tasks, highest, want string }{
		{"plain", `Task("b"), Task("a")`, "None", "a=2 b=1"},
		{"raised", `Task("a", weight=100), Task("b", weight=100)`, "None", "a=101 b=100"},
		{"added up", `Task("a", weight=100), Task("b", ["a"], weight=100)`, "None", "a=200 b=100"},
		{"added upwards", `Task("a", weight=9), Task("b", ["a"], rule="upstream")`, "None", "a=11 b=10"},
		{"lowered", `Task("a", weight=-5), Task("b", weight=-5)`, "None", "a=-5 b=-6"},
		{"capped", `Task("a"), Task("b")`, "1", "a=1 b=0"},
		{"at the limit", `Task("a"), Task("b", weight=2**31-1)`, "None", "a=2147483647 b=2147483646"},
		{"a rule of its own", `Task("a", weight=-7, rule="plugin"), Task("b")`, "None", "b=1 a=-7"},
		{"another DAG", `Task("a"), Task("x"), Task("y")`, "None", "a=1 x=1 y=1"},
		{"trouble", `Task("a"), Task("b")`, "[]", "a=1 b=1"},
	} {
		script += fmt.Sprintf("dag = DAG('d', %s)\nset_weights(dag, %s)\nprint(%q, scheduled(dag))\n", c.tasks, c.highest, c.name)
		want += c.name + " " + c.want + "\n"
	}
	if got := withAirflow(t, "object", []string{"a", "b"}, script); got+"\n" != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestOneModuleServesSeveralDAGs(t *testing.T) {
	got := withAirflow(t, "object", []string{"one/a", "two/a", "file/x", "two/b", "one/b"}, `
for dag in DAG("one", Task("a"), Task("b")), DAG("two", Task("a"), Task("b")), DAG("three", Task("x")):
    set_weights(dag)
    print(scheduled(dag))`)
	if got != "a=5 b=1\na=4 b=2\nx=3" {
		t.Errorf("got %s", got)
	}
}

func TestAMappedTaskTakesTheBestOfItsInstancesPlaces(t *testing.T) {
	g := must(dag.New(dag.Spec{Tasks: []dag.Task{{ID: "m[0]"}, {ID: "long", Duration: new(3.0)}, {ID: "m[1]"}, {ID: "m[2]"}}}))
	solution := &ordo.Solution{Schedule: ordo.Schedule{Order: g.IDs(dag.Identity(g.Len())), Workers: 2}}
	if got := render(t, "airflow", report.Report{Instance: g, Solutions: []*ordo.Solution{solution}}); !strings.HasSuffix(got, "[\n    \"long\",\n    \"m\",\n]\n") {
		t.Errorf("got %s", got)
	}
}
