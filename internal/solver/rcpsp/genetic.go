package rcpsp

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ordo/ordo/internal/numeric/queue"
	"github.com/ordo/ordo/search"
)

// individual is a justified schedule, with its tasks by rising start.
type individual struct {
	schedule
	list []int32
}

func (p *project) newIndividual() *individual {
	return &individual{schedule: schedule{finish: make([]float64, p.n)}, list: make([]int32, p.n)}
}

// population is a steady-state genetic search. No two members are closer than a
// niche radius, which shrinks to nothing as the run is used up. So the search
// converges just as it ends, however long it is given.
type population struct {
	*generator
	random  *rand.Rand
	members []*individual
	child   *individual
	best    schedule
	radius  float64

	tail     []float64
	load     []float64 // each task's share of the resources, for finding peaks
	position []int32
}

// evolve searches until the run is spent, or a cost is reached that nothing beats.
func (p *project) evolve(run *search.Run, tail []float64, seeds []schedule, enough cost, report func(cost)) schedule {
	pop := &population{
		generator: p.newGenerator(), random: run.Rand(), child: p.newIndividual(), best: seeds[0],
		tail: tail, load: make([]float64, p.n), position: make([]int32, p.n),
	}
	for v, demands := range p.demands {
		for _, d := range demands {
			pop.load[v] += float64(d.amount) / float64(p.capacity[d.resource])
		}
	}
	going := func() bool {
		if pop.child.beats(pop.best.cost) {
			pop.best = schedule{finish: slices.Clone(pop.child.finish), cost: pop.child.cost}
			report(pop.best.cost)
		}
		return run.Tick(pop.workPerChild()) && enough.beats(pop.best.cost)
	}
	const iterationsPerSecond, smallest, largest = 1e7, 8, 400
	children := max(run.Affords(iterationsPerSecond), 0) / float64(pop.workPerChild())
	for size := int(min(max(math.Sqrt(children)/4, smallest), largest)); len(pop.members) < size; {
		if pop.sample(seeds); !going() {
			return pop.best
		}
		pop.members, pop.child = append(pop.members, pop.child), p.newIndividual()
	}
	widest := pop.meanDistance() / 2
	for births := 0; ; births++ {
		if births%16 == 0 {
			pop.radius = widest * max(1-run.Used()/0.9, 0)
		}
		if pop.breed(); !going() {
			return pop.best
		}
		pop.admit()
	}
}

// workPerChild counts an iteration for each task of a child, which is scheduled three times.
func (pop *population) workPerChild() int64 { return int64(pop.n) }

// sample makes the next founder: a seed, or a list by latest start with noise.
func (pop *population) sample(seeds []schedule) {
	copy(pop.child.list, pop.order)
	if k := len(pop.members); k < len(seeds) {
		pop.sortByStart(pop.child.list, seeds[k].finish)
	} else {
		noise := pop.best.makespan * (0.05 + 0.5*pop.random.Float64())
		for _, v := range pop.order {
			pop.keys[v] = noise*pop.random.Float64() - pop.tail[v] - pop.duration[v]
			for _, u := range pop.before[v] {
				pop.keys[v] = max(pop.keys[v], pop.keys[u])
			}
		}
		pop.child.list = queue.Sorted(pop.order, func(v int32) float64 { return pop.keys[v] })
	}
	pop.decode(pop.child.list, &pop.child.schedule)
	pop.justify(pop.child.list, &pop.child.schedule)
}

func (pop *population) pick() *individual {
	a, b := pop.members[pop.random.IntN(len(pop.members))], pop.members[pop.random.IntN(len(pop.members))]
	if b.beats(a.cost) {
		return b
	}
	return a
}

func (pop *population) breed() {
	const mostMutations = 3
	pop.cross(pop.pick(), pop.pick())
	pop.mutate(pop.child.list, pop.random.IntN(mostMutations+1))
	pop.decode(pop.child.list, &pop.child.schedule)
	pop.justify(pop.child.list, &pop.child.schedule)
}

// cross cuts the mother's list in three, at a stretch in which she uses the resources
// well, and puts some parts into the father's order. Keeping her stretch is peak
// crossover (Valls, Ballestín and Quintanilla 2008); keeping her ends is two-point crossover.
func (pop *population) cross(mother, father *individual) {
	const peakShare = 0.3
	from, to := pop.stretch()
	if from2, to2 := pop.stretch(); pop.density(mother, from2, to2) > pop.density(mother, from, to) {
		from, to = from2, to2
	}
	keepsStretch, list := pop.random.Float64() < peakShare, pop.child.list
	copy(list, mother.list)
	for k, v := range list {
		pop.position[v] = int32(k)
	}
	early, within, late := 0, from, to
	for _, v := range father.list {
		switch k := int(pop.position[v]); {
		case keepsStretch && k < from:
			list[early], early = v, early+1
		case keepsStretch && k >= to:
			list[late], late = v, late+1
		case !keepsStretch && k >= from && k < to:
			list[within], within = v, within+1
		}
	}
}

func (pop *population) stretch() (from, to int) {
	length := pop.n/4 + pop.random.IntN(pop.n/2+1)
	from = pop.random.IntN(pop.n+length/2+1) - 3*length/4
	return max(from, 0), min(from+length, pop.n)
}

func (pop *population) density(of *individual, from, to int) float64 {
	if to <= from {
		return 0
	}
	work := 0.0
	for _, v := range of.list[from:to] {
		work += pop.load[v] * pop.duration[v]
	}
	first, last := of.list[from], of.list[to-1]
	return work / (of.finish[last] - of.finish[first] + pop.duration[first])
}

// mutate moves tasks to other places between their needs and their readers.
func (pop *population) mutate(list []int32, moves int) {
	for k, v := range list {
		pop.position[v] = int32(k)
	}
	for range moves {
		v := list[pop.random.IntN(pop.n)]
		low, high := int32(0), int32(pop.n-1)
		for _, u := range pop.before[v] {
			low = max(low, pop.position[u]+1)
		}
		for _, u := range pop.after[v] {
			high = min(high, pop.position[u]-1)
		}
		shift(list, pop.position, pop.position[v], low+pop.random.Int32N(high-low+1))
	}
}

// shift moves one entry of a list, and keeps the positions true.
func shift(list, position []int32, from, to int32) {
	v := list[from]
	for ; from < to; from++ {
		list[from] = list[from+1]
		position[list[from]] = from
	}
	for ; from > to; from-- {
		list[from] = list[from-1]
		position[list[from]] = from
	}
	list[to], position[v] = v, to
}

// admit lets the child replace the members in its niche unless one is better, or else the worst member.
func (pop *population) admit() {
	worst := 0
	for i, member := range pop.members {
		if pop.members[worst].beats(member.cost) {
			worst = i
		}
	}
	if pop.members[worst].beats(pop.child.cost) {
		return
	}
	replaced := -1
	for i, member := range pop.members {
		if distance(member.finish, pop.child.finish, pop.radius) > pop.radius {
			continue
		}
		if member.beats(pop.child.cost) {
			return
		}
		if replaced >= 0 {
			pop.members[replaced].cost = cost{math.Inf(1), math.Inf(1)}
		}
		replaced = i
	}
	if replaced < 0 {
		replaced = worst
	}
	pop.members[replaced], pop.child = pop.child, pop.members[replaced]
}

// distance sums the differences of two schedules, but only until it passes a limit.
func distance(a, b []float64, limit float64) (sum float64) {
	const stride = 16
	for from := 0; from < len(a) && sum <= limit; from += stride {
		part := a[from:min(from+stride, len(a))]
		other := b[from:][:len(part)]
		for i, x := range part {
			sum += math.Abs(x - other[i])
		}
	}
	return sum
}

func (pop *population) meanDistance() (mean float64) {
	for i, member := range pop.members[1:] {
		mean += distance(member.finish, pop.members[i].finish, math.Inf(1)) / float64(len(pop.members)-1)
	}
	return mean
}
