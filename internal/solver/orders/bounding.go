package orders

import (
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/search"
)

// Bounding returns a solver that does no search, and proves a bound with the start's help.
func Bounding(bound func(run *search.Run, p *dag.Problem, start dag.Order) float64) Solver {
	return WithoutTwins(func(run *search.Run, p *dag.Problem, start dag.Order) Result {
		result := Result{Schedule: start, Value: p.Cost(start), Stop: search.Done}
		result.Prove(bound(run, p, start))
		return result
	})
}
