package ordo

import (
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/orders"
	"github.com/ordo/ordo/portfolio"
	"github.com/ordo/ordo/search"
)

type graphModel struct {
	*dag.Graph
	minimizing
}

func (m graphModel) instance() Instance { return m.Graph }

func (m graphModel) objectives(Options) []string {
	first := m.DefaultObjective()
	others := slices.DeleteFunc([]dag.Objective{dag.TMB, dag.WTMB, dag.Residency}, func(o dag.Objective) bool { return o == first })
	return sameAs(slices.Insert(others, 0, first)...)
}

func (graphModel) suits(Algorithm, Options) error { return nil }

func (graphModel) baseline(o Options) Options {
	return Options{Algorithm: "baseline", Objective: o.Objective}
}

func (graphModel) fields() []string { return []string{"order"} }

func (m graphModel) replay(s Schedule) (Scores, []string) {
	order, violations := m.Resolve(s.Order)
	if violations != nil {
		return nil, violations
	}
	scores := m.Score(order)
	return Scores{
		string(dag.TMB): scores.TMB, string(dag.WTMB): scores.WTMB, string(dag.Residency): scores.Residency,
		string(dag.Peak): scores.Peak, string(dag.Makespan): scores.Makespan,
	}, nil
}

// buildsOrder adapts a solver that starts from nothing.
func buildsOrder(build func(*search.Run, *dag.Problem) orders.Result) solver {
	return func(run *search.Run, instance Instance, o Options) (outcome, error) {
		g := instance.(*dag.Graph)
		p, err := g.Problem(dag.Objective(o.Objective))
		if err != nil {
			return outcome{}, err
		}
		result := build(run, p)
		return outcomeOf(result, Schedule{Order: g.IDs(result.Schedule)}), nil
	}
}

// improvesOrder adapts a solver that starts from the caller's order, or from a quick one.
func improvesOrder(improve orders.Solver) solver {
	return func(run *search.Run, instance Instance, o Options) (outcome, error) {
		return buildsOrder(func(run *search.Run, p *dag.Problem) orders.Result {
			start := portfolio.Construct(run, p)
			if o.Start != nil {
				if given, _ := instance.(*dag.Graph).Resolve(o.Start.Order); p.Cost(given) <= start.Value {
					start.Schedule = given
				}
			}
			return improve(run, p, start.Schedule)
		})(run, instance, o)
	}
}
