package dispatch

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/ordo/ordo/dag"
)

// Scenarios are draws of every task's duration.
type Scenarios [][]float64

// Draw multiplies each duration by a log-normal factor of mean 1. Its sigma is the
// noise or, if that is 0, the task's own spread. Large graphs get fewer draws.
func Draw(g *dag.Graph, noise float64, most int, random *rand.Rand) Scenarios {
	const tasksPerDraw, least = 1000, 3
	scenarios := make(Scenarios, max(min(most, most*tasksPerDraw/max(g.Len(), 1)), least))
	for i := range scenarios {
		scenarios[i] = make([]float64, g.Len())
		for v := range int32(g.Len()) {
			sigma := noise
			if noise == 0 {
				sigma, _ = g.Spread(v)
			}
			const widest = 5 // beyond it, the mean lies in draws that never come
			sigma = min(sigma, widest)
			scenarios[i][v] = g.Duration(v) * math.Exp(sigma*random.NormFloat64()-sigma*sigma/2)
		}
	}
	return scenarios
}

// Forecast dispatches a plan in each scenario.
func (s Scenarios) Forecast(g *dag.Graph, plan Plan) dag.Forecast {
	f := dag.Forecast{OnTime: map[string]float64{}}
	makespans, onTime, count := make([]float64, len(s)), map[int32]float64{}, float64(len(s))
	for i, duration := range s {
		t := Simulate(g, plan, func(v int32) float64 { return duration[v] })
		for v := range int32(g.Len()) {
			if due, given := g.Deadline(v); given && !g.Before(due, t.End[v]) {
				onTime[v]++
			}
		}
		scores := g.ScoreTimes(t)
		makespans[i], f.Tardiness, f.Late = scores.Makespan, f.Tardiness+scores.Tardiness/count, f.Late+scores.Late/count
	}
	for v := range int32(g.Len()) {
		if _, given := g.Deadline(v); given {
			f.OnTime[g.ID(v)] = onTime[v] / count
		}
	}
	slices.Sort(makespans)
	f.Mean, f.P95 = stat.Mean(makespans, nil), stat.Quantile(0.95, stat.Empirical, makespans, nil)
	return f
}
