package parallel_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/parallel"
	"github.com/ordo/ordo/search"
)

func ExampleImprove() {
	instance, err := instances.Builtin("straggler:short=12,long=6")
	if err != nil {
		log.Fatal(err)
	}
	graph := instance.(*dag.Graph)
	run := search.Start(context.Background(), search.Settings{Seed: 1, Iterations: 10_000})
	result := parallel.Improve(run, graph, parallel.Goal{Workers: 3}, graph.Topological())
	fmt.Println("makespan", result.Value, result.Stop)
	// Output: makespan 6 proved
}

func ExampleCriticalPath() {
	instance, err := instances.Builtin("straggler:short=12,long=6")
	if err != nil {
		log.Fatal(err)
	}
	graph := instance.(*dag.Graph)
	queue, longestFirst := parallel.Queue(graph, 3), parallel.CriticalPath(graph, 3)
	fmt.Println(graph.ScoreTimetable(queue).Makespan, "->", graph.ScoreTimetable(longestFirst).Makespan)
	// Output: 10 -> 6
}
