package report

import (
	"strconv"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/human"
)

func describeOrder(g *dag.Graph, solution *ordo.Solution) (string, error) {
	p, err := newPlan(g, solution, Script{})
	if err != nil || p.parallel() {
		return describeRuns(p), err
	}
	table := human.NewTable(">step", "task", ">held", "lets go of")
	for k, s := range p.steps {
		table.Add(strconv.Itoa(k+1), human.Name(g.ID(s.task)), human.Number(s.held), human.Names(g.IDs(s.releases)))
	}
	return table.String(), nil
}

func describeRuns(p plan) string {
	table := human.NewTable(">start", ">finish", ">worker", "task", ">held", "lets go of")
	for _, s := range p.steps {
		table.Add(human.Number(s.start), human.Number(s.finish), strconv.Itoa(s.worker), human.Name(p.ID(s.task)), human.Number(s.held), human.Names(p.IDs(s.releases)))
	}
	return table.String()
}
