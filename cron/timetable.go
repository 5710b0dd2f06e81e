package cron

import (
	"maps"
	"slices"

	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/input/cronline"
)

const (
	minutesAnHour, hoursADay = 60, 24
	minutesADay              = hoursADay * minutesAnHour

	minute, day, week = 60, 24 * 3600, 7 * 24 * 3600 // in seconds
)

// Turn is what is added to a line's minutes, modulo 60, and to its hours, modulo 24.
type Turn struct{ Minutes, Hours int }

// Timetable holds a turn for each job.
type Timetable []Turn

// Turns returns those that job j may take, whatever the others do. Each gives another line, and the lowest are first.
func (s *Set) Turns(j int32) (turns []Turn) {
	line, minutes, hours := s.lines[j], 1, 1
	if !s.spec.Jobs[j].Fixed {
		if minutes = line.Minutes.Period(minutesAnHour); s.mayTurnHours(j) {
			hours = line.Hours.Period(hoursADay)
		}
	}
	for h := range hours {
		for m := range minutes {
			if turn := (Turn{m, h}); s.isWithinWindow(j, turn) {
				turns = append(turns, turn)
			}
		}
	}
	return turns
}

func (s *Set) mayTurnHours(j int32) bool {
	return s.windows[j] != nil || s.lines[j].Hours.IsEven(hoursADay)
}

func (s *Set) isWithinWindow(j int32, turn Turn) bool {
	w := s.windows[j]
	return w == nil || !slices.ContainsFunc(s.startsInADay(j, turn), func(at int) bool {
		if w.from > w.to {
			return at < w.from && at > w.to
		}
		return at < w.from || at > w.to
	})
}

func (s *Set) startsInADay(j int32, turn Turn) (minutes []int) {
	for h := range s.lines[j].Hours.Turned(turn.Hours, hoursADay).All() {
		for m := range s.lines[j].Minutes.Turned(turn.Minutes, minutesAnHour).All() {
			minutes = append(minutes, h*minutesAnHour+m)
		}
	}
	return minutes
}

// Starts returns the minutes of the week, from Sunday at midnight and rising, at which job j starts.
func (s *Set) Starts(j int32, turn Turn) []int {
	daily, minutes := s.startsInADay(j, turn), make([]int, 0, s.RunsAWeek(j))
	for weekday := range s.lines[j].Weekdays.All() {
		for _, at := range daily {
			minutes = append(minutes, weekday*minutesADay+at)
		}
	}
	return minutes
}

// Schedule returns job j's line after a turn. Without one, it is just as it was given.
func (s *Set) Schedule(j int32, turn Turn) string {
	return s.lines[j].Turned(turn.Minutes, turn.Hours).String()
}

// Schedules returns a timetable as a solution states it.
func (s *Set) Schedules(t Timetable) map[string]string {
	schedules := make(map[string]string, len(t))
	for j, turn := range t {
		schedules[s.ids.ID(int32(j))] = s.Schedule(int32(j), turn)
	}
	return schedules
}

// Given returns the input's own timetable. A job that starts outside its window is turned into it.
func (s *Set) Given() Timetable { return slices.Clone(s.given) }

// InOrder returns the jobs that start once a day in one hour of the input, by rising minute. Those whose
// minutes differ must keep their order, since a crontab often hides a dependency that way.
func (s *Set) InOrder() [][]int32 {
	return slices.DeleteFunc(slices.Clone(s.daily[:]), func(jobs []int32) bool { return len(jobs) < 2 })
}

// timeOfDay returns the minute at which a job that starts once a day does so.
func (s *Set) timeOfDay(j int32, turn Turn) int {
	return (s.lines[j].Hours.First()+turn.Hours)%hoursADay*minutesAnHour + (s.lines[j].Minutes.First()+turn.Minutes)%minutesAnHour
}

// walkInOrder visits jobs by rising minute, each with the job that starts last of those which it must follow, or -1.
func (s *Set) walkInOrder(jobs []int32, t Timetable, visit func(j, after int32)) {
	after, latest := int32(-1), int32(-1)
	for k, j := range jobs {
		if k > 0 && s.lines[j].Minutes != s.lines[jobs[k-1]].Minutes {
			after = latest
		}
		if visit(j, after); latest < 0 || s.timeOfDay(j, t[j]) > s.timeOfDay(latest, t[latest]) {
			latest = j
		}
	}
}

func (s *Set) follows(t Timetable, j, after int32) bool {
	return after < 0 || s.timeOfDay(j, t[j]) > s.timeOfDay(after, t[after])
}

func (s *Set) findGiven() error {
	s.given = make(Timetable, s.Len())
	for j := range int32(s.Len()) {
		if s.isWithinWindow(j, Turn{}) {
			continue
		}
		turns := s.Turns(j)
		if turns == nil {
			return s.item(j).Fault("window", "cannot have all its runs start within its window")
		}
		s.given[j] = turns[0]
	}
	for _, jobs := range s.daily {
		slices.SortStableFunc(jobs, func(a, b int32) int { return s.timeOfDay(a, Turn{}) - s.timeOfDay(b, Turn{}) })
		kept := true
		if s.walkInOrder(jobs, s.given, func(j, after int32) { kept = kept && s.follows(s.given, j, after) }); !kept {
			if err := s.startEarliest(jobs); err != nil {
				return err
			}
		}
	}
	return nil
}

// startEarliest finds a timetable in which some jobs keep their order, if there is any.
func (s *Set) startEarliest(jobs []int32) (err error) {
	s.walkInOrder(jobs, s.given, func(j, after int32) {
		turns := slices.DeleteFunc(s.Turns(j), func(turn Turn) bool { s.given[j] = turn; return !s.follows(s.given, j, after) })
		if len(turns) > 0 {
			s.given[j] = slices.MinFunc(turns, func(a, b Turn) int { return s.timeOfDay(j, a) - s.timeOfDay(j, b) })
		} else if err == nil {
			err = s.item(j).Fault("window", "must start after "+s.item(after).String()+", as it does now, but their windows do not allow that")
		}
	})
	return err
}

func (s *Set) item(j int32) check.Item {
	return check.Item{Noun: "job", Index: int(j), ID: s.ids.ID(j)}
}

// Resolve turns lines into a timetable. It returns violations instead unless every job has a line that it may take.
func (s *Set) Resolve(schedules map[string]string) (Timetable, []string) {
	var violations check.Violations
	t, roll := make(Timetable, s.Len()), violations.Roll("job", s.ids)
	for _, id := range slices.Sorted(maps.Keys(schedules)) {
		if j, known := roll.Call(id); known {
			var complaint string
			if t[j], complaint = s.turnTo(j, schedules[id]); complaint != "" {
				violations.Addf("job %q has the line %q in place of %q, but %s", id, schedules[id], s.lines[j], complaint)
			}
		}
	}
	if roll.Close(); violations.Any() {
		return nil, violations.List()
	}
	for _, jobs := range s.daily {
		s.walkInOrder(jobs, t, func(j, after int32) {
			if !s.follows(t, j, after) {
				violations.Addf("job %q no longer starts after %q, as it does within its hour in the input", s.ids.ID(j), s.ids.ID(after))
			}
		})
	}
	if violations.Any() {
		return nil, violations.List()
	}
	return t, nil
}

func (s *Set) turnTo(j int32, schedule string) (turn Turn, complaint string) {
	own := s.lines[j]
	line, err := cronline.Parse(schedule)
	if err != nil {
		return turn, err.Error()
	}
	switch turn = (Turn{turnBetween(own.Minutes, line.Minutes, minutesAnHour), turnBetween(own.Hours, line.Hours, hoursADay)}); {
	case !own.SameDays(line):
		complaint = "its days and months must stay"
	case turn != Turn{} && s.spec.Jobs[j].Fixed:
		complaint = "it is fixed"
	case turn.Minutes < 0 || turn.Hours < 0:
		complaint = "its minutes, and its hours, must each be turned by one amount"
	case turn.Hours > 0 && !s.mayTurnHours(j):
		complaint = "its hours may be turned only if they are evenly spaced round the day, or if it has a window"
	case !s.isWithinWindow(j, turn):
		complaint = "every run must start within its window"
	}
	return turn, complaint
}

// turnBetween returns the least turn from some values to others, or -1.
func turnBetween(from, to cronline.Values, dial int) int {
	for amount := range dial {
		if from.Turned(amount, dial) == to {
			return amount
		}
	}
	return -1
}
