package rcpsp

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/ordo/ordo/internal/numeric/queue"
	"github.com/ordo/ordo/search"
)

// isPacking reports whether the tasks only have to be shared among identical workers.
func (p *project) isPacking() bool {
	return p.onIdenticalWorkers() && !p.hasReleases() && !p.hasDueDates() && !slices.ContainsFunc(p.before, func(needs []int32) bool { return len(needs) > 0 })
}

func (p *project) onIdenticalWorkers() bool {
	return len(p.capacity) == 1 && !slices.ContainsFunc(p.order, func(v int32) bool {
		return p.duration[v] > 0 && (p.demands[v] == nil || p.demands[v][0].amount != 1)
	})
}

// packing seeks to fit the tasks into bins of one height. It lowers the sum of the
// overflows, each times its bin's weight. A bin that stays too full gains weight,
// which pushes the search out of local minima.
type packing struct {
	*project
	random *rand.Rand
	height float64
	bins   []bin
	pool   []int32
	sums   []float64
}

type bin struct {
	tasks        []int32
	load, weight float64
}

func (p *project) pack(run *search.Run, best schedule, enough cost, report func(cost)) schedule {
	k := &packing{project: p, random: run.Rand(), bins: make([]bin, p.capacity[0]), sums: make([]float64, 1<<mostPooled)}
	var lightest queue.Heap
	for i := range k.bins {
		lightest.Push(queue.Entry{Item: int32(i)})
	}
	for _, v := range queue.Sorted(p.order, func(v int32) float64 { return -p.duration[v] }) {
		entry := lightest.Pop()
		entry.Key += p.duration[v]
		lightest.Push(entry)
		k.bins[entry.Item].tasks, k.bins[entry.Item].load = append(k.bins[entry.Item].tasks, v), entry.Key
	}
	for {
		if found := k.schedule(); found.beats(best.cost) {
			best = found
			report(best.cost)
		}
		// Halving the gap gets there in few steps, however fine the times are.
		const coarse = 64
		k.height = min(p.justBelow(best.makespan), p.roundUp(best.makespan-(best.makespan-enough.makespan)/coarse))
		if !enough.beats(best.cost) || !k.fit(run) {
			return best
		}
	}
}

func (k *packing) schedule() schedule {
	finish := make([]float64, k.n)
	for _, b := range k.bins {
		now := 0.0
		for _, v := range b.tasks {
			now += k.duration[v]
			finish[v] = now
		}
	}
	return schedule{finish: finish, cost: k.costOf(finish)}
}

// fit reports whether all bins got within the height before the run ended.
func (k *packing) fit(run *search.Run) bool {
	const mostTries, gain, decay = 20, 2, 0.6
	for i := range k.bins {
		k.bins[i].weight = 1
	}
	for run.Tick(1) {
		fits := true
		for i := range k.bins {
			full := &k.bins[i]
			for tries := 0; full.load > k.height && tries < mostTries && run.Tick(2); tries++ {
				k.share(full, k.other(i))
				j := k.random.IntN(len(k.bins))
				k.share(&k.bins[j], k.other(j))
			}
			if full.load > k.height {
				full.weight += gain
			} else {
				full.weight = 1 + (full.weight-1)*decay
			}
		}
		for i := range k.bins {
			fits = fits && k.bins[i].load <= k.height
		}
		if fits {
			return true
		}
	}
	return false
}

func (k *packing) other(i int) *bin {
	return &k.bins[(i+1+k.random.IntN(len(k.bins)-1))%len(k.bins)]
}

const mostPooled = 8

// share takes some tasks out of two bins, and deals them out again in one of the best ways.
func (k *packing) share(a, b *bin) {
	total := a.load + b.load
	k.pool = k.pool[:0]
	k.draw(a, max(mostPooled/2, mostPooled-len(b.tasks)))
	k.draw(b, mostPooled-len(k.pool))
	sums, best, ties, least := k.sums[:1<<len(k.pool)], 0, 0, 0.0
	sums[0] = a.load
	for subset := range sums {
		if subset > 0 {
			sums[subset] = sums[subset&(subset-1)] + k.duration[k.pool[bits.TrailingZeros(uint(subset))]]
		}
		overflow := 0.0
		if over := sums[subset] - k.height; over > 0 {
			overflow = a.weight * over
		}
		if over := total - sums[subset] - k.height; over > 0 {
			overflow += b.weight * over
		}
		if subset == 0 || overflow < least {
			best, least, ties = subset, overflow, 1
		} else if overflow == least {
			if ties++; k.random.IntN(ties) == 0 {
				best = subset
			}
		}
	}
	for i, v := range k.pool {
		to := b
		if best>>i&1 == 1 {
			to = a
		}
		to.tasks, to.load = append(to.tasks, v), to.load+k.duration[v]
	}
}

func (k *packing) draw(from *bin, most int) {
	for ; most > 0 && len(from.tasks) > 0; most-- {
		last := len(from.tasks) - 1
		i := last
		if last >= most {
			i = k.random.IntN(last + 1)
		}
		k.pool, from.load = append(k.pool, from.tasks[i]), from.load-k.duration[from.tasks[i]]
		from.tasks[i], from.tasks = from.tasks[last], from.tasks[:last]
	}
}
