package main

import (
	"fmt"
	"math"
)

func growth(l *lab) *table {
	t := newTable("input", "algorithm", "size", "solve", "×", "memory", "×", "verify", "×")
	for _, c := range []struct {
		unit, source, algorithm string
		size, perUnit           float64 // perUnit turns the size into the source's parameter
	}{
		{"tasks", "views:tasks=%.0f", "greedy", 1e5, 1},
		{"jobs", "job-mix:jobs=%.0f", "no-sharing", 5e4, 1},
		{"arrivals", "scans:horizon=%.0f", "hybrid", 1e5, 3.56},
		{"events", "two-priorities:utilization=0.8,horizon=%.0f", "max-benefit", 2e5, 1 / 0.6},
	} {
		var before [3]float64
		for _, size := range []float64{c.size, 10 * c.size} {
			instance := l.load("builtin:" + fmt.Sprintf(c.source, size*c.perUnit))
			path, output := l.write(instance), l.temporary("solution.json")
			now := [3]float64{math.Inf(1), math.Inf(1), math.Inf(1)}
			for range 3 {
				solving, megabytes := l.execute(l.program(), "solve", "-a", c.algorithm, "-t", "5m", "-o", output, path)
				verifying, _ := l.execute(l.program(), "verify", path, output)
				now = [3]float64{min(now[0], solving), min(now[1], megabytes), min(now[2], verifying)}
			}
			factor := func(i int) string {
				if before[i] == 0 {
					return "-"
				}
				return fmt.Sprintf("%.1f", now[i]/before[i])
			}
			t.add(instance.Kind(), c.algorithm, number(size)+" "+c.unit, seconds(now[0]), factor(0), memory(now[1]), factor(1), seconds(now[2]), factor(2))
			before = now
		}
	}
	return t
}
