package relax

import (
	"math"
	"slices"
	"testing"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/testkit/dagtest"
	"github.com/ordo/ordo/search"
)

func profileBound(run *search.Run, p *dag.Problem) float64 {
	f := newProfile(p)
	f.raise(run)
	return f.bound()
}

func everyCut(p *dag.Problem) (cuts []cut) {
	for set := range 1 << p.Len() {
		isDone := func(v int32) bool { return set>>v&1 == 1 }
		comesTooSoon := func(v int32) bool {
			return isDone(v) && slices.ContainsFunc(p.Needs(v), func(u int32) bool { return !isDone(u) })
		}
		if !slices.ContainsFunc(dag.Identity(p.Len()), comesTooSoon) {
			cuts = append(cuts, newCut(p, isDone))
		}
	}
	return cuts
}

func TestLightestCutAgainstBruteForce(t *testing.T) {
	dagtest.Each(t, 400, 9, func(c dagtest.Case) {
		cuts, random := everyCut(c.Problem), search.NewRand(c.Seed)
		first, last, reward := cuts[random.IntN(len(cuts))], cuts[len(cuts)-1], random.NormFloat64()
		least, scale := math.Inf(1), 1+math.Abs(reward)*last.time
		for _, other := range cuts {
			if !slices.ContainsFunc(dag.Identity(c.Len()), func(v int32) bool { return other.stages[v] < first.stages[v] }) {
				least = min(least, other.worth(reward))
			}
		}
		for _, weight := range c.Weight {
			scale += weight
		}
		found, bound := lightestCut(c.Run(1<<40), c.Problem, first, last, reward)
		if bound > least || found.worth(reward)-bound > 1e-8*scale {
			t.Errorf("found %v with the bound %v; the least is %v", found.worth(reward), bound, least)
		}
	})
}

// With steps of one length, the optimum is at least the sum of the lightest cuts after each number of them.
func TestProfileComesNearTheLightestCuts(t *testing.T) {
	sum, possible := 0.0, 0.0
	dagtest.Each(t, 60, 10, func(c dagtest.Case) {
		if c.Objective != dag.TMB || c.Len() == 0 {
			return
		}
		lightest := slices.Repeat([]float64{math.Inf(1)}, c.Len()+1)
		for _, other := range everyCut(c.Problem) {
			lightest[int(other.time)] = min(lightest[int(other.time)], other.live)
		}
		exact := 0.0
		for _, weight := range lightest {
			exact += weight
		}
		bound := profileBound(c.Run(1<<40), c.Problem)
		if sum, possible = sum+bound, possible+exact; bound > exact {
			t.Errorf("the bound %v is above the profile's %v", bound, exact)
		}
	})
	if sum < 0.97*possible {
		t.Errorf("the bounds add up to %v of %v", sum, possible)
	}
}

func TestProfileHolds(t *testing.T) {
	dagtest.Each(t, 500, 13, func(c dagtest.Case) {
		limit := []int64{3, 40, 300}[c.Seed%3]
		if bound, optimum := profileBound(c.Run(limit), c.Problem), dagtest.Optimum(c.Problem); !search.Meets(optimum, bound) {
			t.Errorf("the bound %v is above the optimum %v", bound, optimum)
		}
	})
}
