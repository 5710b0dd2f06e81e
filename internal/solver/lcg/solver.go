package lcg

import (
	"math"
	"math/bits"
	"slices"

	"github.com/ordo/ordo/search"
)

// Problem is a project whose tasks must all finish by a horizon.
type Problem struct {
	Duration      []int32
	Before, After [][]int32
	// No task starts before its head, and each is followed by its tail.
	Head, Tail []int32
	Resources  []Resource
	Horizon    int32
	// Penalty is what a task costs by its finish. It never falls, and is nil if there is none.
	Penalty func(task, finish int32) float64
}

// Resource caps the amounts of the tasks that run at once.
type Resource struct {
	Capacity int32
	Amount   []int32
}

// Fits reports whether a problem is small enough to have a literal for each side and tick.
func Fits(tasks int, horizon float64) bool {
	const mostLiterals = 1 << 20
	return 4*float64(tasks)*(horizon+2) <= mostLiterals
}

// Solver seeks schedules within limits that may only fall, so that what it has learnt stays true.
type Solver struct {
	Problem
	bounds
	timetable
	nogoods
	activities
	analysis
	mostPenalty float64
	propagated  int       // how much of the trail
	conflict    []literal // true literals that cannot all be
	refuted     bool
	guide       []int32 // starts to lean towards
	restarts    int
}

// New prepares the search of a problem that fits.
func New(p Problem) *Solver {
	n, valueBits := int32(len(p.Duration)), int32(bits.Len32(uint32(p.Horizon+1)))
	literals := 2 * n << valueBits
	s := &Solver{Problem: p, mostPenalty: math.Inf(1), guide: p.Head}
	s.bounds = bounds{valueBits: valueBits, spans: make([]span, 2*n), room: make([]int32, n), since: make([]int32, literals)}
	s.nogoods, s.timetable = newNogoods(literals), newTimetable(p)
	s.activities = activities{ofLiteral: make([]float32, literals), ofTask: make([]float32, n), step: 1}
	s.analysis = analysis{strongest: make([]literal, 2*n)}
	for v, duration := range p.Duration {
		if s.room[v] = p.Horizon - duration; s.room[v] < 0 {
			s.refuted = true
			return s
		}
		s.hold(s.literal(int32(2*v), 0))
		s.hold(s.literal(int32(2*v+1), 0))
	}
	for side := range 2 * n {
		s.touch(side >> 1)
		s.refuted = s.refuted || !s.require(side, p.Head[side>>1]*(1-side&1), cause{}) || !s.followNeeds(side)
	}
	s.Limit(p.Horizon, math.Inf(1))
	return s
}

// Limit lowers the makespan and the penalty that a schedule may have.
func (s *Solver) Limit(makespan int32, penalty float64) {
	s.backtrack(0)
	s.mostPenalty = penalty
	for v, tail := range s.Tail {
		s.refuted = s.refuted || !s.require(int32(2*v+1), s.Horizon-makespan+tail, cause{})
	}
}

// Guide makes the search lean towards some starts.
func (s *Solver) Guide(starts []int32) { s.guide = starts }

// Search returns the starts of a schedule within the limits. Without one, it reports whether it proved that there is none.
func (s *Solver) Search(run *search.Run) (starts []int32, refuted bool) {
	const conflictsPerRestart = 100
	for !s.refuted && run.Going() {
		s.backtrack(0)
		s.restarts++
		if starts = s.descend(run, conflictsPerRestart*luby(s.restarts)); starts != nil {
			return starts, false
		}
	}
	return nil, s.refuted
}

// luby returns the i-th of 1, 1, 2, 1, 1, 2, 4, ..., from 1.
func luby(i int) int {
	if half := 1 << (bits.Len(uint(i)) - 1); i != 2*half-1 {
		return luby(i - half + 1)
	}
	return (i + 1) / 2
}

// descend begins at the root, and gives up after some conflicts.
func (s *Solver) descend(run *search.Run, conflicts int) (starts []int32) {
	for conflicts > 0 && run.Tick(int64(len(s.Duration))) {
		switch {
		case s.propagate():
			if len(s.levels) == 0 {
				s.forget()
			}
			choice := s.choose()
			if choice == 0 {
				return s.starts()
			}
			s.levels = append(s.levels, int32(len(s.trail)))
			s.raise(choice, cause{})
		case s.learn():
			conflicts--
		default:
			s.refuted = true
			return nil
		}
	}
	return nil
}

func (s *Solver) starts() []int32 {
	starts := slices.Clone(s.Head)
	for v := range starts {
		starts[v] = s.least(int32(2 * v))
	}
	return starts
}

func (s *Solver) backtrack(level int32) {
	if int(level) >= len(s.levels) {
		return
	}
	undone := s.trail[s.levels[level]:]
	for _, c := range slices.Backward(undone) {
		s.hold(c.from)
	}
	for _, c := range undone {
		s.shrinkPart(s.side(c.to) >> 1)
	}
	s.trail, s.levels = s.trail[:s.levels[level]], s.levels[:level]
	s.propagated = len(s.trail)
	s.untouch()
}
