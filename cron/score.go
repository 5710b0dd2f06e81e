package cron

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/ordo/ordo/internal/input/check"
)

// Objective names a score.
type Objective string

// The scores of a timetable, in the order in which they settle ties.
const (
	Overlap   Objective = "overlap"   // the integral of the runs under way beyond the workers, in seconds a day
	Staleness Objective = "staleness" // the mean age of each job's data, times its priority
	Awake     Objective = "awake"     // the seconds a day with a run under way, or ended less than the idle timeout ago
)

// Scores holds every score of one timetable.
type Scores struct {
	Overlap, Staleness, Awake float64
	// Ages holds the mean age of each job's data.
	Ages []float64
	// Changed counts the lines that differ from the input's.
	Changed int
}

// Of returns the score that an objective names.
func (s Scores) Of(objective Objective) float64 {
	switch objective {
	case Overlap:
		return s.Overlap
	case Staleness:
		return s.Staleness
	case Awake:
		return s.Awake
	}
	return 0
}

// Beats reports whether these scores are better for an objective, by more than rounding. Ties go to the other scores, and then to fewer changes.
func (s Scores) Beats(other Scores, objective Objective) bool {
	const negligible = 1e-6
	for _, score := range []Objective{objective, Overlap, Staleness, Awake} {
		if mine, theirs := s.Of(score), other.Of(score); math.Abs(mine-theirs) > negligible && !check.Within(max(mine, theirs), min(mine, theirs)) {
			return mine < theirs
		}
	}
	return s.Changed < other.Changed
}

// Objectives lists the scores that mean something for the set, the default first.
func (s *Set) Objectives() []Objective {
	names := []Objective{Overlap, Staleness}
	if s.Edges() > 0 {
		names = []Objective{Staleness, Overlap}
	}
	if s.spec.IdleTimeout != nil {
		names = append(names, Awake)
	}
	return names
}

// span is one run, in seconds of the week. It may end in a later week.
type span struct{ start, end float64 }

// Score computes every score of a valid timetable.
func (s *Set) Score(t Timetable) Scores {
	return s.ScoreWith(t, func(j int32) float64 { return s.spec.Jobs[j].Duration })
}

// ScoreWith is [Set.Score] for a week in which each run's duration is asked for, job by job.
func (s *Set) ScoreWith(t Timetable, duration func(job int32) float64) (scores Scores) {
	runs := make([][]span, s.Len())
	for j := range int32(s.Len()) {
		runs[j] = make([]span, s.RunsAWeek(j))
		for r, at := range s.Starts(j, t[j]) {
			runs[j][r] = span{float64(at * minute), float64(at*minute) + duration(j)}
		}
		if t[j] != (Turn{}) {
			scores.Changed++
		}
	}
	scores.Overlap = dailyIntegral(runs, 0, func(underWay int) int { return max(underWay-s.Workers(), 0) })
	if timeout, given := s.IdleTimeout(); given {
		scores.Awake = dailyIntegral(runs, timeout, func(underWay int) int { return min(underWay, 1) })
	}
	scores.Ages = s.ages(runs)
	for j, age := range scores.Ages {
		scores.Staleness += s.Priority(int32(j)) * age
	}
	return scores
}

// dailyIntegral integrates a function of the number of runs under way, each of which lingers for some time after its end.
func dailyIntegral(runs [][]span, lingering float64, of func(underWay int) int) (integral float64) {
	const minutes = week / minute
	var starting [minutes]int
	var firstEnd [minutes + 1]int // of each minute, among all ends
	underWay := 0                 // as the week begins
	eachEnd := func(visit func(run span, weeks, end float64)) {
		for _, own := range runs {
			for _, run := range own {
				weeks := math.Floor((run.end + lingering) / week)
				visit(run, weeks, max(run.end+lingering-weeks*week, 0))
			}
		}
	}
	eachEnd(func(run span, weeks, end float64) {
		starting[int(run.start)/minute]++
		firstEnd[int(end)/minute]++
		underWay += int(weeks)
	})
	for at := range minutes {
		firstEnd[at+1] += firstEnd[at]
	}
	ends := make([]float64, firstEnd[minutes])
	eachEnd(func(_ span, _, end float64) {
		firstEnd[int(end)/minute]--
		ends[firstEnd[int(end)/minute]] = end
	})
	for at := range minutes {
		now, ending := float64(at*minute), ends[firstEnd[at]:firstEnd[at+1]]
		underWay += starting[at]
		slices.Sort(ending)
		for _, end := range ending {
			integral, now, underWay = integral+float64(of(underWay))*(end-now), end, underWay-1
		}
		integral += float64(of(underWay)) * (float64((at+1)*minute) - now)
	}
	return integral / (week / day)
}

// publication says that from some second of the week on, a job's data is that of another.
type publication struct{ at, data float64 }

// publications rise in time and in data. Before the first, the last of the week before holds.
type publications []publication

func (p publications) dataAt(now float64) float64 {
	if after := sort.Search(len(p), func(i int) bool { return p[i].at > now }); after > 0 {
		return p[after-1].data
	}
	return p[len(p)-1].data - week
}

func (p publications) meanAge() (age float64) {
	for i, each := range p {
		until := p[0].at + week
		if i+1 < len(p) {
			until = p[i+1].at
		}
		age += (until - each.at) * ((each.at+until)/2 - each.data)
	}
	return age / week
}

// ages lets a run take the data of its start or, with needs, the oldest that those have published by then.
func (s *Set) ages(runs [][]span) []float64 {
	ages, published := make([]float64, s.Len()), make([]publications, s.Len())
	for _, j := range s.Topological() {
		p, newest := make(publications, len(runs[j])), math.Inf(-1)
		for r, run := range runs[j] {
			data, weeks := run.start, week*math.Floor(run.end/week)
			for _, need := range s.Needs(j) {
				data = min(data, published[need].dataAt(run.start))
			}
			p[r], newest = publication{run.end - weeks, data - weeks}, max(newest, data-weeks)
		}
		slices.SortFunc(p, func(a, b publication) int { return cmp.Compare(a.at, b.at) })
		newest -= week
		for r := range p { // a run that is overtaken publishes nothing older
			newest = max(newest, p[r].data)
			p[r].data = newest
		}
		ages[j], published[j] = p.meanAge(), p
	}
	return ages
}
