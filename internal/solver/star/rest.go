package star

import (
	"math"
	"math/bits"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/search"
)

// rest bounds the costs that a stage leaves out: those of the other tables, and those that one
// table has while another loads, unless both are in the stage.
type rest struct {
	*dag.Problem
	tables []table // ranked; a stage holds the first few
	// beyond[k] is for a stage of k tables, and leaves out the waste of the others.
	beyond []float64
}

func newRest(run *search.Run, p *dag.Problem, tables []table) *rest {
	r := &rest{p, tables, make([]float64, len(tables)+1)}
	rank := slices.Repeat([]int{len(tables)}, p.Len())
	for k, u := range tables {
		rank[u.task] = k
	}
	floor, pairedWith := make([]float64, len(tables)+1), make([]int32, p.Len())
	for u := range int32(p.Len()) {
		for _, query := range p.Readers(u) {
			floor[rank[u]] += p.Weight[u] * p.Duration[query]
			for _, v := range p.Needs(query) {
				// Of two tables that one query reads, one is live while the other loads.
				if v < u && pairedWith[v] != u {
					pairedWith[v] = u
					r.beyond[max(rank[u], rank[v])] += min(p.Weight[u]*p.Duration[v], p.Weight[v]*p.Duration[u])
				}
			}
		}
	}
	for k := len(tables) - 1; k >= 0; k-- {
		floor[k], r.beyond[k] = floor[k]+floor[k+1], r.beyond[k]+r.beyond[k+1]
	}
	loading := r.leastLoading(run)
	for k := range r.beyond {
		if loading != nil {
			r.beyond[k] = max(r.beyond[k], loading[k])
		}
		r.beyond[k] += floor[k]
	}
	return r
}

// leastLoading returns, for each stage, the least that the loads cost beyond it if queries take no time. Each
// table is then closed as soon as it can be, so the opened ones say all. It returns nil unless all are lazy and few.
func (r *rest) leastLoading(run *search.Run) []float64 {
	s, fits := project(r.Problem, r.tables)
	if !fits || s.lazy != s.everything || LoadsInNoTime(r.Problem) {
		return nil
	}
	stages := len(r.tables) + 1
	least := map[uint64][]float64{s.everything: make([]float64, stages)}
	var from func(opened uint64) []float64
	from = func(opened uint64) []float64 {
		if costs, known := least[opened]; known || !run.Tick(int64(len(s.reads))) || int64(len(least)*16*stages) > run.Memory() {
			return costs
		}
		var awaited uint64
		for _, reads := range s.reads {
			if reads&^opened != 0 {
				awaited |= reads
			}
		}
		costs := slices.Repeat([]float64{math.Inf(1)}, stages)
		for _, next := range s.successors(nil, phase{opened, awaited}) {
			later := from(next.opened)
			if later == nil {
				return nil
			}
			byLaterTable, sum := s.loadingByLaterTable(next.opened&^opened, opened&awaited), 0.0
			for k := stages - 1; k >= 0; k-- {
				sum += byLaterTable[k]
				costs[k] = min(costs[k], sum+later[k])
			}
		}
		least[opened] = costs
		return costs
	}
	return from(0)
}

// loadingByLaterTable is loading, with the cost of each pair of tables put down to the one that ranks later.
func (s *projection) loadingByLaterTable(tables, live uint64) (costs [mostTables + 1]float64) {
	for ; tables != 0; tables &= tables - 1 {
		t := bits.TrailingZeros64(tables)
		for others := live; others != 0; others &= others - 1 {
			u := bits.TrailingZeros64(others)
			costs[max(t, u)] += s.tables[t].load * s.tables[u].weight
		}
		live |= 1 << t
	}
	return costs
}

// waste bounds what the tables beyond a stage cost while queries run that do not read them. It grows one
// group after another, each for as long as it can be solved with some effort.
func (r *rest) waste(run *search.Run, stage int, effort int64) (waste float64) {
	tables := slices.DeleteFunc(slices.Clone(r.tables[stage:]), func(u table) bool { return len(r.Readers(u.task)) < 2 })
	for i := range tables {
		tables[i].load, tables[i].lazy = 0, true
	}
	for len(tables) > 2 && run.Going() {
		size, least := 2, 0.0 // two tables can always be kept from wasting anything
		for part := run.Share(1).AtMost(effort); size < len(tables); size++ {
			s := r.search(part, tables[:size+1], corridor{})
			if s == nil {
				break
			}
			found := s.solve(whole, math.Inf(1))
			if s.stopped {
				break
			}
			least = found.cost - s.floor()
		}
		waste, tables = waste+max(least, 0), tables[size:]
	}
	return waste
}

// search prepares that of some tables, or returns nil at a limit.
func (r *rest) search(run *search.Run, tables []table, within corridor) *stretches {
	const preparation = 64
	if s, fits := project(r.Problem, tables); fits && run.Tick(preparation) {
		if moments, ok := s.moments(run, within); ok {
			return newStretches(run, s, moments)
		}
	}
	return nil
}
