package portfolio_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/heuristics"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/jobs"
	"github.com/ordo/ordo/portfolio"
	"github.com/ordo/ordo/search"
)

func ExampleOrder() {
	instance, err := instances.Builtin("tpc-h-22q")
	if err != nil {
		log.Fatal(err)
	}
	graph := instance.(*dag.Graph)
	problem, err := graph.Problem(dag.TMB)
	if err != nil {
		log.Fatal(err)
	}
	run := search.Start(context.Background(), search.Settings{Seed: 1, Iterations: 5_000_000})
	start := graph.Topological()
	result := portfolio.Order(run, problem, start)
	fmt.Println(problem.Cost(start), "->", result.Value, result.Stop)
	// Output: 190 -> 108 proved
}

func ExampleBatches() {
	instance, err := instances.Builtin("pigmix:jobs=12")
	if err != nil {
		log.Fatal(err)
	}
	set := instance.(*jobs.Set)
	problem := set.Problem()
	run := search.Start(context.Background(), search.Settings{Seed: 1, Iterations: 5_000_000})
	start := heuristics.NoSharing(run, problem, heuristics.Earliest)
	result := portfolio.Batches(run, problem, start.Schedule)
	fmt.Println(start.Value, "->", result.Value, "points", result.Stop)
	// Output: 518 -> 848 points proved
}
