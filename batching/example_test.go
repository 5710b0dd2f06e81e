package batching_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ordo/ordo/batching"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/scans"
	"github.com/ordo/ordo/search"
)

func ExampleLagrangian() {
	workload, err := scans.New(scans.Spec{Files: []scans.File{
		{ID: "clicks", ScanTime: 100, Rate: new(0.1)},
		{ID: "users", ScanTime: 4, Rate: new(0.1)},
	}})
	if err != nil {
		log.Fatal(err)
	}
	sizes, err := batching.Lagrangian(workload, batching.Relaxation1)
	if err != nil {
		log.Fatal(err)
	}
	for _, batch := range sizes {
		fmt.Printf("%s: %.1f jobs every %.0f\n", batch.File, batch.Size, batch.Period)
	}
	// Output:
	// clicks: 12.0 jobs every 120
	// users: 2.4 jobs every 24
}

func ExampleSimulate() {
	instance, err := instances.Builtin("scans:files=5,horizon=2000")
	if err != nil {
		log.Fatal(err)
	}
	workload := instance.(*scans.Workload)
	run := search.Start(context.Background(), search.Settings{Seed: 1, Iterations: 100_000})
	result := batching.Simulate(run, workload, batching.Policy{Rule: batching.Hybrid})
	fmt.Println(len(workload.Jobs()), "jobs in", len(result.Schedule), "batches")
	// Output: 2741 jobs in 462 batches
}

func ExampleCircular() {
	workload, err := scans.New(scans.Spec{
		Files:    []scans.File{{ID: "clicks", ScanTime: 100}},
		Arrivals: []scans.Arrival{{At: 0, File: "clicks"}, {At: 20, File: "clicks"}},
	})
	if err != nil {
		log.Fatal(err)
	}
	result, err := batching.Circular(workload)
	if err != nil {
		log.Fatal(err)
	}
	finish, _ := workload.ReplayRounds(result.Schedule)
	fmt.Println(finish)
	// Output: [100 120]
}

func ExampleAuto() {
	instance, err := instances.Builtin("scans:files=5,horizon=2000")
	if err != nil {
		log.Fatal(err)
	}
	workload := instance.(*scans.Workload)
	run := search.Start(context.Background(), search.Settings{Seed: 1, Iterations: 300_000})
	result := batching.Auto(run, workload, scans.AverageAbsolute)
	fmt.Println("foresight beats the best policy:", result.Value < result.OnlineValue)
	// Output: foresight beats the best policy: true
}
