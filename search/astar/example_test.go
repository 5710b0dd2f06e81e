package astar_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/heuristics"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/search"
	"github.com/ordo/ordo/search/astar"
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
	result := astar.Order(run, problem, start)
	fmt.Println(problem.Cost(start), "->", result.Value, result.Stop)
	// Output: 190 -> 108 proved
}

func ExamplePeak() {
	instance, err := instances.Builtin("pipelines:chains=5,huge=100")
	if err != nil {
		log.Fatal(err)
	}
	graph := instance.(*dag.Graph)
	problem, err := graph.Problem(dag.WTMB)
	if err != nil {
		log.Fatal(err)
	}
	run := search.Start(context.Background(), search.Settings{Seed: 1, Iterations: 200_000})
	start := heuristics.Baseline(run, problem).Schedule
	result := astar.Peak(run, problem, start, 0)
	fmt.Println(problem.Peak(start), "->", result.Value, result.Stop)
	// Output: 501 -> 101 proved
}
