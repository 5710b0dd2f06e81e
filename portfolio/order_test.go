package portfolio_test

import (
	"testing"

	"github.com/ordo/ordo/instances/generate"
	"github.com/ordo/ordo/internal/testkit/dagtest"
	"github.com/ordo/ordo/portfolio"
	"github.com/ordo/ordo/search"
)

func TestOrderProvesSmallGraphs(t *testing.T) {
	dagtest.Each(t, 300, 14, func(c dagtest.Case) {
		run := c.Run(50_000_000)
		result := portfolio.Order(run, c.Problem, portfolio.Construct(run, c.Problem)[0])
		c.Check(t, result)
		if optimum := dagtest.Optimum(c.Problem); result.Stop != search.Proved || !dagtest.Close(result.Value, optimum) {
			t.Errorf("stopped with %q at %v; the optimum is %v", result.Stop, result.Value, optimum)
		}
	})
}

func TestOrderHasATrueBoundWhenCutShort(t *testing.T) {
	dagtest.Each(t, 100, 14, func(c dagtest.Case) {
		result := portfolio.Order(c.Run(300), c.Problem, c.Topological())
		c.Check(t, result)
		c.CheckBound(t, result)
	})
}

func TestOrderBoundsWhatIsTooLargeToProve(t *testing.T) {
	c := dagtest.Generated(t, generate.Views{Tasks: 600, Area: 50, Reach: 4, Shared: 8, Seed: 3}.Generate)
	result := portfolio.Order(c.Run(1_000_000), c.Problem, c.Topological())
	if c.Check(t, result); *result.Bound < result.Value/3 || result.Stop == search.Proved {
		t.Errorf("stopped with %q at %v, with the bound %v", result.Stop, result.Value, *result.Bound)
	}
}
