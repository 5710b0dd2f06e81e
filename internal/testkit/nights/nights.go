// Package nights simulates the history of a graph on a machine of known capacity, for tests and benchmarks.
package nights

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"time"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/history"
	"github.com/ordo/ordo/internal/input/jsondoc"
	"github.com/ordo/ordo/internal/solver/dispatch"
)

// Spec returns tasks of 1 to 20 seconds, of which every third needs an earlier one.
func Spec(tasks int, capacity float64, random *rand.Rand) dag.Spec {
	spec := dag.Spec{Capacity: capacity, Units: dag.Units{Time: "seconds"}}
	for v := range tasks {
		task := dag.Task{ID: fmt.Sprint("t", v), Duration: new(math.Pow(20, random.Float64()))}
		if v%3 == 2 {
			task.Needs = []string{fmt.Sprint("t", random.IntN(v))}
		}
		spec.Tasks = append(spec.Tasks, task)
	}
	return spec
}

// Site runs a graph once a day.
type Site struct {
	// Graph holds the truth: the capacity, and each task's load and work on the first night.
	Graph  *dag.Graph
	Random *rand.Rand
	// Noise is the sigma of each task's work, and Growth the share that all work gains each night.
	Noise, Growth float64
	// Commands adds processor times, on as many cores as the capacity.
	Commands bool
	// Records holds all the nights so far.
	Records []history.Record

	night int
}

// Run adds a night for each number of workers, and returns the records of the last.
func (s *Site) Run(workers ...int) (night []history.Record) {
	g := s.Graph
	for _, number := range workers {
		work := make([]float64, g.Len())
		for v := range work {
			work[v] = g.Duration(int32(v)) * math.Pow(1+s.Growth, float64(s.night)) * math.Exp(s.Noise*s.Random.NormFloat64())
		}
		duration := func(v int32) float64 { return work[v] }
		t := dispatch.Simulate(g, dispatch.Plan{Order: dispatch.ByCriticalPath(g, g.Duration), Workers: number}, duration)
		name := time.Date(2026, time.January, 1+s.night, 2, 0, 0, 0, time.UTC).Format(time.RFC3339)
		for _, v := range t.Order {
			r := history.Record{Version: history.Version, Run: name, Task: g.ID(v), Status: history.Done, Workers: number, Worker: t.Worker[v], Start: t.Start[v], Seconds: t.End[v] - t.Start[v]}
			if s.Commands {
				r.CPUSeconds, r.Cores = new(work[v]*max(g.Load(v), 0.002)), int(g.Capacity())
			}
			s.Records = append(s.Records, r)
		}
		s.night++
	}
	return s.Records[len(s.Records)-g.Len():]
}

// Save writes the records as a history.
func (s *Site) Save(path string) error {
	var text bytes.Buffer
	for _, r := range s.Records {
		if err := jsondoc.WriteLine(&text, r); err != nil {
			return err
		}
	}
	return os.WriteFile(path, text.Bytes(), 0o600)
}

// Makespan returns the length of a night without noise.
func Makespan(g *dag.Graph, workers int) (length float64) {
	for _, end := range dispatch.Simulate(g, dispatch.Plan{Order: dispatch.ByCriticalPath(g, g.Duration), Workers: workers}, g.Duration).End {
		length = max(length, end)
	}
	return length
}
