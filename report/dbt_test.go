package report_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/internal/testkit/dbttest"
	"github.com/ordo/ordo/internal/testkit/fixture"
	"github.com/ordo/ordo/internal/testkit/pgtest"
	"github.com/ordo/ordo/report"
)

// project is a copy of a dbt project, with a database of its own.
type project struct {
	pgtest.Database
	folder string
}

func newProject(t *testing.T, cluster *pgtest.Cluster, from string, files map[string]string) project {
	p := project{cluster.NewDatabase(t, ""), t.TempDir()}
	if from != "" {
		p.Check(os.CopyFS(p.folder, os.DirFS(from)))
	}
	p.Check(dbttest.Write(p.folder, cluster, p.Name, files))
	return p
}

func (p project) run(program string, arguments ...string) (code int, output string) {
	command := exec.CommandContext(p.Context(), program, arguments...)
	command.Dir = p.folder
	printed, _ := command.CombinedOutput()
	return command.ProcessState.ExitCode(), string(printed)
}

func (p project) plan(format, name string, input instances.Options) {
	if code, output := p.run("dbt", "parse"); code != 0 {
		p.Fatal(output)
	}
	g := must(instances.Load(p.Context(), p.folder, input))
	solution := must(ordo.Solve(p.Context(), g, ordo.Options{Workers: 2, NoHolds: true, Iterations: 20_000}))
	p.Check(os.WriteFile(filepath.Join(p.folder, name), []byte(render(p.T, format, report.Report{Instance: g, Solutions: []*ordo.Solution{solution}})), 0o600))
}

// tables returns the rows of every table and view, but for the times and ids of runs.
func (p project) tables() string {
	return p.SQL(`select format('select %L, count(*), string_agg(r::text, '''' order by r::text) from (select to_jsonb(t) - array[%s] r from %1$I t) x',
		relname, $$'dbt_scd_id', 'dbt_updated_at', 'dbt_valid_from', 'at', 'built', 'batch'$$)
		from pg_class where relnamespace = 'public'::regnamespace and relkind in ('r', 'v') order by 1 \gexec`)
}

func (p project) statuses() (statuses []string) {
	var run struct {
		Results []struct {
			ID     string `json:"unique_id"`
			Status string
		}
	}
	p.Check(json.Unmarshal(must(os.ReadFile(filepath.Join(p.folder, "target/run_results.json"))), &run))
	for _, result := range run.Results {
		statuses = append(statuses, result.ID+" "+result.Status)
	}
	slices.Sort(statuses)
	return statuses
}

func realDbt(t *testing.T) (python string, _ *pgtest.Cluster) {
	python, err := dbttest.Python()
	if err != nil {
		t.Skip(err)
	}
	return python, pgtest.ForTest(t)
}

func TestTheLauncherGivesWhatDbtBuildGives(t *testing.T) {
	python, cluster := realDbt(t)
	for _, file := range must(filepath.Glob(fixture.Path(t, "../cases/dbt/*/dbt_project.yml"))) {
		t.Run(filepath.Base(filepath.Dir(file)), func(t *testing.T) {
			t.Parallel()
			plain, launched := newProject(t, cluster, filepath.Dir(file), nil), newProject(t, cluster, filepath.Dir(file), nil)
			launched.plan("dbt", "ordo_dbt.py", instances.Options{Tests: true})
			_ = os.Rename(filepath.Join(launched.folder, "models/staging"), filepath.Join(launched.folder, "models/moved")) // where there is one
			want, _ := plain.run("dbt", "build")
			got, output := launched.run(python, "ordo_dbt.py", "build")
			if got != want || strings.Contains(output, "ordo_dbt.py:") || launched.tables() != plain.tables() || !slices.Equal(launched.statuses(), plain.statuses()) {
				t.Errorf("exit code %d for %d, with\n%s\nfor\n%s\n%s", got, want, launched.tables(), plain.tables(), output)
			}
		})
	}
}

func TestTheLauncherKeepsPoolsAndTimes(t *testing.T) {
	python, cluster := realDbt(t)
	model := "{{ config(meta={'ordo': {'pool': 'one'}}) }} select statement_timestamp() began, pg_sleep(0.3)::text, clock_timestamp() ended"
	p := newProject(t, cluster, "", map[string]string{"models/a.sql": model, "models/b.sql": model})
	p.plan("dbt", "ordo_dbt.py", instances.Options{Tests: true, Pools: []dag.Pool{{ID: "one", Slots: 1}}})
	p.Check(dbttest.Write(p.folder, cluster, p.Name, map[string]string{"models/added.sql": "select 1 / 0 as n", "models/later.sql": model}))
	if code, output := p.run(python, "ordo_dbt.py", "build", "--threads", "3"); code != 1 {
		t.Fatal(output)
	}
	p.Expect("select (a.began, a.ended) overlaps (b.began, b.ended) or (l.began, l.ended) overlaps (a.began, a.ended) or (l.began, l.ended) overlaps (b.began, b.ended) from a, b, later l", "f")
	if code, output := p.run(python, "ordo_dbt.py", "build", "--fail-fast", "--empty"); code != 1 {
		t.Fatal(output)
	}
	if kept := string(must(os.ReadFile(filepath.Join(p.folder, ".ordo/history.jsonl")))); strings.Count(kept, `"done"`) != 3 || strings.Count(kept, `"failed"`) != 1 {
		t.Errorf("the history is\n%s", kept)
	}
}

func TestEachStepOfAMakefileBuildsItsNodeOrFails(t *testing.T) {
	_, cluster := realDbt(t)
	files := map[string]string{"dbt_packages/pay/dbt_project.yml": "name: pay\nversion: '1.0'\nconfig-version: 2\n"}
	for i, name := range []string{
		"models/[old]/a", "models/b", "models/b.log", "models/c d", "models/c_d", "models/x,y/e", "dbt_packages/pay/models/f", "models/pay/f/g",
	} {
		files[name+".sql"] = fmt.Sprintf("{{ config(materialized='incremental', alias='t%d') }} select 1 as n", i)
	}
	p := newProject(t, cluster, "", files)
	p.plan("make", "Makefile", instances.Options{})
	if code, output := p.run("make", "-j2"); code != 0 {
		t.Fatal(output)
	}
	p.Expect("select count(*) from t0, t1, t2, t3, t4, t5, t6, t7", "1")
	p.Check(os.Rename(filepath.Join(p.folder, "models"), filepath.Join(p.folder, "elsewhere")))
	if code, output := p.run("make"); code == 0 {
		t.Errorf("make found nothing to build, and succeeded:\n%s", output)
	}
}
