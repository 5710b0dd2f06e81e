package knapsack_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ordo/ordo/heuristics"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/jobs"
	"github.com/ordo/ordo/knapsack"
	"github.com/ordo/ordo/search"
)

func ExampleExact() {
	instance, err := instances.Builtin("pigmix:jobs=12")
	if err != nil {
		log.Fatal(err)
	}
	set := instance.(*jobs.Set)
	problem := set.Problem()
	run := search.Start(context.Background(), search.Settings{Seed: 1, Iterations: 5_000_000})
	start := heuristics.NoSharing(run, problem, heuristics.Earliest)
	result := knapsack.Exact(run, problem, start.Schedule)
	fmt.Println(start.Value, "->", result.Value, "points", result.Stop)
	// Output: 518 -> 848 points proved
}
