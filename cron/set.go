package cron

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/input/cronline"
	"github.com/ordo/ordo/internal/output/unit"
)

// Kind names this model in instances and solutions.
const Kind = "cron"

// Limits on a set of jobs.
const (
	MostJobs = 100_000
	// MostRuns is for all jobs together, in a week.
	MostRuns = 20_000_000
	// LongestDuration is a year, in seconds.
	LongestDuration = 366 * day
)

// The tools that jobs can come from.
const (
	Crontab = "crontab"
	PgCron  = "pg_cron"
)

// Origin says where jobs were read from, so that their new times can be written back.
type Origin struct {
	// Tool is [Crontab], [PgCron] or empty.
	Tool string `json:"tool"`
	// Location is a database's URL, without any password.
	Location string `json:"location,omitzero"`
	// Text is a crontab, byte for byte. It may hold passwords, so it is never saved.
	Text string `json:"-"`
}

// Job is one line of a crontab. Times are in seconds.
type Job struct {
	ID string `json:"id"`
	// Label is what reports call it.
	Label string `json:"label,omitzero"`
	// Schedule is five fields, or a macro such as @hourly.
	Schedule string  `json:"schedule"`
	Duration float64 `json:"duration"`
	// Guessed marks a duration that was neither given nor measured.
	Guessed bool `json:"guessed,omitzero"`
	// Spread is how much its duration varies: the sigma of a log-normal factor.
	Spread *float64 `json:"spread,omitzero"`
	// Needs holds the ids of the jobs whose data it reads.
	Needs []string `json:"needs,omitempty"`
	// Priority weighs the age of its data; nil means 1.
	Priority *float64 `json:"priority,omitzero"`
	// Window holds two times of day between which every run must start. With one, the hours may be turned too.
	Window []string `json:"window,omitempty"`
	// Fixed keeps the line as it is.
	Fixed bool `json:"fixed,omitzero"`
}

// Spec describes a set of jobs.
type Spec struct {
	Name   string `json:"name,omitzero"`
	Origin Origin `json:"origin,omitzero"`
	// Workers is how many runs may be under way without overlap; nil means 1.
	Workers *int `json:"workers,omitzero"`
	// IdleTimeout is how long the server stays awake after a run. Without one, that is not scored.
	IdleTimeout *float64 `json:"idle_timeout,omitzero"`
	Jobs        []Job    `json:"jobs"`
}

// Set is a valid instance. Jobs are numbered by their position in its [Spec].
type Set struct {
	dag.Precedence
	spec    Spec
	ids     *check.Names
	lines   []cronline.Line
	windows []*window
	daily   [hoursADay][]int32 // the jobs that start once a day, by their hour and then by their minute
	given   Timetable
}

// window holds minutes of the day, both included. It may span midnight.
type window struct{ from, to int }

// New validates a spec.
func New(spec Spec) (*Set, error) {
	s := &Set{spec: spec, ids: check.NewNames(len(spec.Jobs))}
	s.spec.Jobs = slices.Clone(spec.Jobs)
	switch {
	case s.Workers() < 1:
		return nil, &check.Error{Field: "workers", Err: fmt.Errorf("workers is %d; it must be 1 or more", s.Workers())}
	case !check.IsQuantity(check.Or(spec.IdleTimeout, 0)) || check.Or(spec.IdleTimeout, 0) > LongestDuration:
		return nil, &check.Error{Field: "idle_timeout", Err: errors.New("idle_timeout must be from 0 to a year")}
	case !slices.Contains([]string{"", Crontab, PgCron}, spec.Origin.Tool):
		return nil, &check.Error{Field: "origin/tool", Err: check.Unknown("tool", spec.Origin.Tool, []string{Crontab, PgCron})}
	}
	if err := check.AtMost("jobs", len(spec.Jobs), MostJobs); err != nil {
		return nil, err
	}
	runs := 0
	for j, job := range spec.Jobs {
		if err := s.define(check.Item{Noun: "job", Index: j, ID: job.ID}, job); err != nil {
			return nil, err
		}
		runs += s.RunsAWeek(int32(j))
	}
	if err := cmp.Or(check.AtMost("runs in a week", runs, MostRuns), s.connect()); err != nil {
		return nil, err
	}
	return s, s.findGiven()
}

func (s *Set) define(item check.Item, job Job) error {
	const widestSpread, highestPriority = 5, 1e12
	err := cmp.Or(s.ids.Add(item), item.Quantities(check.Number{Field: "duration", Value: job.Duration},
		check.Number{Field: "spread", Value: check.Or(job.Spread, 0)}, check.Number{Field: "priority", Value: check.Or(job.Priority, 0)}))
	line, lineErr := cronline.Parse(job.Schedule)
	within, isWindow := parseWindow(job.Window)
	switch {
	case err != nil:
		return err
	case job.Duration > LongestDuration:
		return item.Fault("duration", "takes more than a year; times are in seconds")
	case check.Or(job.Spread, 0) > widestSpread || check.Or(job.Priority, 0) > highestPriority:
		return item.Fault("", "has a spread above 5, or a priority above 1e12")
	case lineErr != nil:
		return item.Fault("schedule", "has no proper schedule: "+lineErr.Error())
	case !isWindow:
		return item.Fault("window", `has no proper window; give two times of day, such as ["05:00", "07:00"]`)
	}
	s.lines, s.windows = append(s.lines, line), append(s.windows, within)
	if line.Minutes.Len() == 1 && line.Hours.Len() == 1 {
		s.daily[line.Hours.First()] = append(s.daily[line.Hours.First()], int32(item.Index))
	}
	return nil
}

func parseWindow(times []string) (_ *window, ok bool) {
	if len(times) != 2 {
		return nil, len(times) == 0
	}
	from, isFrom := unit.TimeOfDay(times[0])
	to, isTo := unit.TimeOfDay(times[1])
	if times[1] == "24:00" {
		to, isTo = day, true
	}
	return &window{int(from+minute-1) / minute, int(to) / minute}, isFrom && isTo
}

func (s *Set) connect() error {
	var edges dag.Builder
	for j, job := range s.spec.Jobs {
		needs, err := check.Item{Noun: "job", Index: j, ID: job.ID}.Resolve("needs", job.Needs, s.ids, nil)
		if err != nil {
			return err
		}
		edges.Add(0, 0, needs)
	}
	s.Precedence = edges.Problem().Precedence
	if order := s.Topological(); len(order) < s.Len() {
		tasks := make([]dag.Task, s.Len())
		for j, job := range s.spec.Jobs {
			tasks[j] = dag.Task{ID: job.ID, Needs: job.Needs}
		}
		_, err := dag.New(dag.Spec{Tasks: tasks})
		fault, _ := errors.AsType[*check.Error](err)
		return &check.Error{List: "jobs", Index: fault.Index, Err: fault.Err}
	}
	return nil
}

// Kind returns [Kind].
func (s *Set) Kind() string { return Kind }

// Name returns the instance's name, which may be empty.
func (s *Set) Name() string { return s.spec.Name }

// Units returns seconds, which all its times are.
func (s *Set) Units() unit.Units { return unit.Units{Time: unit.Seconds} }

// Spec returns a description from which [New] builds the same set.
func (s *Set) Spec() Spec {
	spec := s.spec
	spec.Jobs = slices.Clone(spec.Jobs)
	return spec
}

// Job returns job j as it was described.
func (s *Set) Job(j int32) Job { return s.spec.Jobs[j] }

// Workers returns how many runs may be under way without overlap.
func (s *Set) Workers() int { return check.Or(s.spec.Workers, 1) }

// IdleTimeout returns how long the server stays awake after a run.
func (s *Set) IdleTimeout() (seconds float64, given bool) {
	return check.Or(s.spec.IdleTimeout, 0), s.spec.IdleTimeout != nil
}

// Priority returns the weight of the age of job j's data.
func (s *Set) Priority(j int32) float64 { return check.Or(s.spec.Jobs[j].Priority, 1) }

// RunsAWeek returns how often job j starts.
func (s *Set) RunsAWeek(j int32) int {
	return s.lines[j].Minutes.Len() * s.lines[j].Hours.Len() * s.lines[j].Weekdays.Len()
}
