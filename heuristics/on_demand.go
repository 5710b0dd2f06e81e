package heuristics

import (
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/orders"
	"github.com/ordo/ordo/search"
)

// OnDemand follows each output to its next reader, and first runs whatever else
// that reader needs, as make does. The newest output goes first. It takes
// O(V + E) time and no part of the run's budget.
func OnDemand(run *search.Run, p *dag.Problem) search.Result[dag.Order] {
	n := p.Len()
	order, finished := make(dag.Order, 0, n), make([]bool, n)
	nextNeed, nextReader := make([]int32, n), make([]int32, n)
	var wanted, recent []int32
	for _, first := range p.Topological() {
		for wanted = append(wanted, first); len(wanted) > 0 || len(recent) > 0; {
			if len(wanted) == 0 {
				u := recent[len(recent)-1]
				if readers := p.Readers(u); int(nextReader[u]) < len(readers) {
					wanted = append(wanted, readers[nextReader[u]])
					nextReader[u]++
				} else {
					recent = recent[:len(recent)-1]
				}
				continue
			}
			v := wanted[len(wanted)-1]
			if needs := p.Needs(v); int(nextNeed[v]) < len(needs) {
				wanted = append(wanted, needs[nextNeed[v]])
				nextNeed[v]++
				continue
			}
			wanted = wanted[:len(wanted)-1]
			if !finished[v] {
				finished[v] = true
				order, recent = append(order, v), append(recent, v)
			}
		}
	}
	return orders.Scored(run, p, order, search.Done)
}
