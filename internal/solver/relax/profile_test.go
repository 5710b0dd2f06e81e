package relax

import (
	"math"
	"slices"
	"testing"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances/generate"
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

func TestProfileTakesNoStepWithoutMemory(t *testing.T) {
	c := dagtest.Generated(t, generate.Random{Tasks: 40, Density: 2, Seed: 3}.Generate)
	if cramped, roomy := profileBound(c.Run(1<<40).Within(1000), c.Problem), profileBound(c.Run(1<<40), c.Problem); cramped != 0 || roomy == 0 {
		t.Errorf("the bound is %v in 1000 bytes, and %v with room", cramped, roomy)
	}
}

func TestEdgeUnderASpanIsItsLowest(t *testing.T) {
	var r region
	for i, weight := range []float64{9, 4, 2, 3, 8} {
		r.hull = append(r.hull, corner{cut: cut{time: 10 * float64(i), live: weight}})
	}
	for s, want := range map[span]int{{2, 8}: 0, {5, 15}: 1, {15, 35}: 2, {25, 38}: 2, {32, 50}: 3} {
		if k := r.edgeUnder(s); k != want {
			t.Errorf("the edge under %v is %d, not %d", s, k, want)
		}
	}
}

func TestAFlowCutShortSettlesNoEdge(t *testing.T) {
	c := dagtest.Generated(t, generate.Random{Tasks: 40, Density: 2, Seed: 3}.Generate)
	f, spent := newProfile(c.Problem), c.Run(1)
	spent.Spend(1)
	root := f.regions[0]
	if root.refine(spent, c.Problem, f.spans, 0); len(root.hull) != 2 || root.hull[0].settled {
		t.Errorf("the hull has %d corners, and its first edge is settled: %v", len(root.hull), root.hull[0].settled)
	}
}
