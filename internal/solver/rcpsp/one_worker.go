package rcpsp

import (
	"math/rand/v2"
	"slices"

	"github.com/ordo/ordo/internal/solver/cooling"
	"github.com/ordo/ordo/search"
)

// isSequence reports whether tasks run one at a time, with no pause that could help.
func (p *project) isSequence() bool {
	return len(p.capacity) == 1 && p.capacity[0] == 1 && !p.hasReleases() && !slices.ContainsFunc(p.order, func(v int32) bool { return p.duration[v] > 0 && p.demands[v] == nil })
}

// sequence anneals the lateness of one worker's list. A move is priced from the stretch that it changes.
type sequence struct {
	*project
	random   *rand.Rand
	list     []int32
	position []int32
	end      []float64 // end[k] is when the first k tasks have finished
	paid     []float64 // and paid[k] their penalty
}

// annealSequence cools again and again, each time from a random temperature.
func (p *project) annealSequence(run *search.Run, best schedule, enough cost, report func(cost)) schedule {
	const movesPerTask, batch = 4000, 256
	g := p.newGenerator()
	s := &sequence{project: p, random: run.Rand(), list: slices.Clone(p.order), position: make([]int32, p.n), end: make([]float64, p.n+1), paid: make([]float64, p.n+1)}
	typical := slices.Max(p.fine) + slices.Max(p.weight)*best.makespan/float64(p.n)
	for run.Going() && enough.beats(best.cost) {
		copy(s.list, p.order)
		g.sortByStart(s.list, best.finish)
		s.refresh(0)
		lowest, kept := s.paid[p.n], slices.Clone(s.list)
		hot := typical * cooling.Fall(1, 0.03).At(s.random.Float64())
		cooling.Fall(hot, typical/1000).Follow(run.Share(1).AtMost(movesPerTask*int64(p.n)), func(run *search.Run, temperature float64) {
			for range batch {
				if s.try(temperature); s.paid[p.n] < lowest {
					lowest, kept = s.paid[p.n], append(kept[:0], s.list...)
				}
			}
			if run.Spend(batch); search.Meets(enough.penalty, lowest) {
				run.AtMost(0)
			}
		})
		found := schedule{finish: make([]float64, p.n)}
		if g.decode(kept, &found); found.beats(best.cost) {
			best = found
			report(best.cost)
		}
	}
	return best
}

func (s *sequence) refresh(from int32) {
	for k := from; int(k) < s.n; k++ {
		v := s.list[k]
		s.position[v], s.end[k+1] = k, s.end[k]+s.duration[v]
		s.paid[k+1] = s.paid[k] + s.penalty(v, s.end[k+1])
	}
}

// try moves the task at i to j, the task at j to i, or both.
func (s *sequence) try(temperature float64) {
	dice := cooling.Dice(s.random.Uint64())
	reach := min(int32(s.n-1), 4<<dice.Bits(3))
	distance := 1 + dice.Below(reach, 12)
	i := dice.Below(int32(s.n)-distance, 24)
	j, kind := i+distance, dice.Bits(2)
	a, b := s.list[i], s.list[j]
	sinks, rises := kind != 0, kind != 1
	if sinks && slices.ContainsFunc(s.after[a], func(u int32) bool { return s.position[u] <= j }) ||
		rises && slices.ContainsFunc(s.before[b], func(u int32) bool { return s.position[u] >= i }) {
		return
	}
	budget, delay, from, to := s.paid[j+1]-s.paid[i]+temperature*dice.Tolerance(), 0.0, i, j
	if sinks {
		budget, delay, from = budget-s.penalty(a, s.end[j+1]), -s.duration[a], i+1
	}
	if rises {
		budget, delay, to = budget-s.penalty(b, s.end[i]+s.duration[b]), delay+s.duration[b], j-1
	}
	if delay >= 0 && s.paid[to+1]-s.paid[from] > budget {
		return
	}
	for k := from; k <= to && budget >= 0; k++ {
		budget -= s.penalty(s.list[k], s.end[k+1]+delay)
	}
	switch {
	case budget < 0:
		return
	case sinks && rises:
		s.list[i], s.list[j] = b, a
	case sinks:
		shift(s.list, s.position, i, j)
	default:
		shift(s.list, s.position, j, i)
	}
	s.refresh(i)
}
