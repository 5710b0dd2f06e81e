package dispatch

import (
	"slices"

	"github.com/ordo/ordo/dag"
)

// Plan is what a dispatcher follows.
type Plan struct {
	// Order must be valid. It ranks the tasks.
	Order dag.Order
	// Workers is the most tasks that run at once.
	Workers int
	// Ceiling caps the size held, unless it is nil.
	Ceiling *float64
	// Fallback is a valid order that fits under the ceiling. It is nil if Order fits, as it must if tasks are held.
	Fallback dag.Order
	// Held marks the tasks that do not overtake: they start only once all before them have. It may be nil.
	Held []bool
	// Until gives each task a time before which it does not start. It may be nil.
	Until []float64
	// Backward lets time run from the end: a task waits for its readers, and releases do not count. It suits no ceiling.
	Backward bool
	// Begin is the time at which a simulation begins.
	Begin float64
	// Abandon, if set, is asked now and then whether a simulation should end without a result.
	Abandon func() bool
	// Real makes tasks hold their slots even if they are planned to take no time.
	Real bool
}

// Workers returns how many tasks may run at once. Where no number is stated, that is one, unless the graph has pools to limit them.
func Workers(g *dag.Graph, stated int) int {
	if stated == 0 && len(g.Pools()) > 0 {
		return max(g.Len(), 2)
	}
	return max(stated, 1)
}

// NewPlan returns the plan that a solution states, or what is wrong with it.
func NewPlan(g *dag.Graph, order []string, holds []dag.Hold, workers int, ceiling *float64) (p Plan, violations []string) {
	p = Plan{Workers: Workers(g, workers), Ceiling: ceiling}
	if p.Order, violations = g.Resolve(order); violations == nil {
		p.Held, p.Until, violations = g.ResolveHolds(holds)
	}
	return p, violations
}

// InTurn returns a plan in which no task overtakes. Given the order of any valid
// timetable, it starts every task no later than that does, if there is no capacity.
func InTurn(order dag.Order, workers int, ceiling *float64) Plan {
	return Plan{Order: order, Workers: workers, Ceiling: ceiling, Held: slices.Repeat([]bool{true}, len(order))}
}

// Holds returns a plan's holds, as a solution states them.
func (p Plan) Holds(g *dag.Graph) (holds []dag.Hold) {
	for _, v := range p.Order {
		hold := dag.Hold{Task: g.ID(v)}
		if p.Until != nil {
			hold.Until = p.Until[v]
		}
		if hold.Until > 0 || p.Held != nil && p.Held[v] {
			holds = append(holds, hold)
		}
	}
	return holds
}

func (p Plan) fallback() dag.Order {
	if p.Fallback != nil {
		return p.Fallback
	}
	return p.Order
}
