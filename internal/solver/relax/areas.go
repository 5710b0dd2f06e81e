package relax

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/search"
)

// Pairs is pairBound for the whole problem if the run affords that, and otherwise for the areas of an order.
func Pairs(run *search.Run, p *dag.Problem, order dag.Order) float64 {
	if affordsPairs(run, p) {
		return pairBound(run, p)
	}
	return inAreas(run, p, order)
}

// inAreas is areaBound with the largest areas whose flows the run will see to their end.
func inAreas(run *search.Run, p *dag.Problem, order dag.Order) float64 {
	// An area's neighbours make it larger, and a flow passes over each arc many times.
	const iterationsPerSecond, iterationsPerArc, smallest, largest = 1.2e6, 2, 20, 800
	size := run.Affords(iterationsPerSecond) / iterationsPerArc / float64(p.Len()+2*p.Edges())
	if size < smallest {
		return p.Floor()
	}
	return areaBound(run, p, order, int(min(size, largest)))
}

// areaBound cuts an order into areas of up to some size, and adds their bounds. Each area pays for the
// steps of its own tasks, no matter whose outputs are live then, so nothing is counted twice.
func areaBound(run *search.Run, p *dag.Problem, order dag.Order, size int) float64 {
	areas := cutIntoAreas(p, order, size)
	bounds, position := make([]float64, len(areas)), order.Positions()
	run.Parallel(run.Width(), func(lane int, part *search.Run) {
		for i := lane; i < len(areas); i += run.Width() {
			area := withNeighbours(p, areas[i], position)
			bounds[i] = max(area.Floor(), pairBound(part.Within(run.Memory()/int64(run.Width())), area))
		}
	})
	return floats.Sum(bounds)
}

// cutIntoAreas cuts where least is live, between half and the whole of a size after the last cut.
func cutIntoAreas(p *dag.Problem, order dag.Order, size int) (areas []dag.Order) {
	live, position := make([]float64, len(order)+1), order.Positions()
	for u, last := range p.LastReaders(order) {
		live[position[u]+1] += p.Weight[u]
		live[position[last]+1] -= p.Weight[u]
	}
	for i := range order {
		live[i+1] += live[i]
	}
	for len(order) > size {
		window := live[size/2+1 : size+1]
		cut := size/2 + 1 + slices.Index(window, slices.Min(window))
		areas, order, live = append(areas, order[:cut]), order[cut:], live[cut:]
	}
	return append(areas, order)
}

// withNeighbours returns the problem of an area's tasks. Their needs and readers outside it take no time.
func withNeighbours(p *dag.Problem, area dag.Order, position []int32) *dag.Problem {
	isInside := func(v int32) bool {
		return position[v] >= position[area[0]] && position[v] <= position[area[len(area)-1]]
	}
	tasks := slices.Clone(area)
	for _, v := range area {
		tasks = append(append(tasks, p.Needs(v)...), p.Readers(v)...)
	}
	slices.SortFunc(tasks, func(a, b int32) int { return int(position[a] - position[b]) })
	var b dag.Builder
	number := map[int32]int32{}
	for _, v := range slices.Compact(tasks) {
		var needs []int32
		for _, u := range p.Needs(v) {
			if k, isKept := number[u]; isKept {
				needs = append(needs, k)
			}
		}
		duration := 0.0
		if isInside(v) {
			duration = p.Duration[v]
		}
		number[v] = b.Add(p.Weight[v], duration, needs)
	}
	return b.Problem()
}
