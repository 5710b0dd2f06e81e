package ordo

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/check"
	"github.com/ordo/ordo/internal/human"
	"github.com/ordo/ordo/search"
)

type graphModel struct {
	*dag.Graph
}

func (m graphModel) instance() Instance { return m.Graph }

func (m graphModel) objectives(o Options) []string {
	if o.Workers > 1 {
		return sameAs(dag.Makespan)
	}
	first := m.DefaultObjective()
	others := slices.DeleteFunc([]dag.Objective{dag.TMB, dag.WTMB, dag.Residency, dag.Peak, dag.Makespan}, func(o dag.Objective) bool { return o == first })
	return sameAs(slices.Insert(others, 0, first)...)
}

func (graphModel) maximizes() bool { return false }

func (graphModel) better(a, b Scores, o Options) bool {
	if !fitsUnder(a, o.MaxResident) {
		return false
	}
	mine, theirs := a[o.Objective], b[o.Objective]
	if sumsLifetimes(o) {
		return mine < theirs
	}
	leaner := a[string(dag.Residency)] < b[string(dag.Residency)]
	return !search.Meets(mine*(1+o.Slack), theirs) || mine <= theirs && leaner
}

func fitsUnder(scores Scores, ceiling *float64) bool {
	peak := scores[string(dag.Peak)]
	return ceiling == nil || peak <= *ceiling || !differ(peak, *ceiling)
}

func (graphModel) suits(_ Algorithm, o Options) error {
	switch {
	case o.Workers < 0:
		return &OptionError{"workers", errors.New("must not be negative")}
	case !check.IsQuantity(o.Slack):
		return &OptionError{"slack", errors.New("must be finite and not negative")}
	case o.MaxResident != nil && !check.IsQuantity(*o.MaxResident):
		return &OptionError{"max-resident", errors.New("must be finite and not negative")}
	case o.Slack > 0 && o.Workers < 2:
		return &OptionError{"slack", errors.New("applies only with --workers above 1, since one worker has only one makespan")}
	}
	return nil
}

func (graphModel) baseline(o Options) Options {
	return Options{Algorithm: "baseline", Objective: o.Objective, Workers: o.Workers}
}

func (graphModel) fields() []string { return []string{"order", "runs", "workers"} }

func (m graphModel) replay(s Schedule) (Scores, []string) {
	scores, violations := m.score(s)
	if violations != nil {
		return nil, violations
	}
	return Scores{
		string(dag.TMB): scores.TMB, string(dag.WTMB): scores.WTMB, string(dag.Residency): scores.Residency,
		string(dag.Peak): scores.Peak, string(dag.Makespan): scores.Makespan,
	}, nil
}

// score takes the scores that count steps from the order, and the others from
// the runs. Either may be absent.
func (m graphModel) score(s Schedule) (scores dag.Scores, violations []string) {
	if s.Workers < 0 {
		return scores, []string{fmt.Sprintf("workers is %d; it must be 1 or more", s.Workers)}
	}
	if s.Runs != nil {
		t, violations := m.ResolveRuns(s.Runs, s.Workers)
		if violations != nil {
			return scores, violations
		}
		scores = m.ScoreTimetable(t)
	}
	if s.Order == nil && s.Runs != nil {
		return scores, nil
	}
	order, violations := m.Resolve(s.Order)
	switch {
	case violations != nil:
		return scores, violations
	case s.Runs == nil:
		return m.Score(order), nil
	}
	serial := m.Score(order)
	scores.TMB, scores.WTMB = serial.TMB, serial.WTMB
	return scores, nil
}

// adopt restates a valid start for the number of workers in the options.
func (m graphModel) adopt(s Schedule, o Options) (Schedule, error) {
	workers := max(o.Workers, 1)
	if s.Runs == nil {
		if order, _ := m.Resolve(s.Order); workers > 1 {
			return timetableSchedule(m.Graph, m.Serial(order), workers), nil
		}
		return Schedule{Order: s.Order}, nil
	}
	t, violations := m.ResolveRuns(s.Runs, workers)
	switch {
	case violations != nil:
		return s, fmt.Errorf("the schedule uses more workers than --workers %d: %s", workers, violations[0])
	case workers == 1:
		return Schedule{Order: m.IDs(t.Order)}, nil
	}
	return timetableSchedule(m.Graph, t, workers), nil
}

func timetableSchedule(g *dag.Graph, t dag.Timetable, workers int) Schedule {
	return Schedule{Order: g.IDs(t.Order), Workers: workers, Runs: g.Runs(t)}
}

// CeilingError says that no schedule was found within Options.MaxResident.
// It matches [ErrNoSchedule].
type CeilingError struct {
	Ceiling float64
	// Lowest is the lowest peak found, and Bound one that no schedule goes below.
	Lowest, Bound float64
}

// Impossible reports whether it is proved that no schedule fits.
func (e *CeilingError) Impossible() bool { return e.Bound > e.Ceiling }

func (e *CeilingError) Error() string {
	verdict := "it is not proved impossible, so more time may find one"
	if e.Impossible() {
		verdict = "it is proved impossible"
	}
	return fmt.Sprintf("found no schedule that holds at most %s: the lowest peak found is %s and the bound is %s; %s",
		human.Exact(e.Ceiling), human.Exact(e.Lowest), human.Exact(e.Bound), verdict)
}

func (e *CeilingError) Unwrap() error { return ErrNoSchedule }
