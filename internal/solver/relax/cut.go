package relax

import (
	"math"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/search"
)

// stage says what has become of a task's output.
type stage int8

const (
	unmade stage = iota
	live
	closed
)

// slack is the share of a sum's magnitude that is given up for its rounding.
const slack = 1e-9

// cut parts the tasks that some order has finished from the rest.
type cut struct {
	stages     []stage
	time, live float64
}

func newCut(p *dag.Problem, isDone func(int32) bool) cut {
	c := cut{stages: make([]stage, p.Len())}
	for u := range int32(p.Len()) {
		if !isDone(u) {
			continue
		}
		c.stages[u], c.time = closed, c.time+p.Duration[u]
		if slices.ContainsFunc(p.Readers(u), func(v int32) bool { return !isDone(v) }) {
			c.stages[u], c.live = live, c.live+p.Weight[u]
		}
	}
	return c
}

// worth is what is live, less a reward for the time that has passed.
func (c cut) worth(reward float64) float64 { return c.live - reward*c.time }

// lightestCut returns the cut of least worth between two, and a bound on that worth which holds even at a limit.
// It is a maximum closure: to finish a task takes its needs, and to close an output takes its readers.
func lightestCut(run *search.Run, p *dag.Problem, first, last cut, reward float64) (_ cut, bound float64) {
	const none = -1
	finishing, closing := slices.Repeat([]int32{none}, p.Len()), slices.Repeat([]int32{none}, p.Len())
	var gains []float64
	magnitude := first.live + math.Abs(reward)*last.time
	for u, weight := range p.Weight {
		if first.stages[u] == unmade && last.stages[u] != unmade {
			finishing[u], gains = int32(len(gains)), append(gains, reward*p.Duration[u]-weight)
		}
		if first.stages[u] != closed && last.stages[u] == closed && weight > 0 {
			closing[u], gains = int32(len(gains)), append(gains, weight)
		}
		magnitude += weight
	}
	net := newNetwork(gains, math.MaxInt32, func(imply func(from, to int32)) {
		for v, node := range finishing {
			for _, u := range p.Needs(int32(v)) {
				if node != none && finishing[u] != none {
					imply(node, finishing[u])
				}
				if node != none && closing[u] != none {
					imply(closing[u], node)
				}
			}
		}
	})
	net.maximumFlow(run)
	bound = first.worth(reward) - slack*magnitude
	for _, excess := range net.excess {
		bound -= max(excess, 0)
	}
	return newCut(p, func(v int32) bool {
		return first.stages[v] != unmade || finishing[v] != none && net.isCutOff(finishing[v])
	}), bound
}
