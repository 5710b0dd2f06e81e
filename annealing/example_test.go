package annealing_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/ordo/ordo/annealing"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/heuristics"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/jobs"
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
	result := annealing.Order(run, problem, start)
	fmt.Println(problem.Cost(start), "->", result.Value)
	// Output: 190 -> 108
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
	result := annealing.Peak(run, problem, start, 0)
	fmt.Println(problem.Peak(start), "->", result.Value)
	// Output: 501 -> 101
}

func ExampleBatches() {
	instance, err := instances.Builtin("pigmix:jobs=12")
	if err != nil {
		log.Fatal(err)
	}
	set := instance.(*jobs.Set)
	problem := set.Problem()
	run := search.Start(context.Background(), search.Settings{Seed: 1, Iterations: 500_000})
	start := heuristics.NoSharing(run, problem, heuristics.Earliest)
	result := annealing.Batches(run, problem, start.Schedule, math.Inf(1))
	fmt.Println(start.Value, "->", result.Value, "points")
	// Output: 518 -> 848 points
}

func ExampleLocalImprovement() {
	instance, err := instances.Builtin("pigmix:jobs=12")
	if err != nil {
		log.Fatal(err)
	}
	set := instance.(*jobs.Set)
	problem := set.Problem()
	run := search.Start(context.Background(), search.Settings{Seed: 1, Iterations: 5_000_000})
	start := heuristics.NoSharing(run, problem, heuristics.Earliest)
	result := annealing.LocalImprovement(run, problem, start.Schedule)
	fmt.Println(start.Value, "->", result.Value, "points")
	// Output: 518 -> 848 points
}

func ExampleJoinImprovement() {
	instance, err := instances.Builtin("pigmix:jobs=12")
	if err != nil {
		log.Fatal(err)
	}
	set := instance.(*jobs.Set)
	problem := set.Problem()
	run := search.Start(context.Background(), search.Settings{Seed: 1, Iterations: 5_000_000})
	start := heuristics.NoSharing(run, problem, heuristics.Earliest)
	result := annealing.JoinImprovement(run, problem, start.Schedule)
	fmt.Println(start.Value, "->", result.Value, "points")
	// Output: 518 -> 777 points
}
