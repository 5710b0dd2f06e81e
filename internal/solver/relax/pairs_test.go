package relax

import (
	"testing"

	"github.com/ordo/ordo/dag"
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

func chainOf(weights ...float64) *dag.Problem {
	var b dag.Builder
	var needs []int32
	for _, weight := range weights {
		needs = []int32{b.Add(weight, 1, needs)}
	}
	return b.Problem()
}

func TestAreasEndWhereLeastIsLive(t *testing.T) {
	p := chainOf(5, 5, 5, 9, 1, 5, 5, 5)
	if areas := cutIntoAreas(p, dag.Identity(p.Len()), 6); len(areas) != 2 || len(areas[0]) != 5 {
		t.Errorf("the areas are %v", areas)
	}
}

func TestAreasFallBackOnTheFloor(t *testing.T) {
	p := chainOf(2, 3, 4)
	if bound := inAreas(dagtest.Case{}.Run(1), p, dag.Identity(p.Len())); bound != 5 {
		t.Errorf("the bound is %v", bound)
	}
}

func TestOnlyWholeCostsRoundABoundUp(t *testing.T) {
	if whole, broken := afterRounding(chainOf(2, 3, 4), 4.25, 10), afterRounding(chainOf(2, 2.5, 4), 4.25, 10); whole != 5 || broken >= 4.25 || broken < 4.24 {
		t.Errorf("4.25 becomes %v with whole weights, and %v without", whole, broken)
	}
}
