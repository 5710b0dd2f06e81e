package astar

import (
	"math"
	"math/bits"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/numeric/precise"
	"github.com/ordo/ordo/internal/solver/orders"
	"github.com/ordo/ordo/internal/solver/star"
	"github.com/ordo/ordo/search"
)

// overSubsets solves a two-level problem whose tables load in no time, by dynamic
// programming over every set of queries (Picard and Queyranne 1981). The number of
// tables does not matter. It declines if the queries are too many for the run.
func overSubsets(run *search.Run, p *dag.Problem) (_ orders.Result, solved bool) {
	const mostQueries, bytesPerSet, setsPerSecond = 25, 16, 4e6
	queries := star.Queries(p)
	if len(queries) > mostQueries || bytesPerSet<<len(queries) > run.Memory() || float64(int(1)<<len(queries)) > run.Affords(setsPerSecond) || !subtractsSafely(p) {
		return orders.Result{}, false
	}
	all := 1<<len(queries) - 1
	within := weightWithin(p, queries)
	least := make([]float64, all+1)
	last := func(set int) (cost float64, query int) {
		cost, begun := math.Inf(1), within[all]-within[all&^set]
		for rest := uint(set); rest != 0; rest &= rest - 1 {
			q := bits.TrailingZeros(rest)
			if c := least[set&^(1<<q)] + p.Duration[queries[q]]*(begun-within[set&^(1<<q)]); c < cost {
				cost, query = c, q
			}
		}
		return cost, query
	}
	for set := 1; set <= all; set++ {
		if least[set], _ = last(set); set%1024 == 0 && !run.Spend(1024) {
			return orders.Result{}, false
		}
	}
	var sequence []int32
	for set := all; set != 0; {
		_, q := last(set)
		sequence, set = append(sequence, queries[q]), set&^(1<<q)
	}
	slices.Reverse(sequence)
	result := orders.Scored(run, p, star.AfterTheirLoads(p, sequence), search.Done)
	result.Prove(result.Value)
	return result, true
}

// weightWithin returns, for each set of queries, the weight of the tables that only they read.
func weightWithin(p *dag.Problem, queries []int32) []float64 {
	within := make([]float64, 1<<len(queries))
	for u := range int32(p.Len()) {
		readers := 0
		for _, v := range p.Readers(u) {
			readers |= 1 << slices.Index(queries, v)
		}
		within[readers] += p.Weight[u]
	}
	for bit := 1; bit < len(within); bit *= 2 {
		for set := bit; set < len(within); set = (set + 1) | bit {
			within[set] += within[set&^bit]
		}
	}
	return within
}

// subtractsSafely reports whether differences of sums of weights keep the precision that proofs need.
func subtractsSafely(p *dag.Problem) bool {
	total, lightest := 0.0, math.Inf(1)
	for _, weight := range p.Weight {
		if total += weight; weight > 0 {
			lightest = min(lightest, weight)
		}
	}
	return precise.AreWhole(p.Weight) && total < 1<<53 || total < 1e4*lightest
}
