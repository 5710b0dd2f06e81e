package main

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"strconv"
	"time"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/solver/dispatch"
	"github.com/ordo/ordo/search"
)

func psplib(set string, limits ...time.Duration) func(*lab) *table {
	return func(l *lab) *table {
		t := newTable("set", "time", "above the best known", "reached", "proved", "CP-SAT", "CP Optimizer", "OptalCP")
		for _, limit := range limits {
			rows := l.solveSet("psplib/"+set, limit)
			t.add(set, limit.String(), rows.excess(""), rows.share(published.reached), rows.share(published.proved),
				rows.excess("CP-SAT"), rows.excess("CP Optimizer"), rows.excess("OptalCP"))
		}
		return t
	}
}

func publicSets(limit time.Duration, sets ...string) func(*lab) *table {
	return func(l *lab) *table {
		t := newTable("set", "time", "best known value reached", "proved", "missed")
		for _, set := range sets {
			rows := l.solveSet(set, limit)
			t.add(set, limit.String(), rows.share(published.reached), rows.share(published.proved), rows.missed())
		}
		return t
	}
}

func schedulesPerSecond(l *lab) *table {
	t := newTable("instance", "tasks", "schedules a second")
	for _, name := range []string{"j6013_1", "j12016_1", "j12036_1"} {
		g := l.graph("public/psplib/" + name + ".sm")
		// The search counts an iteration for each task of a child, and schedules each child three times.
		stats := l.solve(g, ordo.Options{TimeLimit: 2 * time.Second}).Stats
		t.add(name, strconv.Itoa(g.Len()), number(1000*math.Round(3*float64(stats.Iterations)/float64(g.Len())/stats.Seconds/1000)))
	}
	return t
}

func dispatchUnderNoise(l *lab) *table {
	const noise, draws = 0.3, 2000
	t := newTable("graph", "4 workers", "8", "16")
	for _, name := range append(l.graphs("workflows/*"), "dbt/nba_timed", "dbt/ad_reporting_timed") {
		g, cells := l.graph(name), []string{shortName(name)}
		scenarios := dispatch.Draw(g, noise, draws, search.NewRand(7))
		for _, workers := range []int{4, 8, 16} {
			s := l.solve(g, ordo.Options{Workers: workers, Noise: noise, TimeLimit: time.Second})
			theirs := firstReadyMean(g, workers, scenarios)
			cells = append(cells, signedPercent(scenarios.Forecast(g, planOf(g, s)).Mean/theirs-1))
		}
		t.add(cells...)
	}
	return t
}

func planOf(g *dag.Graph, s *ordo.Solution) dispatch.Plan {
	plan, _ := dispatch.NewPlan(g, s.Order, s.Holds, s.Workers, s.MaxResident)
	return plan
}

func firstReadyMean(g *dag.Graph, workers int, scenarios dispatch.Scenarios) (mean float64) {
	for _, duration := range scenarios {
		mean += g.ScoreTimes(dispatch.FirstReady(g, workers, func(v int32) float64 { return duration[v] })).Makespan / float64(len(scenarios))
	}
	return mean
}

func signedPercent(share float64) string { return fmt.Sprintf("%+.1f%%", 100*share) }

func limitsAtScale(l *lab) *table {
	t := newTable("instance", "flags", "time", "memory", "from Ctrl-C to exit, at worst")
	spec := l.graph("builtin:views:tasks=100000").Spec()
	random := search.NewRand(1)
	for i := range 4 {
		spec.Pools = append(spec.Pools, dag.Pool{ID: fmt.Sprint("p", i), Slots: 10})
	}
	for v := range spec.Tasks {
		spec.Tasks[v].Uses = map[string]int{fmt.Sprint("p", random.IntN(4)): 1 + random.IntN(5), fmt.Sprint("p", random.IntN(4)): 1 + random.IntN(5)}
	}
	pooled := l.solveApart(l.write(must(dag.New(spec))), "-t", "1s")
	t.add("100,000 tasks, each in two of four pools", "`-t 1s`", seconds(pooled.seconds), memory(pooled.megabytes), "-")

	million := l.write(l.load("builtin:views:tasks=1000000"))
	run, slowest := l.solveApart(million, "-t", "1s", "--workers", "8"), 0.0
	for _, after := range []float64{0.1, 0.3, 0.5, 0.7, 1.2} {
		slowest = max(slowest, l.interrupt(after*run.seconds, million, "-t", "1m", "--workers", "8", "-o", l.temporary("interrupted.json")))
	}
	t.add("a million tasks", "`-t 1s --workers 8`", seconds(run.seconds), memory(run.megabytes), seconds(slowest))
	return t
}

// interrupt returns the seconds from a Ctrl-C to the end of solve.
func (l *lab) interrupt(after float64, arguments ...string) float64 {
	solve := exec.CommandContext(l.ctx, l.program(), append([]string{"solve"}, arguments...)...)
	ensure(solve.Start())
	time.Sleep(time.Duration(after * float64(time.Second)))
	ensure(solve.Process.Signal(os.Interrupt))
	began := time.Now()
	_ = solve.Wait() // it fails if there was no schedule yet
	return time.Since(began).Seconds()
}
