package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/search"
)

// plainAnneal is a yardstick for graphs that have no reference value: textbook
// annealing on one core, which slides one task at a time and prices each move
// incrementally.
func plainAnneal(run *search.Run, p *dag.Problem) dag.Order {
	s := &slider{Problem: p, order: p.Topological(), growth: slices.Clone(p.Weight)}
	s.last = p.LastReaders(s.order)
	for u, last := range s.last {
		s.growth[last] -= p.Weight[u]
	}
	random, n := run.Rand(), p.Len()
	unit := stat.Mean(p.Weight, nil) * stat.Mean(p.Duration, nil)
	hot, cold := unit*float64(n)/10, unit/100
	best, lowest := slices.Clone(s.order), 0.0
	for cost := 0.0; run.Going(); {
		temperature := hot * math.Pow(cold/hot, run.Used())
		for range 1000 {
			from, step, change := random.IntN(n), 2*random.IntN(2)-1, 0.0
			at := from
			for left := int(math.Pow(float64(n), random.Float64())); left > 0 && s.canSwap(min(at, at+step)); left-- {
				change += s.swap(min(at, at+step))
				at += step
			}
			if change <= temperature*random.ExpFloat64() {
				cost += change
				continue
			}
			for ; at != from; at -= step {
				s.swap(min(at, at-step))
			}
		}
		if cost < lowest {
			best, lowest = append(best[:0], s.order...), cost
		}
	}
	return best
}

type slider struct {
	*dag.Problem
	order  dag.Order
	last   []int32
	growth []float64 // the change in live weight at each task
}

func (s *slider) canSwap(k int) bool {
	return k >= 0 && k+1 < len(s.order) && !slices.Contains(s.Needs(s.order[k+1]), s.order[k])
}

// swap exchanges the tasks at k and k+1 and returns the change in cost.
func (s *slider) swap(k int) float64 {
	a, b := s.order[k], s.order[k+1]
	before := s.Duration[b] * s.growth[a]
	for _, u := range s.Needs(a) {
		if s.last[u] == b {
			s.last[u] = a
			s.growth[a] -= s.Weight[u]
			s.growth[b] += s.Weight[u]
		}
	}
	s.order[k], s.order[k+1] = b, a
	return s.Duration[a]*s.growth[b] - before
}
