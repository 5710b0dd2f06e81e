package history

import (
	"maps"
	"math"
	"slices"
)

// Given is what a graph states of the machine. It overrides what the history shows.
type Given struct {
	Capacity float64
	Loads    map[string]float64
}

// Fit is what a history shows of a machine and its tasks.
type Fit struct {
	// Capacity is how many tasks run at full speed, or 0 if none is assumed.
	Capacity float64
	// The estimates are known to hold from Fewest to Most workers. Both are 0 if they hold on any number.
	Fewest, Most int

	tasks     map[string]int32
	estimates []*Estimate
}

// Estimate returns that of a task which has succeeded at least once.
func (f *Fit) Estimate(task string) (_ Estimate, ran bool) {
	if i, known := f.tasks[task]; known && f.estimates[i] != nil {
		return *f.estimates[i], true
	}
	return Estimate{}, false
}

// Fit finds the capacity, if the runs can tell it, and each task's work under it.
func (h *Runs) Fit(given Given) *Fit {
	f := &Fit{tasks: h.tasks}
	cores, measured := h.measureLoads()
	if cores == 0 {
		measured = nil
	}
	m := h.machine(cores, measured, given)
	if given.Capacity > 0 {
		m.capacity = given.Capacity
	} else if changes := h.comparisons(); cores == 0 {
		m = f.fromChanges(h, changes, m)
	} else if other := bestFit(changes, h.machine(0, nil, given)); isShown(changes, other) && 2*variation(changes, other) < variation(changes, m) {
		// The commands queue for something else than these cores, such as a database.
		m, measured = f.fromChanges(h, changes, other), nil
	}
	f.Capacity, f.estimates = m.capacity, h.estimates(m)
	if m.capacity > 0 && given.Capacity == 0 {
		h.keepTotal(f.estimates, m)
	}
	for task, load := range measured {
		f.estimates[task].Load = &load
	}
	return f
}

func (h *Runs) machine(capacity float64, measured map[int32]float64, given Given) machine {
	m := machine{capacity, slices.Repeat([]float64{1}, len(h.tasks))}
	for task, load := range measured {
		m.loads[task] = load
	}
	for id, load := range given.Loads {
		if task, ran := h.tasks[id]; ran {
			m.loads[task] = load
		}
	}
	return m
}

// fromChanges gives a machine the capacity that changes in the number of workers show, and notes where that holds.
func (f *Fit) fromChanges(h *Runs, changes []*comparison, m machine) machine {
	if m = bestFit(changes, m); isShown(changes, m) {
		if tried := slices.Sorted(maps.Keys(h.Paces())); !isPinned(changes, m) {
			f.Fewest, f.Most = tried[0], tried[len(tried)-1]
		}
		return m
	}
	for _, c := range changes {
		if c.slowdown(machine{1, m.loads}).isRuledOut() {
			f.Fewest, f.Most = 1, max(f.Most, c.many.workers)
		}
	}
	if runs := h.telling(); len(runs) > 0 && runs[len(runs)-1].workers > f.Most {
		f.Fewest, f.Most = runs[len(runs)-1].workers, runs[len(runs)-1].workers
	}
	return machine{}
}

// bestFit gives a machine the capacity under which work varies least, to a hundredth.
// It looks along a coarse grid first, since the variation can have several dips. Ties go to the larger.
func bestFit(changes []*comparison, m machine) machine {
	if changes == nil {
		return machine{}
	}
	const coarse, fine, tie = 1.15, 1.002, 1e-9
	most := 1.0
	for _, c := range changes {
		most = max(most, float64(min(c.many.workers, len(c.many.spans)))*slices.Max(m.loads))
	}
	least := math.Inf(1)
	try := func(capacity float64) {
		if v := variation(changes, machine{capacity, m.loads}); v < least-tie || v < least+tie && capacity > m.capacity {
			least, m.capacity = min(v, least), capacity
		}
	}
	for capacity := 1.0; capacity < most*coarse; capacity *= coarse {
		try(capacity)
	}
	for step := math.Sqrt(coarse); step > fine; step = math.Sqrt(step) {
		centre := m.capacity
		try(max(centre/step, 1))
		try(centre * step)
	}
	m.capacity = math.Round(m.capacity*100) / 100
	return m
}

func isShown(changes []*comparison, m machine) bool {
	return slices.ContainsFunc(changes, func(c *comparison) bool { return c.slowdown(m).isShown() })
}

// isPinned reports whether a much lower capacity is ruled out. If every run kept the machine
// full, the times show that, but hardly how fast a task would be alone.
func isPinned(changes []*comparison, m machine) bool {
	const lower, worse = 0.7, 1.5
	return slices.ContainsFunc(changes, func(c *comparison) bool { return c.few.workers == 1 }) ||
		variation(changes, machine{max(lower*m.capacity, 1), m.loads}) > worse*variation(changes, m)+instant
}
