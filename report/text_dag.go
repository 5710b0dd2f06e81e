package report

import (
	"strconv"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/human"
)

func describeOrder(g *dag.Graph, solution *ordo.Solution) (string, error) {
	order, violations := g.Resolve(solution.Order)
	if violations != nil {
		return "", invalid(violations)
	}
	last, held := g.LastReaders(order), g.Held(order)
	table := human.NewTable(">step", "task", ">held", "lets go of")
	for k, v := range order {
		table.Add(strconv.Itoa(k+1), human.Name(g.ID(v)), human.Number(held[k]), human.Names(g.IDs(released(g, last, v))))
	}
	return table.String(), nil
}

// released returns the outputs that v is the last to read.
func released(g *dag.Graph, last []int32, v int32) (outputs []int32) {
	for _, u := range g.Needs(v) {
		if last[u] == v {
			outputs = append(outputs, u)
		}
	}
	return outputs
}
