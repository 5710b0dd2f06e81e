package portfolio

import (
	"github.com/ordo/ordo/annealing"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/heuristics"
	"github.com/ordo/ordo/internal/orders"
	"github.com/ordo/ordo/search"
	"github.com/ordo/ordo/search/astar"
)

// Beyond mostGreedy tasks, the time for a further construction is better spent on search.
const mostGreedy = 50_000

// Construct returns the cheapest of the quick constructions.
func Construct(run *search.Run, p *dag.Problem) search.Result[dag.Order] {
	var quick [2]orders.Result
	run.Parallel(len(quick), func(i int, part *search.Run) {
		quick[i] = [...]func(*search.Run, *dag.Problem) orders.Result{heuristics.OnDemand, heuristics.Sweep}[i](part, p)
	})
	best := quick[0]
	best.Absorb(quick[1])
	if p.Len() <= mostGreedy {
		best.Absorb(heuristics.Greedy(run.Share(0.1), p))
	}
	return best
}

// ExactOrder is [astar.Order] from an annealed start.
func ExactOrder(run *search.Run, p *dag.Problem, start dag.Order) search.Result[dag.Order] {
	best := astar.Order(run.Share(0.02).AtMost(glanceMoves*4), p, start)
	if best.Stop != search.Proved {
		best.Absorb(annealing.Order(run.Share(0.1).AtMost(glanceMoves*int64(p.Len())), p, best.Schedule))
	}
	if best.Stop != search.Proved {
		best.Absorb(astar.Order(run, p, best.Schedule))
	}
	return best
}

// Order improves a valid order as far as the run allows, and returns early once
// it has a proof. The result always has a bound.
func Order(run *search.Run, p *dag.Problem, start dag.Order) search.Result[dag.Order] {
	return orders.ByComponent(run, p, start, connected)
}

const (
	// glanceMoves per task give the exact search a value to prune by.
	glanceMoves = 1000
	// Beyond provable tasks a proof is unlikely, so annealing gets nearly all the time.
	provable = 250
	// setsPerSecond keeps the quadratic preparation of a search to a small part of the time.
	setsPerSecond = 5e6
)

func connected(run *search.Run, p *dag.Problem, start dag.Order) orders.Result {
	best := orders.Result{Schedule: start, Value: p.Cost(start)}
	improve := func(part *search.Run, solve orders.Solver) {
		if best.Stop != search.Proved {
			best.Absorb(solve(part, p, best.Schedule))
		}
	}
	// Small and narrow graphs are proved before annealing has warmed up.
	if run.Affords(setsPerSecond) > float64(p.Len()*p.Len()) && p.Len() <= astar.MostTasks {
		improve(run.Share(0.02).AtMost(max(4096, 8*int64(p.Len()))), astar.Order)
	}
	if p.Len() <= provable {
		improve(run.Share(0.05).AtMost(glanceMoves*int64(p.Len())), annealing.Order)
		improve(run.Share(0.8), proveWhileAnnealing)
	}
	improve(run, annealing.Order)
	return best
}

func proveWhileAnnealing(run *search.Run, p *dag.Problem, start dag.Order) orders.Result {
	exact, annealed := proveBeside(run,
		func(part *search.Run) orders.Result { return astar.Order(part, p, start) },
		func(part *search.Run) orders.Result { return annealing.Order(part, p, start) })
	if exact.Stop != search.Proved {
		exact.Absorb(annealed)
	}
	return exact
}
