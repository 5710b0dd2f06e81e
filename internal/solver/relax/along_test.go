package relax

import (
	"testing"

	"github.com/ordo/ordo/annealing"
	"github.com/ordo/ordo/instances/generate"
	"github.com/ordo/ordo/internal/testkit/dagtest"
	"github.com/ordo/ordo/search"
)

func TestAlongHolds(t *testing.T) {
	dagtest.Each(t, 500, 13, func(c dagtest.Case) {
		limit := []int64{10, 150, 800}[c.Seed%3]
		if bound, optimum := Along(c.Run(limit), c.Problem, c.Topological()), dagtest.Optimum(c.Problem); !search.Meets(optimum, bound) {
			t.Errorf("the bound %v is above the optimum %v", bound, optimum)
		}
	})
}

func TestAlongSharesWeightsOnlyWhereThatPays(t *testing.T) {
	const iterations = 600_000
	for sharedTables, leastGain := range map[int]float64{0: 0.9, 12: 1.05} {
		c := dagtest.Generated(t, generate.Views{Tasks: 900, Area: 50, Reach: 4, Shared: sharedTables, Seed: 3}.Generate)
		good := annealing.Order(c.Run(iterations), c.Problem, c.Topological())
		areas, profile := inAreas(c.Run(iterations), c.Problem, good.Schedule), profileBound(c.Run(iterations/4), c.Problem)
		bound := Along(c.Run(iterations), c.Problem, good.Schedule)
		if bound < leastGain*max(areas, profile) || bound > good.Value {
			t.Errorf("with %d shared tables the bound is %v for %v; areas give %v and the profile %v", sharedTables, bound, good.Value, areas, profile)
		}
	}
}
