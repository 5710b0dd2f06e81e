package relax

import (
	"testing"

	"github.com/ordo/ordo/annealing"
	"github.com/ordo/ordo/dag"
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

func TestAlongKeepsTheProfileWhereAreasAddLittle(t *testing.T) {
	c := dagtest.Generated(t, generate.Random{Tasks: 80, Density: 2, Seed: 3}.Generate)
	good := annealing.Order(c.Run(100_000), c.Problem, c.Topological())
	if bound, profile := Along(c.Run(1<<40), c.Problem, good.Schedule), profileBound(c.Run(1<<40), c.Problem); bound < 0.98*profile {
		t.Errorf("the bound is %v, and the profile alone gives %v", bound, profile)
	}
}

func TestOnlyShortLivedOutputsAreShared(t *testing.T) {
	var b dag.Builder
	table := b.Add(7, 1, nil)
	last := table
	for range 100 {
		last = b.Add(3, 1, []int32{last})
	}
	b.Add(1, 1, []int32{table, last})
	p := b.Problem()
	if weight := shortLived(p, dag.Identity(p.Len())); weight[table] != 0 || weight[last] != 3 {
		t.Errorf("the table shares %v, and the chain's last link %v", weight[table], weight[last])
	}
}
