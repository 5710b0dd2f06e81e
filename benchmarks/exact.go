package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
)

func proofs(l *lab) *table {
	t := newTable("graph", "score", "optimum", "auto", "gap", "time")
	for _, r := range l.references("paper/", "queries/", "talent/", "synthetic/star-32") {
		if r.Standing != "optimum" && !strings.HasPrefix(r.Instance, "synthetic/") {
			continue
		}
		s := l.solve(l.load(r.Instance), ordo.Options{Objective: r.Score, TimeLimit: 10 * time.Second})
		t.add(shortName(r.Instance), r.Score, number(r.Value), number(s.Value), gapOf(s), seconds(s.Stats.Seconds))
	}
	return t
}

func freshStars(l *lab) *table {
	const stars, firstSeed = 20, 2027
	proved, times := 0, []float64{}
	for seed := range stars {
		s := l.solve(l.load(fmt.Sprintf("builtin:star:queries=32,tables=16,seed=%d", firstSeed+seed)), ordo.Options{TimeLimit: 3 * time.Second})
		proved, times = proved+count(s.Status == ordo.Optimal), append(times, s.Stats.Seconds)
	}
	t := newTable("stars of 32 queries and 16 tables", "proved in 3 s", "quickest", "slowest")
	t.add(strconv.Itoa(stars), strconv.Itoa(proved), seconds(slices.Min(times)), seconds(slices.Max(times)))
	return t
}

func gaps(l *lab) *table {
	t := newTable("graph", "score", "limit", "value", "bound", "gap", "time", "memory")
	for _, c := range []struct {
		graph, score, limit string
		more                []string
	}{
		{"paper/tpc-ds-63q", "wtmb", "25s", nil}, {"paper/tpc-ds-63q", "tmb", "25s", nil},
		{"queries/tpc-ds-99q", "wtmb", "60s", nil}, {"queries/tpc-ds-99q", "tmb", "20s", nil},
		{"synthetic/star-64x22", "residency", "5s", nil}, {"synthetic/random-100", "tmb", "5s", []string{"-a", "astar", "--memory-limit", "200MB"}},
	} {
		run := l.solveApart(l.source(c.graph+".json"), append(c.more, "--objective", c.score, "-t", c.limit)...)
		t.add(shortName(c.graph), c.score, c.limit, number(run.Value), number(*run.Bound), gapOf(run.Solution), seconds(run.seconds), memory(run.megabytes))
	}
	return t
}

func scale(l *lab) *table {
	t := newTable("graph", "tasks", "limit", "process", "memory", "WTMB per task", "against 2,000 tasks")
	measure := func(name string, g *dag.Graph, limit string, small float64) float64 {
		run := l.solveApart(l.write(g), "--objective", "wtmb", "-t", limit)
		perTask, relative := run.Value/float64(g.Len()), "-"
		if small > 0 {
			relative = ratio(perTask, small)
		}
		t.add(name, number(float64(g.Len())), limit, seconds(run.seconds), memory(run.megabytes), number(perTask), relative)
		return perTask
	}
	views := func(tasks int) *dag.Graph {
		return l.load(fmt.Sprintf("builtin:views:tasks=%d,area=100,reach=1,shared=0,seed=2027", tasks)).(*dag.Graph)
	}
	small := measure("views", views(2000), "5s", 0)
	measure("views", views(10_000), "200ms", small)
	measure("views", views(100_000), "2s", small)
	measure("views", views(1_000_000), "20s", small)

	chain, fan := make([]dag.Task, 1_000_000), make([]dag.Task, 200_001)
	for v := range chain {
		if chain[v].ID = fmt.Sprint("t", v); v > 0 {
			chain[v].Needs = []string{chain[v-1].ID}
		}
	}
	for v := range fan { // each reader of the first task has a reader of its own
		if fan[v].ID = chain[v].ID; v > 0 {
			fan[v].Needs = []string{chain[(v-1)*(1-v%2)].ID}
		}
	}
	measure("one chain", must(dag.New(dag.Spec{Tasks: chain})), "20s", 0)
	measure("100,000 readers", must(dag.New(dag.Spec{Tasks: fan})), "2s", 0)
	return t
}

func gapsOnRealGraphs(l *lab) *table {
	t := newTable("graph", "tasks", "objective", "gap", "time")
	for _, name := range []string{"dbt/hubspot_v12_bigquery", "dbt/shopify_v11_redshift", "workflows/1000genome.json", "workflows/epigenomics.json", "workflows/rnaseq.json", "synthetic/views-200.json"} {
		g := l.graph(name)
		s := l.solve(g, ordo.Options{TimeLimit: 5 * time.Second})
		t.add(shortName(name), strconv.Itoa(g.Len()), s.Objective, gapOf(s), seconds(s.Stats.Seconds))
	}
	return t
}
