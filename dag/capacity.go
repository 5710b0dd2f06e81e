package dag

import (
	"fmt"
	"math"

	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/numeric/sharing"
)

// WorkerRange holds the numbers of workers from Fewest to Most.
type WorkerRange struct {
	Fewest int `json:"fewest"`
	Most   int `json:"most"`
}

func checkMachine(capacity float64, measured WorkerRange) error {
	if capacity != 0 && !(capacity >= 1 && check.IsQuantity(capacity)) {
		return &check.Error{Field: "capacity", Err: fmt.Errorf("the capacity is %v; it must be a number of at least 1", capacity)}
	}
	if measured != (WorkerRange{}) && (measured.Fewest < 1 || measured.Most < measured.Fewest) {
		return &check.Error{Field: "measured_workers", Err: fmt.Errorf("the measured workers are %d to %d; they must rise from 1 or more", measured.Fewest, measured.Most)}
	}
	return nil
}

// Capacity returns how many tasks the workers' machine runs at full speed, or 0 if tasks never slow each other.
// While the loads of the running tasks add up to L above it, each that has a load advances at capacity / L of its speed.
func (g *Graph) Capacity() float64 { return g.capacity }

// WithCapacity returns the same graph on another machine.
func (g *Graph) WithCapacity(capacity float64) (*Graph, error) {
	if err := checkMachine(capacity, g.measured); err != nil {
		return nil, err
	}
	other := *g
	other.capacity = capacity
	return &other, nil
}

// Load returns what v takes of the capacity while it runs, but never more than all of it.
func (g *Graph) Load(v int32) float64 {
	load, given := g.limits.load.at(v)
	if !given {
		return 1
	}
	if g.capacity > 0 {
		return min(load, g.capacity)
	}
	return load
}

// Measured returns the numbers of workers on which the durations are known to hold. It is zero
// unless they come from real runs that could not tell a capacity, or that never left the machine any room.
func (g *Graph) Measured() WorkerRange { return g.measured }

// ends returns the finishes that follow from the starts of tasks in an order, or nil without a capacity.
func (g *Graph) ends(order Order, start []float64) []float64 {
	if g.capacity == 0 {
		return nil
	}
	end, machine := make([]float64, g.Len()), sharing.New(g.capacity, g.Load)
	finishBy := func(now float64) {
		for machine.Running() > 0 && !g.Before(now, machine.NextEnd()) {
			v, at := machine.Finish()
			end[v] = at
		}
	}
	for k, v := range order {
		finishBy(start[v])
		machine.Start(v, int32(k), start[v], g.duration[v])
	}
	finishBy(math.Inf(1))
	return end
}

// checkFinishes holds the finishes that runs state against those that follow from their starts.
func (g *Graph) checkFinishes(runs []Run, listed Timetable, violations *check.Violations) {
	const tolerance = 1e-9
	for k, run := range runs {
		if finish := g.Finish(listed, listed.Order[k]); run.Finish != nil && !(math.Abs(*run.Finish-finish) <= tolerance*finish) {
			violations.Addf("task %q is said to finish at %v, but from the starts it finishes at %v", run.Task, *run.Finish, finish)
		}
	}
}
