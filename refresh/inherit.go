package refresh

import (
	"slices"

	"github.com/ordo/ordo/search"
	"github.com/ordo/ordo/warehouse"
)

// priorities returns what each table counts for when updates are ordered.
func priorities(run *search.Run, w *warehouse.Warehouse, s Settings) []float64 {
	priority, factor := make([]float64, w.Len()), 1.0
	if s.Inherit == InheritMaxPlus {
		factor = s.inheritFactor()
	}
	for _, u := range slices.Backward(w.Topological()) {
		priority[u] = w.Priority(u)
		for _, v := range w.Readers(u) {
			const highest = 1e100 // a long chain must not overflow
			if s.Inherit != InheritNone {
				priority[u] = max(priority[u], min(factor*priority[v], highest))
			}
		}
	}
	if s.Inherit == InheritSum {
		sumOverDependents(run, w, priority)
	}
	return priority
}

// sumOverDependents counts a table once, however many paths lead to it. That
// takes quadratic time at worst; at a limit, the remaining tables are left as they are.
func sumOverDependents(run *search.Run, w *warehouse.Warehouse, priority []float64) {
	seenFrom := make([]int32, w.Len())
	var stack []int32
	for first := int32(0); int(first) < w.Len() && run.Going(); first++ {
		priority[first] = 0
		for stack = append(stack, first); len(stack) > 0; {
			u := stack[len(stack)-1]
			stack, priority[first] = stack[:len(stack)-1], priority[first]+w.Priority(u)
			for _, v := range w.Readers(u) {
				if seenFrom[v] != first+1 {
					seenFrom[v], stack = first+1, append(stack, v)
				}
			}
		}
	}
}
