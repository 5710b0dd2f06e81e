// Package orders holds what the solvers of precedence graphs share.
package orders

import (
	"cmp"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/search"
)

// Result is the outcome of a search for an order.
type Result = search.Result[dag.Order]

// Solver improves on a valid order, and never returns a worse one.
type Solver func(run *search.Run, p *dag.Problem, start dag.Order) Result

// Scored returns the order with its cost, and reports that to the run.
func Scored(run *search.Run, p *dag.Problem, order dag.Order, stop search.Stop) Result {
	cost := p.Cost(order)
	run.Report(cost)
	return Result{Schedule: order, Value: cost, Stop: stop}
}

// ByComponent solves each connected part on its own and joins the orders.
// Budget is shared by size. Small parts go first, since they tend to finish
// early and hand the rest of theirs on.
func ByComponent(run *search.Run, p *dag.Problem, start dag.Order, solve Solver) Result {
	components := p.Components(start)
	results := make([]Result, len(components))
	var open []int
	value, tasksLeft := 0.0, 0
	for i, c := range components {
		order := dag.Identity(c.Len())
		results[i] = Result{Schedule: order, Value: c.Cost(order)}
		value += results[i].Value
		if results[i].Prove(c.Floor()); results[i].Stop != search.Proved {
			open = append(open, i)
			tasksLeft += c.Len()
		}
	}
	run.Report(value)
	slices.SortStableFunc(open, func(a, b int) int { return cmp.Compare(components[a].Len(), components[b].Len()) })

	stop := search.Done
	for _, i := range open {
		if !run.Going() {
			stop = run.Stop()
			break
		}
		c, rest := components[i], value-results[i].Value
		share := run.Share(float64(c.Len()) / float64(tasksLeft)).Beside(rest)
		results[i].Absorb(solve(share, c.Problem, results[i].Schedule))
		if results[i].Stop != search.Proved {
			stop = results[i].Stop
		}
		value, tasksLeft = rest+results[i].Value, tasksLeft-c.Len()
	}

	order, bound := make(dag.Order, 0, p.Len()), 0.0
	for i, c := range components {
		for _, v := range results[i].Schedule {
			order = append(order, c.Tasks[v])
		}
		bound += *results[i].Bound
	}
	joined := Scored(run, p, order, stop)
	joined.Prove(bound)
	return joined
}
