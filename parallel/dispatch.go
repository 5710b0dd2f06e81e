package parallel

import (
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/solver/dispatch"
)

// Queue gives each free worker the ready task with the least depth, and then the
// first id. Like the other list schedulers, it keeps to pools, releases and the
// capacity, and takes O(E + V log V) time.
func Queue(g *dag.Graph, workers int) dag.Timetable { return InOrder(g, workers, dispatch.ByDepth(g)) }

// CriticalPath gives each free worker the ready task that begins the longest chain.
func CriticalPath(g *dag.Graph, workers int) dag.Timetable {
	return InOrder(g, workers, dispatch.ByCriticalPath(g, g.Duration))
}

// InOrder gives each free worker the ready task that comes first in an order.
func InOrder(g *dag.Graph, workers int, order dag.Order) dag.Timetable {
	return dispatch.Timetable(g, dispatch.Plan{Order: order, Workers: max(workers, 1)})
}
