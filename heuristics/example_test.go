package heuristics_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/heuristics"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/jobs"
	"github.com/ordo/ordo/search"
)

func ExampleBaseline() {
	instance, err := instances.Builtin("running")
	if err != nil {
		log.Fatal(err)
	}
	graph := instance.(*dag.Graph)
	problem, err := graph.Problem(dag.TMB)
	if err != nil {
		log.Fatal(err)
	}
	run := search.Start(context.Background(), search.Settings{Seed: 1, Iterations: 10_000})
	result := heuristics.Baseline(run, problem)
	fmt.Println(graph.IDs(result.Schedule), result.Value)
	// Output: [a e c b d f] 9
}

func ExampleGreedy() {
	instance, err := instances.Builtin("running")
	if err != nil {
		log.Fatal(err)
	}
	graph := instance.(*dag.Graph)
	problem, err := graph.Problem(dag.TMB)
	if err != nil {
		log.Fatal(err)
	}
	run := search.Start(context.Background(), search.Settings{Seed: 1, Iterations: 10_000})
	result := heuristics.Greedy(run, problem)
	fmt.Println(graph.IDs(result.Schedule), result.Value)
	// Output: [a b c f e d] 6
}

func ExampleDeepestFirst() {
	instance, err := instances.Builtin("running")
	if err != nil {
		log.Fatal(err)
	}
	graph := instance.(*dag.Graph)
	problem, err := graph.Problem(dag.TMB)
	if err != nil {
		log.Fatal(err)
	}
	run := search.Start(context.Background(), search.Settings{Seed: 1, Iterations: 10_000})
	result := heuristics.DeepestFirst(run, problem)
	fmt.Println(graph.IDs(result.Schedule), result.Value)
	// Output: [a b c f e d] 6
}

func ExampleNoSharing() {
	instance, err := instances.Builtin("pigmix:jobs=12")
	if err != nil {
		log.Fatal(err)
	}
	set := instance.(*jobs.Set)
	problem := set.Problem()
	run := search.Start(context.Background(), search.Settings{Seed: 1, Iterations: 10_000})
	result := heuristics.NoSharing(run, problem, heuristics.Earliest)
	fmt.Println(result.Value, "points from", len(result.Schedule), "batches")
	// Output: 518 points from 12 batches
}

func ExampleGreedyBatches() {
	instance, err := instances.Builtin("pigmix:jobs=12")
	if err != nil {
		log.Fatal(err)
	}
	set := instance.(*jobs.Set)
	problem := set.Problem()
	run := search.Start(context.Background(), search.Settings{Seed: 1, Iterations: 10_000})
	result := heuristics.GreedyBatches(run, problem, heuristics.Earliest)
	fmt.Println(result.Value, "points from", len(result.Schedule), "batches")
	// Output: 726 points from 5 batches
}
