package offsets

import (
	"slices"

	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/search"
)

// Goal says what a timetable is sought for.
type Goal struct {
	Objective cron.Objective
	// Noise is the sigma by which all durations vary, or nil for each job's own.
	Noise *float64
	// Start is a valid timetable.
	Start cron.Timetable
}

// Given leaves every line as it is.
func Given(_ *search.Run, set *cron.Set, _ Goal) search.Result[cron.Timetable] {
	return search.Result[cron.Timetable]{Schedule: set.Given(), Stop: search.Done}
}

// Random turns each line at random, as a hash of the job's name does. Jobs that must keep their order stay.
func Random(run *search.Run, set *cron.Set, _ Goal) search.Result[cron.Timetable] {
	t := set.Given()
	for j := range int32(set.Len()) {
		turns := set.Turns(j)
		t[j] = turns[run.Rand().IntN(len(turns))]
	}
	given := set.Given()
	for _, jobs := range set.InOrder() {
		if slices.ContainsFunc(jobs, func(j int32) bool { return minuteOfDay(set, j, cron.Turn{}) != minuteOfDay(set, jobs[0], cron.Turn{}) }) {
			for _, j := range jobs {
				t[j] = given[j]
			}
		}
	}
	return search.Result[cron.Timetable]{Schedule: t, Stop: search.Done}
}

const minutesAnHour, minutesADay, minutesAWeek = 60, 24 * 60, 7 * 24 * 60

// minuteOfDay returns the start of a job that has one a day.
func minuteOfDay(set *cron.Set, j int32, turn cron.Turn) int {
	return set.Starts(j, turn)[0] % minutesADay
}
