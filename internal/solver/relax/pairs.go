package relax

import (
	"math"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/numeric/bitset"
	"github.com/ordo/ordo/internal/numeric/precise"
	"github.com/ordo/ordo/search"
)

// poset restates a problem as total weighted completion time. Each output is closed
// by an element that follows all its readers; its weight counts for the closing
// element's completion, and against its own.
type poset struct {
	before, after [][]int32 // covers only
	ancestors     []bitset.Set
	weight, time  []float64
}

func newPoset(p *dag.Problem) *poset {
	s := &poset{weight: make([]float64, p.Len()), time: slices.Clone(p.Duration), before: make([][]int32, p.Len())}
	order := p.Topological()
	ancestors := bitset.Ancestors(order, p.Needs)
	latest := func(tasks []int32) []int32 {
		return slices.DeleteFunc(slices.Clone(tasks), func(u int32) bool {
			return slices.ContainsFunc(tasks, func(v int32) bool { return ancestors[v].Has(u) })
		})
	}
	for u := range int32(p.Len()) {
		if s.before[u] = latest(p.Needs(u)); p.Weight[u] == 0 {
			continue
		}
		last := latest(p.Readers(u))
		closer := slices.IndexFunc(s.before[p.Len():], func(readers []int32) bool { return slices.Equal(readers, last) }) + p.Len()
		if len(last) == 1 {
			closer = int(last[0])
		} else if closer < p.Len() {
			closer = len(s.before)
			s.before, s.weight, s.time, order = append(s.before, last), append(s.weight, 0), append(s.time, 0), append(order, int32(closer))
		}
		s.weight[u] -= p.Weight[u]
		s.weight[closer] += p.Weight[u]
	}
	s.after = make([][]int32, len(s.before))
	for v, covers := range s.before {
		for _, u := range covers {
			s.after[u] = append(s.after[u], int32(v))
		}
	}
	s.ancestors = bitset.Ancestors(order, func(v int32) []int32 { return s.before[v] })
	return s
}

func (s *poset) isFree(i, j int32) bool {
	return i != j && !s.ancestors[i].Has(j) && !s.ancestors[j].Has(i)
}

const bytesPerArc, mostArcs, arcsPerIteration = 40, 12e6, 64

// arcsOf estimates the size of a problem's network.
func arcsOf(p *dag.Problem) int64 { return int64(p.Len()) * int64(p.Len()+2*p.Edges()) }

func affordsPairs(run *search.Run, p *dag.Problem) bool {
	const iterationsPerSecond = 2e4
	return float64(arcsOf(p)) <= min(mostArcs, float64(run.Memory()/bytesPerArc), (run.Affords(iterationsPerSecond)+1)*arcsPerIteration)
}

// pairBound solves the linear program of Chudak and Hochbaum (1999), which orders each
// pair of elements and keeps transitivity only along needs. That is a minimum closure,
// so any flow gives a bound. It is exact where the poset is series-parallel, or of dimension two.
func pairBound(run *search.Run, p *dag.Problem) (bound float64) {
	if !affordsPairs(run, p) || !run.Spend(arcsOf(p)/arcsPerIteration/2) {
		return 0
	}
	s := newPoset(p)
	n := int32(len(s.before))
	node := make([]int32, n*n) // of "i runs before j"
	var supply []float64
	magnitude := 0.0
	for i := range n {
		for j := range n {
			cost := s.time[i] * s.weight[j]
			if magnitude += math.Abs(cost); s.isFree(i, j) {
				node[i*n+j], supply = int32(len(supply)), append(supply, (s.time[j]*s.weight[i]-cost)/2)
				bound += cost/2 - max(supply[len(supply)-1], 0)
			} else if !s.ancestors[i].Has(j) {
				bound += cost
			}
		}
	}
	net := newNetwork(supply, run.Memory()/bytesPerArc, func(imply func(from, to int32)) {
		for k := range n {
			for _, i := range s.before[k] {
				for j := range n {
					if s.isFree(i, j) && s.isFree(k, j) {
						imply(node[k*n+j], node[i*n+j])
						imply(node[j*n+i], node[j*n+k])
					}
				}
			}
		}
	})
	if net == nil {
		return 0
	}
	return afterRounding(p, bound+net.maximumFlow(run), magnitude)
}

// afterRounding makes a bound safe that is a sum of terms of either sign. With whole numbers it is exact, and goes up to the next one.
func afterRounding(p *dag.Problem, bound, magnitude float64) float64 {
	if math.IsNaN(bound) || math.IsInf(magnitude, 1) {
		return 0
	}
	if precise.AreWhole(p.Weight) && precise.AreWhole(p.Duration) && magnitude < 1<<50 {
		return math.Ceil(bound)
	}
	return max(bound-1e-13*magnitude, 0)
}
