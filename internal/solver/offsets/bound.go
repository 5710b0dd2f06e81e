package offsets

import (
	"math"

	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/internal/numeric/queue"
)

// plainBound returns a value that no timetable beats on paper, in one pass.
func (p *problem) plainBound(objective cron.Objective) (bound float64) {
	timeout, _ := p.IdleTimeout()
	perDay := minutesADay / float64(p.period)
	switch objective {
	case cron.Staleness:
		return p.leastStaleness(nil, p.order, nil, make([]float64, len(p.jobs)))
	case cron.Overlap:
		return p.excessWork() * perDay
	}
	for _, j := range p.jobs { // each keeps the server awake by itself, and no two runs of it start in one minute
		bound = max(bound, min(float64(len(j.starts[0]))*min(j.duration+timeout, 60), float64(60*p.period))*perDay, min(j.duration+timeout, float64(60*p.period))*perDay)
	}
	return bound
}

// excessWork is what the workers have no time for in a period, for each second of the minute on its own. Runs start on the minute, so the first seconds fill up first.
func (p *problem) excessWork() (excess float64) {
	var ends queue.Heap
	underWay := 0.0
	for i, j := range p.jobs {
		underWay += (math.Floor(j.duration/60) + 1) * float64(len(j.starts[0]))
		ends.Push(queue.Entry{Key: math.Mod(j.duration, 60), Item: int32(i)})
	}
	ends.Push(queue.Entry{Key: 60, Item: -1})
	for now := 0.0; len(ends) > 0; {
		end := ends.Pop()
		if excess, now = excess+(end.Key-now)*max(underWay-float64(p.period*p.Workers()), 0), end.Key; end.Item >= 0 {
			underWay -= float64(len(p.jobs[end.Item].starts[0]))
		}
	}
	return excess
}

// leastStaleness takes the ages of the placed jobs, and bounds those of the rest, which come in a valid order. A job's data is
// older than each need's by its own duration. And between its runs it ages from at least the durations of its longest chain, in whole minutes.
func (p *problem) leastStaleness(placed, rest []int32, ages, least []float64) (staleness float64) {
	for _, j := range placed {
		least[j], staleness = ages[j], staleness+p.Priority(j)*ages[j]
	}
	for _, j := range rest {
		least[j] = p.jobs[j].leastWait + p.jobs[j].leastTaken
		for _, need := range p.Needs(j) {
			least[j] = max(least[j], least[need])
		}
		least[j] += p.jobs[j].duration
		staleness += p.Priority(j) * least[j]
	}
	return staleness
}

// meanWait returns the mean time since the last of some starts.
func meanWait(starts []int32, period int) (wait float64) {
	for r, start := range starts {
		gap := float64(60 * ((int(starts[(r+1)%len(starts)]-start)+period-1)%period + 1))
		wait += gap * gap / 2
	}
	return wait / float64(60*period)
}
