package dispatch

import (
	"math"
	"slices"
	"strings"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/numeric/bitset"
	"github.com/ordo/ordo/internal/numeric/chains"
	"github.com/ordo/ordo/internal/numeric/queue"
)

// Each of these rules returns a valid order.

// ByCriticalPath ranks first the task that begins the longest chain.
func ByCriticalPath(g *dag.Graph, duration func(int32) float64) dag.Order {
	order := g.Topological()
	tail := chains.Tails(g, order, duration, chains.None)
	return queue.Sorted(order, func(v int32) float64 { return -tail[v] })
}

// ByUrgency ranks tasks by their latest start that meets all deadlines, and the rest by the critical path.
func ByUrgency(g *dag.Graph, duration func(int32) float64) dag.Order {
	order := ByCriticalPath(g, duration)
	if !g.CanBeLate() {
		return order
	}
	urgency := chains.Tails(g, order, g.Duration, func(v int32) float64 {
		if due, _ := g.Deadline(v); g.Priority(v) > 0 {
			return -due
		}
		return math.Inf(-1)
	})
	return queue.Sorted(order, func(v int32) float64 { return -urgency[v] })
}

// ByDownstream ranks first the task with most descendants, as Airflow's default weights do.
// Beyond the size of any DAG there, it falls back on depth.
func ByDownstream(g *dag.Graph) dag.Order {
	const mostCounted = 30_000
	order := ByDepth(g)
	if g.Len() > mostCounted {
		return order
	}
	backwards := slices.Clone(order)
	slices.Reverse(backwards)
	descendants := bitset.Ancestors(backwards, g.Readers)
	return queue.Sorted(order, func(v int32) float64 { return -float64(descendants[v].Len()) })
}

// DueFirst puts the tasks that can be late, with their ancestors, ahead of the rest
// of an order: by deadline, and then by Smith's rule.
func DueFirst(g *dag.Graph, rest dag.Order) dag.Order {
	due := slices.DeleteFunc(slices.Clone(rest), func(v int32) bool { return g.Priority(v) == 0 })
	due = queue.Sorted(due, func(v int32) float64 { return g.Duration(v) / g.Priority(v) })
	due = queue.Sorted(due, func(v int32) float64 { deadline, _ := g.Deadline(v); return deadline })
	d := g.NewDemand()
	for _, v := range slices.Concat(due, rest) {
		d.Run(v)
	}
	return d.Order
}

// ByDepth ranks tasks by the longest chain of needs before them, and then by id.
func ByDepth(g *dag.Graph) dag.Order {
	type ranked struct {
		depth, task int32
		id          string
	}
	tasks := make([]ranked, g.Len())
	for v, depth := range g.Depths() {
		tasks[v] = ranked{depth, int32(v), g.ID(int32(v))}
	}
	slices.SortFunc(tasks, func(a, b ranked) int {
		if a.depth != b.depth {
			return int(a.depth - b.depth)
		}
		return strings.Compare(a.id, b.id)
	})
	order := make(dag.Order, len(tasks))
	for k, t := range tasks {
		order[k] = t.task
	}
	return order
}
