package offsets

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/internal/numeric/queue"
	"github.com/ordo/ordo/internal/solver/cooling"
	"github.com/ordo/ordo/search"
)

// stepsPerIteration makes an iteration about as long as those of the other solvers.
const stepsPerIteration = 100

// Beyond manyRuns in a week, to score a timetable takes a real share of the time.
const manyRuns = 20_000

// annealer is ruin and recreate, with moves that turn several jobs together.
type annealer struct {
	*state
	run    *search.Run
	random *rand.Rand
	// allowed reports whether a timetable has no more overlap on paper than the input's.
	allowed func(choices) bool

	best, pending choices // the latter is better still, but not yet known to be allowed
	lowest        float64
}

// anneal returns a timetable that is allowed, or else the start.
func (a *annealer) anneal(start choices) choices {
	checks := 10.0
	if a.runsAWeek() > manyRuns {
		checks = 1
	}
	a.best = start
	a.placeAll(start)
	a.lowest = a.energy()
	a.recreate(a.byWork(slices.Clone(a.movable)), 1)
	if a.note(); checks > 1 {
		a.check()
	}
	// A typical job's share of what was gained sets the scale.
	hot := max(a.weights.overlap*a.overlap.total/float64(len(a.movable))/4, a.staleness*60, a.weights.awake*60, a.change) * cooling.Fall(1, 0.1).At(a.random.Float64())
	temperatures, checked := cooling.Fall(hot, max(hot/100, a.change/2)), 0.0
	for used := a.run.Used(); used < 1; used = a.run.Used() {
		const finalShare = 0.95
		if used < finalShare {
			a.try(temperatures.At(used / finalShare))
		} else {
			a.try(0)
		}
		if a.run.Spend(1 + a.work/stepsPerIteration); used > checked+1/checks {
			a.check()
			checked = used
		}
		a.work = 0
	}
	a.check()
	return a.best
}

func (a *annealer) note() {
	if energy := a.energy(); energy < a.lowest-a.change/100 {
		a.pending, a.lowest = append(a.pending[:0], a.choices...), energy
	}
}

// check keeps the pending timetable if it is allowed, and otherwise makes overlap dearer.
func (a *annealer) check() {
	const dearer = 8
	switch {
	case len(a.pending) == 0:
	case a.allowed(a.pending):
		a.best = slices.Clone(a.pending)
	default:
		current := slices.Clone(a.choices)
		a.weights.overlap *= dearer
		a.moveTo(a.movable, a.best)
		a.lowest = a.energy()
		a.moveTo(a.movable, current)
	}
	a.pending = a.pending[:0]
}

// moveTo gives some jobs their choices from a whole timetable.
func (a *annealer) moveTo(jobs []int32, c choices) {
	a.moveEach(jobs, func(_ int, j int32) int { return c[j] })
}

func (a *annealer) moveEach(jobs []int32, choiceOf func(i int, j int32) int) {
	var moved []int32
	for i, j := range jobs {
		if choice := choiceOf(i, j); choice != a.choices[j] {
			a.occupy(j, -1)
			a.choices[j], moved = choice, append(moved, j)
			a.occupy(j, 1)
		}
	}
	a.refresh(a.affectedBy(moved...))
}

func (a *annealer) try(temperature float64) {
	jobs, limit := a.pick(), a.energy()+temperature*a.random.ExpFloat64()
	turning := a.random.IntN(3) == 0
	if turning {
		jobs = a.companions(jobs[0])
	}
	before := make([]int, len(jobs))
	for i, j := range jobs {
		before[i] = a.choices[j]
	}
	if turning {
		a.turn(jobs)
	} else {
		a.recreate(jobs, 0.5+a.random.Float64())
	}
	if a.energy() > limit || turning && slices.ContainsFunc(jobs, a.isOutOfOrder) {
		a.moveEach(jobs, func(i int, _ int32) int { return before[i] })
	}
	a.note()
}

// pick returns a few jobs in the order in which to place them: at random, or mostly those near one minute.
func (a *annealer) pick() (jobs []int32) {
	const most, tries = 7, 6
	count, near := 1+a.random.IntN(min(most, len(a.movable))), a.random.IntN(2) == 0
	for range count {
		j := a.movable[a.random.IntN(len(a.movable))]
		for left := tries; near && left > 0 && len(jobs) > 0 && a.minutesAfter(j, jobs[0]) > 6; left-- {
			j = a.movable[a.random.IntN(len(a.movable))]
		}
		if !slices.Contains(jobs, j) {
			jobs = append(jobs, j)
		}
	}
	if a.random.IntN(2) == 0 {
		return a.byWork(jobs)
	}
	return jobs
}

// minutesAfter returns how far round the clock's face a job's nearest start is from another's first.
func (a *annealer) minutesAfter(j, other int32) int {
	least, from := minutesAnHour, a.jobs[other].starts[a.choices[other]][0]
	starts := a.jobs[j].starts[a.choices[j]]
	for _, start := range starts[:min(len(starts), minutesAnHour/5)] {
		least = min(least, (int(start-from)%minutesAnHour+minutesAnHour)%minutesAnHour)
	}
	return least
}

func (a *annealer) byWork(jobs []int32) []int32 {
	return queue.Sorted(jobs, func(j int32) float64 { return -a.jobs[j].duration * float64(len(a.jobs[j].starts[0])) })
}

// recreate takes jobs away, and places each where it adds least of a share of its choices. Those with very many get a sample.
func (a *annealer) recreate(jobs []int32, share float64) {
	const mostChoices, mostWithReaders = 120, 20
	for _, j := range jobs {
		a.occupy(j, -1)
	}
	for _, j := range jobs {
		most := float64(mostChoices)
		if len(jobs) < len(a.movable) && len(a.Needs(j))+len(a.Readers(j)) > 0 {
			most = mostWithReaders
		}
		chance := share * min(most/float64(len(a.jobs[j].turns)), 1)
		if !a.run.Spend(a.work / stepsPerIteration) {
			chance = min(chance, 3/float64(len(a.jobs[j].turns))) // a few tries still beat a random offset
		}
		a.work = 0
		a.placeBest(j, func() bool { return a.random.Float64() < chance })
	}
}

// companions returns jobs that are worth turning with one: those that it feeds, that feed it, or that follow it on the clock.
func (a *annealer) companions(j int32) []int32 {
	const mostNeighbours = 12
	if len(a.Needs(j))+len(a.Readers(j)) > 0 && a.random.IntN(4) > 0 {
		return a.reach([]int32{j}, []func(int32) []int32{a.Readers, a.Needs, func(k int32) []int32 { return slices.Concat(a.Needs(k), a.Readers(k)) }}[a.random.IntN(3)])
	}
	if a.jobs[j].group != nil && len(a.jobs[j].group) <= mostNeighbours && a.random.IntN(2) == 0 {
		return a.jobs[j].group
	}
	jobs, reach := []int32{j}, a.random.IntN(minutesAnHour/2)
	for _, k := range a.movable {
		if len(a.movable) <= 4*mostNeighbours && k != j && len(a.jobs[k].turns) >= len(a.jobs[j].turns) && a.minutesAfter(k, j) <= reach {
			jobs = append(jobs, k)
		}
	}
	return jobs
}

// turn moves jobs by the same minutes, as far as each can.
func (a *annealer) turn(jobs []int32) {
	minutes := 1 + int(math.Pow(minutesAnHour/2, a.random.Float64()*a.random.Float64())-0.5)
	if a.random.IntN(2) == 0 {
		minutes = -minutes
	}
	a.moveEach(jobs, func(_ int, j int32) int {
		turns := a.jobs[j].turns
		if len(turns) == 1 {
			return 0
		}
		own := turns[a.choices[j]]
		dial := a.jobs[j].minuteDial
		if choice, found := slices.BinarySearchFunc(turns, cron.Turn{Minutes: ((own.Minutes+minutes)%dial + dial) % dial, Hours: own.Hours}, compareTurns); found {
			return choice
		}
		return a.choices[j]
	})
}

func compareTurns(a, b cron.Turn) int { return cmp.Or(a.Hours-b.Hours, a.Minutes-b.Minutes) }

func (a *annealer) isOutOfOrder(j int32) bool {
	earliest, latest := a.room(j, a.choices)
	at := a.jobs[j].minuteOfDay(a.choices[j])
	return at < earliest || at > latest
}
