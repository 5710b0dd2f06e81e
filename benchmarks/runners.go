package main

import (
	_ "embed"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/internal/solver/dispatch"
	"github.com/ordo/ordo/internal/testkit/dbttest"
	"github.com/ordo/ordo/search"
)

// againstRunners simulates; it runs neither dbt nor Airflow.
func againstRunners(l *lab) *table {
	const noise, draws = 0.3, 2000
	t := newTable("project", "nodes", "threads", "against dbt's queue", "with noise", "against Airflow's weights", "with noise")
	for _, folder := range must(filepath.Glob(l.source("dbt/*_timed"))) {
		g := must(instances.Load(l.ctx, folder, instances.Options{Tests: true})).(*dag.Graph)
		truth := make([]float64, g.Len())
		for v := range truth {
			truth[v] = g.Duration(int32(v))
		}
		for _, threads := range []int{4, 8, 16} {
			ours := planOf(g, l.solve(g, ordo.Options{Workers: threads, Noise: noise, NoHolds: true, TimeLimit: 2 * time.Second}))
			airflow := dispatch.Plan{Order: dispatch.ByDownstream(g), Workers: threads}
			var againstDbt, againstAirflow []string
			for _, scenarios := range []dispatch.Scenarios{{truth}, dispatch.Draw(g, noise, draws, search.NewRand(7))} {
				mean := scenarios.Forecast(g, ours).Mean
				againstDbt = append(againstDbt, signedPercent(mean/firstReadyMean(g, threads, scenarios)-1))
				againstAirflow = append(againstAirflow, signedPercent(mean/scenarios.Forecast(g, airflow).Mean-1))
			}
			t.add(slices.Concat([]string{filepath.Base(folder), strconv.Itoa(g.Len()), strconv.Itoa(threads)}, againstDbt, againstAirflow)...)
		}
	}
	return t
}

//go:embed launcher_queue.py
var launcherQueue string

// launcherAgainstDbt runs the dbt on the PATH.
func launcherAgainstDbt(l *lab) *table {
	python, err := dbttest.Python()
	if err != nil {
		ensure(skipped(err.Error()))
	}
	cluster, _ := l.server("postgres/traps.sql")
	t := newTable("project", "dbt", "launcher", "of dbt's")
	add := func(name string, plain, launched float64) {
		t.add(name, fmt.Sprintf("%.2f s", plain), fmt.Sprintf("%.2f s", launched), fmt.Sprintf("%.2f×", launched/plain))
	}
	var launcher string
	for i, project := range []struct {
		name, command, threads string
		models                 map[string]string
	}{
		{"16 models of 1.5 s, and a chain of three of 3 s", "build", "4", lateChain()},
		{"six models of 2 s, and two of three batches of 2.3 s", "run", "2", twoMicrobatches()},
	} {
		folder := l.temporary(fmt.Sprint("project", i))
		ensure(dbttest.Write(folder, cluster, "postgres", project.models))
		flags := []string{project.command, "--project-dir", folder, "--profiles-dir", folder, "--threads", project.threads}
		l.execute("dbt", flags...)
		launcher = filepath.Join(folder, "ordo_dbt.py")
		l.execute(l.program(), "solve", folder, "--workers", project.threads, "-t", "1s", "-o", launcher)
		times := l.race(3, append([]string{"dbt"}, flags...), append([]string{python, launcher}, flags...))
		add(fmt.Sprintf("%s: `%s --threads %s`", project.name, project.command, project.threads), times[0], times[1])
	}
	var plain, launched float64
	must(fmt.Sscan(string(must(exec.CommandContext(l.ctx, python, "-c", launcherQueue, launcher).Output())), &plain, &launched))
	add("the queue alone, with 10,000 nodes ready, half of them in a pool", plain, launched)
	return t
}

// lateChain has a chain whose head sorts after many short models.
func lateChain() map[string]string {
	models := map[string]string{}
	for i := range 16 {
		models[fmt.Sprintf("models/a%02d.sql", i)] = "select pg_sleep(1.5)::text"
	}
	for i, from := range []string{"", "from {{ ref('z0') }}", "from {{ ref('z1') }}"} {
		models[fmt.Sprintf("models/z%d.sql", i)] = "select pg_sleep(3)::text " + from
	}
	return models
}

// twoMicrobatches has more microbatch models than dbt itself lets two threads run at once.
func twoMicrobatches() map[string]string {
	batched := fmt.Sprintf(`{{ config(materialized='incremental', incremental_strategy='microbatch', event_time='t', unique_key='t',
		begin='%s', lookback=2, batch_size='day') }} select clock_timestamp() as t from pg_sleep(2.3)`, time.Now().UTC().AddDate(0, 0, -2).Format(time.DateOnly))
	models := map[string]string{"models/b.sql": batched, "models/z.sql": batched}
	for i := range 6 {
		models[fmt.Sprintf("models/c%d.sql", i)] = "select pg_sleep(2)::text"
	}
	return models
}
