package dispatch

import (
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/numeric/precise"
)

// ceiling keeps a list scheduler under a cap on the size held, as the banker's
// algorithm does: a task may start only if the others could still run in a
// fallback order that fits. So the scheduler never gets stuck. A nil ceiling
// admits everything.
type ceiling struct {
	graph          *dag.Graph
	limit          float64
	fallback       dag.Order
	position, last []int32
	next           int           // the first step of the fallback that has not started
	steps          prefixMaxTree // what each of those steps would hold
	started        []bool
	read           []int32 // finished readers
	held           precise.Sum
}

// newCeiling needs a valid order that fits under the limit.
func newCeiling(g *dag.Graph, limit float64, fallback dag.Order) *ceiling {
	return &ceiling{
		graph: g, limit: limit, fallback: fallback, position: fallback.Positions(), last: g.LastReaders(fallback),
		steps: newPrefixMaxTree(g.Held(fallback)), started: make([]bool, g.Len()), read: make([]int32, g.Len()),
	}
}

func (c *ceiling) nextInFallback() (v int32, left bool) {
	if c.next == len(c.fallback) {
		return 0, false
	}
	return c.fallback[c.next], true
}

func (c *ceiling) hasRoom(v int32) bool {
	return c == nil || check.Within(max(c.held.Value(), c.steps.highest(c.position[v]))+c.graph.Size(v), c.limit)
}

func (c *ceiling) begin(v int32) {
	if c == nil {
		return
	}
	c.started[v], c.held = true, c.held.Plus(c.graph.Size(v))
	c.steps.raise(c.position[v], c.graph.Size(v))
	c.steps.drop(c.position[v])
	for c.next < len(c.fallback) && c.started[c.fallback[c.next]] {
		c.next++
	}
}

// finish lets go of the outputs that v was the last to read.
func (c *ceiling) finish(v int32) {
	if c == nil {
		return
	}
	for _, u := range c.graph.Needs(v) {
		if c.read[u]++; int(c.read[u]) == len(c.graph.Readers(u)) {
			c.release(u)
		}
	}
	if len(c.graph.Readers(v)) == 0 {
		c.release(v)
	}
}

func (c *ceiling) release(u int32) {
	c.held = c.held.Plus(-c.graph.Size(u))
	c.steps.raise(c.position[c.last[u]], -c.graph.Size(u))
}
