package ordo

import (
	"errors"
	"fmt"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/numeric/queue"
	"github.com/ordo/ordo/internal/numeric/sharing"
	"github.com/ordo/ordo/internal/solver/dispatch"
)

// pastRun is a real run, by the graph's numbers. A task that did not run takes no time.
type pastRun struct {
	*dag.Graph
	runs    []dag.PastTask
	order   dag.Order
	work    []float64 // what each task would have taken alone
	workers int
}

func newPastRun(instance Instance, runs []dag.PastTask) (*pastRun, error) {
	g, isGraph := instance.(*dag.Graph)
	if !isGraph {
		return nil, errors.New("a past run applies only to a graph")
	}
	p := &pastRun{Graph: g, runs: runs}
	start, took := make([]float64, g.Len()), make([]float64, g.Len())
	for _, run := range runs {
		v, err := g.Find(run.Task)
		if err != nil {
			return nil, fmt.Errorf("the past run %w", err)
		}
		if !check.IsTime(run.Start) || !check.IsTime(run.Duration) || run.Worker < 0 || run.Worker >= check.MostItems {
			return nil, fmt.Errorf("the past run has no proper start, duration or worker for %q", run.Task)
		}
		start[v], took[v], p.workers = run.Start, run.Duration, max(p.workers, run.Worker+1)
	}
	p.work = sharing.Work(g.Capacity(), g.Load, start, took)
	order := g.Topological()
	for _, v := range order {
		for _, u := range g.Needs(v) {
			if start[v] = max(start[v], start[u]); took[v] == 0 {
				start[v] = max(start[v], start[u]+took[u], g.Release(v))
			}
		}
	}
	p.order = queue.Sorted(order, func(v int32) float64 { return start[v] })
	return p, nil
}

// asStart makes the run's order, with the graph's own durations, the schedule to beat.
func (p *pastRun) asStart(o *Options) {
	if o.Workers == 0 && p.workers > 1 {
		o.Workers = p.workers
	}
	if o.Start = (&Solution{Schedule: Schedule{Order: p.IDs(p.order)}}); o.Workers > 1 {
		t := dispatch.Timetable(p.Graph, dispatch.Plan{Order: p.order, Workers: o.Workers})
		o.Start.Schedule = Schedule{Workers: o.Workers, Runs: p.Runs(t)}
	}
}

func (p *pastRun) beside(s *Solution) *dag.LastRun {
	last := &dag.LastRun{Runs: p.runs, Idle: make([]float64, p.workers)}
	for _, run := range p.runs {
		last.Makespan, last.Idle[run.Worker] = max(last.Makespan, run.Start+run.Duration), last.Idle[run.Worker]-run.Duration
	}
	for worker := range last.Idle {
		last.Idle[worker] = max(last.Idle[worker]+last.Makespan, 0)
	}
	plan, _ := dispatch.NewPlan(p.Graph, s.Order, s.Holds, s.Workers, s.MaxResident)
	last.Overhead = max(last.Makespan-p.makespan(dispatch.InTurn(p.order, max(p.workers, 1), nil)), 0)
	last.WithPlan = p.makespan(plan) + last.Overhead
	last.Saves = last.Makespan - last.WithPlan
	return last
}

// makespan returns that of a plan that meets this run's work, with no pause between tasks.
func (p *pastRun) makespan(plan dispatch.Plan) float64 {
	return p.ScoreTimes(dispatch.Simulate(p.Graph, plan, func(v int32) float64 { return p.work[v] })).Makespan
}
