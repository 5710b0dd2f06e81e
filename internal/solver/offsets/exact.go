package offsets

import (
	"cmp"
	"math"
	"slices"

	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/internal/numeric/queue"
	"github.com/ordo/ordo/search"
)

// brancher is branch and bound on sure durations. It places the jobs one by one, each after its needs.
type brancher struct {
	*state
	run         *search.Run
	sequence    []int32
	mostOverlap float64
	// ranked holds the scores by which timetables are compared, and countsChanges whether those settle their ties.
	ranked        []cron.Objective
	countsChanges bool
	best          choices
	bestRank      []float64
	leastAges     []float64 // scratch
}

// newBrancher needs a problem without noise. It returns nil if its grids could not be exact.
func (p *problem) newBrancher(mostOverlap float64) *brancher {
	g := p.newGrids()
	if !g.overlap.exact || g.awake != nil && !g.awake.exact {
		return nil
	}
	b := &brancher{state: p.newState(g, weights{staleness: 1}), mostOverlap: mostOverlap, leastAges: make([]float64, len(p.jobs))}
	demand := p.NewDemand() // the jobs without a choice first, and then the heaviest
	for _, j := range queue.Sorted(p.order, func(j int32) float64 {
		return -p.jobs[j].duration * float64(len(p.jobs[j].starts[0])) / float64(len(p.jobs[j].turns))
	}) {
		demand.Run(j)
	}
	b.sequence = demand.Order
	return b
}

// search improves on a timetable, and reports whether it has seen all that could beat it.
func (b *brancher) search(run *search.Run, known choices, scores cron.Scores, ranked []cron.Objective, countsChanges bool) (best choices, complete bool) {
	b.run, b.ranked, b.countsChanges, b.best, b.bestRank = run, ranked, countsChanges, known, nil
	for _, score := range ranked {
		b.bestRank = append(b.bestRank, scores.Of(score))
	}
	if countsChanges {
		b.bestRank = append(b.bestRank, float64(scores.Changed))
	}
	complete = b.visit(0)
	return b.best, complete
}

const negligible = 1e-6

func beats(a, b []float64) bool {
	for i := range a {
		if math.Abs(a[i]-b[i]) > negligible {
			return a[i] < b[i]
		}
	}
	return false
}

func (b *brancher) visit(depth int) (complete bool) {
	if depth == len(b.sequence) {
		b.best, b.bestRank = slices.Clone(b.choices), b.bounds(depth)
		return true
	}
	type child struct {
		choice int
		rank   []float64
	}
	var children []child
	j := b.sequence[depth]
	earliest, latest := b.room(j, b.choices)
	for choice := range b.jobs[j].turns {
		if at := b.jobs[j].minuteOfDay(choice); at < earliest || at > latest {
			continue
		}
		b.place(j, choice)
		if rank := b.bounds(depth + 1); rank != nil && beats(rank, b.bestRank) {
			children = append(children, child{choice, rank})
		}
		if b.remove(j); !b.run.Spend(1 + b.work/stepsPerIteration) {
			return false
		}
		b.work = 0
	}
	slices.SortStableFunc(children, func(x, y child) int { return cmp.Compare(x.rank[0], y.rank[0]) })
	for _, c := range children {
		if !beats(c.rank, b.bestRank) {
			continue
		}
		b.place(j, c.choice)
		complete = b.visit(depth + 1)
		if b.remove(j); !complete {
			return false
		}
	}
	return true
}

func (b *brancher) place(j int32, choice int) {
	b.choices[j] = choice
	b.occupy(j, 1)
	b.refresh([]int32{j})
}

func (b *brancher) remove(j int32) {
	b.occupy(j, -1)
	b.choices[j] = -1
}

// bounds returns the least that each ranked score can become, or nil if there would be too much overlap.
func (b *brancher) bounds(depth int) (rank []float64) {
	// Overlap is convex in the runs under way, so a job adds no less later than it would now.
	overlap := b.overlap.total
	for _, j := range b.sequence[depth:] {
		overlap += b.cheapest(b.overlap, j)
	}
	if overlap > b.mostOverlap+negligible {
		return nil
	}
	for _, score := range b.ranked {
		switch score {
		case cron.Overlap:
			rank = append(rank, overlap)
		case cron.Staleness:
			rank = append(rank, b.leastStaleness(b.sequence[:depth], b.sequence[depth:], b.fresh.ages, b.leastAges))
		case cron.Awake:
			rank = append(rank, b.awake.total)
		}
	}
	if b.countsChanges {
		rank = append(rank, float64(b.changed))
	}
	return rank
}

func (b *brancher) cheapest(o *occupancy, j int32) float64 {
	least := math.Inf(1)
	for _, starts := range b.jobs[j].starts {
		b.work += int64(len(starts) * (1 + len(o.covers[j])/2))
		if least = min(least, o.price(j, starts)); least <= 0 {
			break
		}
	}
	return max(least, 0)
}
