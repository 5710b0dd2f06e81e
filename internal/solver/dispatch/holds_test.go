package dispatch

import (
	"testing"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/testkit/dagtest"
	"github.com/ordo/ordo/search"
)

func TestHoldsMakeDispatchAsGoodAsAnyOrderInTurn(t *testing.T) {
	for seed := range uint64(3000) {
		random := search.NewRand(seed)
		g := dagtest.Limited(random, 12)
		demand := g.NewDemand()
		for _, v := range random.Perm(g.Len()) {
			demand.Run(int32(v))
		}
		plan := Plan{Workers: 2 + random.IntN(3)}
		if seed%2 == 0 {
			plan.Ceiling = new(g.Score(demand.Order).Peak + float64(random.IntN(3)))
		} else if seed%4 == 1 {
			g, _ = g.WithCapacity(1)
		}
		planned := Timetable(g, InTurn(demand.Order, plan.Workers, plan.Ceiling))
		isNoLater := func(run dag.Timetable) bool {
			for v := range int32(g.Len()) {
				if g.Before(g.Finish(planned, v), run.End[v]) {
					return false
				}
			}
			return true
		}
		plan.Order = planned.Order
		if Hold(g, &plan, planned, isNoLater); !isNoLater(Simulate(g, plan, g.Duration)) {
			t.Fatalf("seed %d: the holds %v let a task end later", seed, plan.Holds(g))
		}
	}
}
