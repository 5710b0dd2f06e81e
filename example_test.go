package ordo_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
)

func ExampleSolve() {
	graph, err := dag.New(dag.Spec{Tasks: []dag.Task{
		{ID: "orders", Size: new(900.0)},
		{ID: "regions", Size: new(2.0)},
		{ID: "daily", Size: new(4.0), Needs: []string{"orders", "regions"}},
		{ID: "weekly", Needs: []string{"daily"}},
		{ID: "refunds", Needs: []string{"orders"}},
	}})
	if err != nil {
		log.Fatal(err)
	}
	solution, err := ordo.Solve(context.Background(), graph, ordo.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(solution.Order, solution.Objective, solution.Value, solution.Status)
	// Output: [regions orders refunds daily weekly] wtmb 1810 optimal
}

func ExampleVerify() {
	graph, err := dag.New(dag.Spec{Tasks: []dag.Task{{ID: "orders"}, {ID: "daily", Needs: []string{"orders"}}}})
	if err != nil {
		log.Fatal(err)
	}
	verdict, err := ordo.Verify(graph, &ordo.Solution{Schedule: ordo.Schedule{Order: []string{"daily", "orders"}}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(verdict.Valid, verdict.Violations)
	// Output: false [task "daily" (step 1) runs before "orders" (step 2), which it needs]
}
