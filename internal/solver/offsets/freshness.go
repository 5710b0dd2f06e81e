package offsets

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// freshness is the expected staleness. It follows the mean age of the data that each run takes, and
// treats a job's needs as independent. Where durations are sure, it is exact.
type freshness struct {
	*problem
	// taken holds, for each run of a cycle, how old its data is as it starts.
	taken [][]float64
	ages  []float64
	// outcomes is scratch.
	outcomes []outcome
}

// outcome is one age that a need's data may have.
type outcome struct {
	need        int
	age, chance float64
}

func (p *problem) newFreshness() *freshness {
	return &freshness{problem: p, taken: make([][]float64, len(p.jobs)), ages: make([]float64, len(p.jobs))}
}

// update takes jobs in a valid order, which must include the readers of any that has moved. It returns their staleness.
func (f *freshness) update(jobs []int32, c choices) (staleness float64) {
	for _, j := range jobs {
		starts, age := f.startsInCycle(j, c[j]), 0.0
		f.taken[j] = f.taken[j][:0]
		for r, start := range starts {
			next := starts[0] + int32(f.jobs[j].cycle)
			if r+1 < len(starts) {
				next = starts[r+1]
			}
			gap, taken := float64(60*(next-start)), f.oldestInput(j, start, c)
			f.taken[j], age = append(f.taken[j], taken), age+gap*(gap/2+taken)
		}
		f.ages[j] = age/float64(60*f.jobs[j].cycle) + f.jobs[j].duration
		staleness += f.Priority(j) * f.ages[j]
	}
	return staleness
}

// oldestInput returns the mean age of the oldest data that a job's needs have published by some minute.
func (f *freshness) oldestInput(j, minute int32, c choices) (mean float64) {
	needs := f.Needs(j)
	f.outcomes = f.outcomes[:0]
	for i, need := range needs {
		f.listOutcomes(i, need, minute, c[need])
	}
	if len(needs) == 1 || len(f.outcomes) == len(needs) {
		for _, o := range f.outcomes {
			if len(needs) == 1 {
				mean += o.chance * o.age
			} else {
				mean = max(mean, o.age)
			}
		}
		return mean
	}
	slices.SortFunc(f.outcomes, func(a, b outcome) int { return cmp.Compare(a.age, b.age) })
	younger, before := make([]float64, len(needs)), 0.0
	for _, o := range f.outcomes {
		younger[o.need] += o.chance
		all := 1.0
		for _, chance := range younger {
			all *= chance
		}
		mean, before = mean+(all-before)*o.age, all
	}
	return mean
}

// listOutcomes goes back through a need's runs, until one has surely ended.
func (f *freshness) listOutcomes(i int, need, minute int32, choice int) {
	const negligible, mostRuns = 1e-5, 50
	j := &f.jobs[need]
	starts, unpublished := f.startsInCycle(need, choice), 1.0
	// Runs that cannot have ended yet are passed over at once.
	latest := int(minute) - int(math.Ceil(j.duration*j.duration/max(j.longest, math.SmallestNonzeroFloat32)/60-1e-9))
	laps := int(math.Floor(float64(latest) / float64(j.cycle)))
	r := sort.Search(len(starts), func(r int) bool { return int(starts[r]) > latest-laps*j.cycle })
	for left := mostRuns; unpublished > 0; left-- {
		if r--; r < 0 {
			r, laps = len(starts)-1, laps-1
		}
		since := float64(60 * (int(minute) - int(starts[r]) - laps*j.cycle))
		running := 0.0
		if since < j.longest {
			running = j.exceeds(since)
		}
		if unpublished*running < negligible || left == 0 {
			running = 0
		}
		if running < 1 {
			f.outcomes = append(f.outcomes, outcome{i, since + f.taken[need][r], unpublished * (1 - running)})
		}
		unpublished *= running
	}
}

// downstream returns some jobs and all that read them, in a valid order.
func (p *problem) downstream(jobs ...int32) []int32 {
	reached := p.reach(jobs, p.Readers)
	slices.SortFunc(reached, func(a, b int32) int { return int(p.rank[a] - p.rank[b]) })
	return reached
}

func (p *problem) reach(jobs []int32, edges func(int32) []int32) (reached []int32) {
	seen := map[int32]bool{}
	for pending := slices.Clone(jobs); len(pending) > 0; pending = pending[1:] {
		if j := pending[0]; !seen[j] {
			seen[j], reached, pending = true, append(reached, j), append(pending, edges(j)...)
		}
	}
	return reached
}
