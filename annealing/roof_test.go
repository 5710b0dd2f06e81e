package annealing

import (
	"math"
	"testing"

	"github.com/ordo/ordo/internal/dagtest"
)

func TestRoofFollowsTheDefinitionOfHeld(t *testing.T) {
	dagtest.Each(t, 40, 150, func(c dagtest.Case) {
		run, start := c.Run(1e9), c.Topological()
		a := newAnnealer(run, newNetwork(c.Problem), start)
		scale := c.Peak(start)
		a.roof = newRoof(a.chain, c.Under(0.713*scale))
		a.roof.price = 3
		a.reset(start)
		for range 3 {
			a.step(run, a.typicalChange())
			tracked, excess := 0.0, 0.0
			for _, block := range a.roof.blocks {
				tracked += block
			}
			for _, held := range c.Graph.Held(a.order) {
				excess += a.roof.excess(held)
			}
			if math.Abs(tracked-excess) > 1e-9*scale || math.Abs(a.roof.peak()-c.Peak(a.order)) > 1e-9*scale {
				t.Errorf("excess %v and peak %v, want %v and %v", tracked, a.roof.peak(), excess, c.Peak(a.order))
			}
		}
	})
}
