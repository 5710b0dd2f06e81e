package astar

import (
	"testing"

	"github.com/ordo/ordo/internal/solver/star"
	"github.com/ordo/ordo/internal/testkit/dagtest"
)

func TestSubsetsGiveTheOptimum(t *testing.T) {
	solved := 0
	dagtest.Each(t, 2000, 13, func(c dagtest.Case) {
		for _, part := range c.Components(c.Topological()) {
			if part.Len() == 1 || !star.Is(part.Problem) || !star.LoadsInNoTime(part.Problem) {
				continue
			}
			if result, ok := overSubsets(c.Run(1<<40), part.Problem); ok {
				if solved++; len(result.Schedule) != part.Len() || !dagtest.Close(result.Value, dagtest.Optimum(part.Problem)) {
					t.Errorf("%v for the optimum %v", result.Value, dagtest.Optimum(part.Problem))
				}
			}
		}
	})
	if solved < 100 {
		t.Errorf("only %d cases were solved", solved)
	}
}
