package relax

import (
	"testing"

	"github.com/ordo/ordo/internal/testkit/dagtest"
	"github.com/ordo/ordo/search"
)

func TestPairBoundHoldsAndIsMostlyExact(t *testing.T) {
	cases, exact := 0, 0
	dagtest.Each(t, 2000, 12, func(c dagtest.Case) {
		optimum := dagtest.Optimum(c.Problem)
		for _, limit := range []int64{5, 40, 1 << 40} {
			bound := pairBound(c.Run(limit), c.Problem)
			if bound > optimum && !dagtest.Close(bound, optimum) {
				t.Errorf("the bound %v is above the optimum %v", bound, optimum)
			}
			if limit == 1<<40 {
				if cases++; dagtest.Close(bound, optimum) {
					exact++
				}
			}
		}
	})
	if exact < cases/2 {
		t.Errorf("exact in only %d of %d cases", exact, cases)
	}
}

func TestAreasNeverAddUpToMoreThanTheOptimum(t *testing.T) {
	raised := 0
	dagtest.Each(t, 1500, 12, func(c dagtest.Case) {
		bound, optimum := areaBound(c.Run(1<<40), c.Problem, c.Topological(), 2+int(c.Seed%6)), dagtest.Optimum(c.Problem)
		if !search.Meets(optimum, bound) || !search.Meets(bound, c.Floor()) {
			t.Errorf("the bound %v is not between the floor %v and the optimum %v", bound, c.Floor(), optimum)
		}
		if c.Len() > 7 && bound > c.Floor()*1.01 {
			raised++
		}
	})
	if raised < 100 {
		t.Errorf("areas raised only %d bounds", raised)
	}
}
