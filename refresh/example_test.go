package refresh_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/refresh"
	"github.com/ordo/ordo/search"
	"github.com/ordo/ordo/warehouse"
)

func ExampleSimulate() {
	instance, err := instances.Builtin("two-priorities:tables=6,tracks=2,horizon=1000")
	if err != nil {
		log.Fatal(err)
	}
	tables := instance.(*warehouse.Warehouse)
	run := search.Start(context.Background(), search.Settings{Seed: 1, Iterations: 100_000})
	result, err := refresh.Simulate(run, tables, refresh.Config{Rule: refresh.MaxBenefit})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("relative lateness %.2f\n", tables.RelativeLateness(result.Value))
	// Output: relative lateness 1.21
}

func ExampleAuto() {
	instance, err := instances.Builtin("two-priorities:tables=6,tracks=2,horizon=1000")
	if err != nil {
		log.Fatal(err)
	}
	tables := instance.(*warehouse.Warehouse)
	run := search.Start(context.Background(), search.Settings{Seed: 1, Iterations: 500_000})
	result, deployable := refresh.Auto(run, tables)
	fmt.Println("foresight beats the best configuration:", result.Value < deployable.Staleness)
	// Output: foresight beats the best configuration: true
}
