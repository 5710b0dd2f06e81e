package execute

import (
	"slices"
	"time"

	"github.com/ordo/ordo/internal/solver/dispatch"
)

// Progress is how far a run has come.
type Progress struct {
	Ended, Total int
	// Running holds the ids of the tasks under way.
	Running []string
	// Left is an estimate, or zero while there is nothing to base one on.
	Left time.Duration
}

// measure simulates the rest of the run.
func (r *run) measure() Progress {
	p := Progress{Ended: len(r.summary.Records), Total: len(r.pending)}
	perUnit := 1.0
	if !r.timed {
		perUnit = 0
		for _, record := range r.summary.Records {
			perUnit += record.Seconds / float64(p.Ended)
		}
	}
	rest, left := r.plan, make([]float64, r.graph.Len())
	rest.Begin = time.Since(r.began).Seconds()
	for _, v := range r.pending {
		if r.status[v] == "" {
			left[v] = perUnit * r.graph.Duration(v)
		}
		if began, running := r.running[v]; running {
			left[v], p.Running = max(left[v]-time.Since(began).Seconds(), 0), append(p.Running, r.graph.ID(v))
		}
	}
	slices.Sort(p.Running)
	p.Left = seconds(r.graph.ScoreTimes(dispatch.Simulate(r.graph, rest, func(v int32) float64 { return left[v] })).Makespan - rest.Begin)
	return p
}
