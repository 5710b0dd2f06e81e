package report

import (
	"strconv"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/human"
)

func describeOrder(g *dag.Graph, solution *ordo.Solution) (string, error) {
	p, err := newPlan(g, solution, Script{})
	table := human.NewTable(">step", "task", ">held", "lets go of")
	for k, s := range p.steps {
		table.Add(strconv.Itoa(k+1), human.Name(g.ID(s.task)), human.Number(s.held), human.Names(g.IDs(s.releases)))
	}
	return table.String(), err
}
