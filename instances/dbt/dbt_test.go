package dbt_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances/dbt"
)

// node writes one whose fqn follows from its id and folder. The rest is further JSON fields.
func node(id, file, rest string, needs ...string) string {
	parts := strings.SplitN(id, ".", 3)
	fqn := append([]string{parts[1]}, strings.Split(strings.TrimSuffix(file, ".sql"), "/")...)
	list := func(items []string) string { return strings.ReplaceAll(fmt.Sprintf("%q", items), `" "`, `", "`) }
	return fmt.Sprintf(`%q: {"resource_type": %q, "fqn": %s, "original_file_path": %q, %s "depends_on": {"nodes": %s}}`, id, parts[0], list(fqn), file, rest, list(needs))
}

func read(t *testing.T, o dbt.Options, nodes ...string) (tasks map[string]dag.Task, notes string) {
	t.Helper()
	spec, found, err := dbt.ReadSpec([]byte(manifest(nodes...)), "m", o)
	if err != nil {
		t.Fatal(err)
	}
	tasks = map[string]dag.Task{}
	for _, task := range spec.Tasks {
		tasks[task.ID] = task
	}
	return tasks, strings.Join(found, "\n")
}

func manifest(nodes ...string) string {
	return `{"metadata": {"dbt_schema_version": "/manifest/v12.json", "project_name": "p"}, "metrics": [], "nodes": {` + strings.Join(nodes, ",") + "}}"
}

func TestTestsGateWhatFollowsAllTheirInputs(t *testing.T) {
	tasks, _ := read(t, dbt.Options{Tests: true},
		node("model.p.a", "a.sql", ""), node("model.p.b", "b.sql", ""), node("function.p.f", "f.sql", ""),
		node("model.p.only_a", "only_a.sql", "", "model.p.a"), node("model.p.both", "both.sql", "", "model.p.only_a", "model.p.b", "function.p.f"),
		node("test.p.of_a", "t.sql", "", "model.p.a"), node("test.p.of_ab", "u.sql", "", "model.p.a", "model.p.b"), node("unit_test.p.u", "v.sql", "", "model.p.only_a"))
	for id, want := range map[string]string{
		"model.p.only_a": "model.p.a test.p.of_a unit_test.p.u", "unit_test.p.u": "model.p.a test.p.of_a",
		"model.p.both": "function.p.f model.p.b model.p.only_a test.p.of_ab", "test.p.of_ab": "model.p.a model.p.b",
	} {
		if got := strings.Join(tasks[id].Needs, " "); got != want {
			t.Errorf("%s needs %s", id, got)
		}
	}
}

func TestSelectorsMatchOneNode(t *testing.T) {
	tasks, _ := read(t, dbt.Options{},
		node("model.p.a", "[old]/a.sql", ""), node("model.p.b", "b.sql", ""), node("model.p.b.log", "b.log.sql", ""), node("model.p.c d", "c d.sql", ""),
		node("model.p.c_d", "c_d.sql", ""), node("model.pay.f", "f.sql", ""), node("model.p.f", "pay/f.sql", ""))
	for id, want := range map[string]string{
		"model.p.a": "fqn:p.[[]old[]].a", "model.p.b": "fqn:p.b,file:b.sql", "model.p.c d": "fqn:p.c[!!-~]d", "model.pay.f": "fqn:pay.f,package:pay",
	} {
		if got := tasks[id].Action.Selector; got != want {
			t.Errorf("%s has %s", id, got)
		}
	}
}

func TestOddFieldsStopNothingAndGapsGetNotes(t *testing.T) {
	tasks, notes := read(t, dbt.Options{},
		node("model.p.a", "a.sql", `"config": {"enabled": "yes", "materialized": 7, "meta": []}, "meta": "x", "version": {},`, "model.other.b", "function.p.f"),
		node("model.other.b", "", ""), node("function.p.f", "f.sql", ""))
	if len(tasks) != 2 || !tasks["model.other.b"].Action.Source {
		t.Errorf("got %v", tasks)
	}
	for _, want := range []string{"sources: model.other.b", "nothing makes function.p.f", "no node has a time"} {
		if !strings.Contains(notes, want) {
			t.Errorf("no %q in %s", want, notes)
		}
	}
}

func TestOnlyRealTimesCount(t *testing.T) {
	for run, want := range map[string]string{
		`{"args": {"which": "build"}, "results": [{"unique_id": "model.p.a", "status": "partial success", "execution_time": 9, "timing": 1}]}`:      "9",
		`{"args": {"which": "build", "sample": {}}, "results": [{"unique_id": "model.p.a", "status": "success", "execution_time": 9}]}`:             "--sample",
		`{"args": {"which": "build"}, "results": [{"unique_id": "model.p.a", "status": "error", "execution_time": 9}, {"execution_time": "soon"}]}`: "no node has a time",
		`{"args": `: "passed over",
	} {
		folder := t.TempDir()
		if err := os.WriteFile(filepath.Join(folder, "run_results.json"), []byte(run), 0o600); err != nil {
			t.Fatal(err)
		}
		tasks, got := read(t, dbt.Options{Folder: folder}, node("model.p.a", "a.sql", ""))
		if duration := tasks["model.p.a"].Duration; duration != nil {
			got = fmt.Sprint(*duration)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s gives %s", run, got)
		}
	}
}

func TestMeta(t *testing.T) {
	tasks, _ := read(t, dbt.Options{Begin: "22:00"}, node("model.p.a", "a.sql", `"config": {"meta": {"ordo": {"deadline": "06:00", "priority": 3, "pool": "big", "slots": 2}}},`))
	if a := tasks["model.p.a"]; *a.Deadline != 8*3600 || *a.Priority != 3 || a.Uses["big"] != 2 {
		t.Errorf("got %+v", a)
	}
	_, _, err := dbt.ReadSpec([]byte(manifest(node("model.p.a", "a.sql", `"meta": {"ordo": {"dealine": 1}},`))), "m", dbt.Options{})
	if err == nil || !strings.Contains(err.Error(), `the meta.ordo of "model.p.a": unknown key "dealine" (did you mean "deadline"?)`) {
		t.Errorf("got %v", err)
	}
}

func TestMetaWithSizes(t *testing.T) {
	model := func(name, meta string) string {
		return node("model.p."+name, name+".sql", `"meta": {"ordo": `+meta+`},`)
	}
	sized := model("a", `{"load": 0.5, "uses": {"memory": "7.2GB", "db": 2}}`)
	spec, _, err := dbt.ReadSpec([]byte(manifest(sized, model("b", `{"pool": "memory", "slots": "1 KiB"}`))), "m", dbt.Options{})
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(spec.Pools, *spec.Tasks[0].Load, spec.Tasks[0].Uses, spec.Tasks[1].Uses)
	if want := "[{memory 0 true}] 0.5 map[db:2 memory:7200000000] map[memory:1024]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	_, _, err = dbt.ReadSpec([]byte(manifest(sized, model("b", `{"pool": "memory"}`))), "m", dbt.Options{})
	if err == nil || !strings.Contains(err.Error(), `the meta.ordo of "model.p.b": the slots of "memory": 1 has no unit`) {
		t.Errorf("got %v", err)
	}
}
