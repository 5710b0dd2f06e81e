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
	d, nextReader := newDemand(p), make([]int32, p.Len())
	var recent []int32
	for first := range int32(p.Len()) {
		if len(p.Needs(first)) > 0 {
			continue
		}
		for recent = append(recent, d.run(first)...); len(recent) > 0; {
			u := recent[len(recent)-1]
			if readers := p.Readers(u); int(nextReader[u]) < len(readers) {
				recent = append(recent, d.run(readers[nextReader[u]])...)
				nextReader[u]++
			} else {
				recent = recent[:len(recent)-1]
			}
		}
	}
	return orders.Scored(run, p, d.order, search.Done)
}

// demand builds an order by asking for tasks.
type demand struct {
	*dag.Problem
	order    dag.Order
	finished []bool
	nextNeed []int32
	wanted   []int32
}

func newDemand(p *dag.Problem) *demand {
	return &demand{Problem: p, order: make(dag.Order, 0, p.Len()), finished: make([]bool, p.Len()), nextNeed: make([]int32, p.Len())}
}

// run appends a task, after its unfinished ancestors, and returns what it appended.
func (d *demand) run(task int32) []int32 {
	before := len(d.order)
	for d.wanted = append(d.wanted, task); len(d.wanted) > 0; {
		v := d.wanted[len(d.wanted)-1]
		if needs := d.Needs(v); int(d.nextNeed[v]) < len(needs) {
			d.wanted = append(d.wanted, needs[d.nextNeed[v]])
			d.nextNeed[v]++
			continue
		}
		if d.wanted = d.wanted[:len(d.wanted)-1]; !d.finished[v] {
			d.finished[v], d.order = true, append(d.order, v)
		}
	}
	return d.order[before:]
}
