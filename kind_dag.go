package ordo

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/output/human"
	"github.com/ordo/ordo/internal/solver/dispatch"
	"github.com/ordo/ordo/portfolio"
	"github.com/ordo/ordo/search"
)

type graphModel struct {
	*dag.Graph
	cache *float64
}

func (m graphModel) instance() Instance { return m.Graph }

func requestOf(o Options) portfolio.Request {
	const slackForTheCache = 0.05
	r := portfolio.Request{
		Objective: dag.Objective(o.Objective), Workers: o.Workers, Slack: o.Slack, Ceiling: o.MaxResident,
		Noise: o.Noise, NoHolds: o.NoHolds, Cache: o.Cache, KeepCache: o.KeepCache || o.Objective == string(dag.Rereads),
	}
	if r.KeepCache && r.Slack == 0 && !o.NoSlack {
		r.Slack = slackForTheCache
	}
	return r
}

func (m graphModel) objectives(o Options) []string {
	return sameAs(portfolio.Objectives(m.Graph, requestOf(o))...)
}

func (graphModel) maximizes() bool { return false }

func (m graphModel) better(a, b Scores, o Options) bool {
	r := requestOf(o)
	if !fitsUnder(a, o.MaxResident) {
		return false
	}
	if r.Objective == dag.Rereads && r.Parallel(m.Graph) && slices.ContainsFunc(sameAs(dag.Makespan, dag.Tardiness), func(time string) bool { return !search.Meets(b[time], a[time]) }) {
		return false // it may be beyond the slack
	}
	for _, score := range r.Objective.WithTies() {
		mine, theirs := a[string(score)], b[string(score)]
		slack := 0.0
		if score == dag.Makespan {
			slack = r.Slack
		}
		if !search.Meets(mine*(1+slack), theirs) || mine > theirs {
			return mine < theirs
		}
	}
	return false
}

func (m graphModel) suits(_ Algorithm, o Options) error {
	switch {
	case o.Workers < 0:
		return &OptionError{"workers", errors.New("must not be negative")}
	case !check.IsQuantity(o.Slack):
		return &OptionError{"slack", errors.New("must be finite and not negative")}
	case o.MaxResident != nil && !check.IsQuantity(*o.MaxResident):
		return &OptionError{"max-resident", errors.New("must be finite and not negative")}
	case o.Cache != nil && !check.IsQuantity(*o.Cache):
		return &OptionError{"cache", errors.New("must be finite and not negative")}
	case o.Slack > 0 && !requestOf(o).Parallel(m.Graph):
		return &OptionError{"slack", errors.New("applies only with --workers above 1, since one worker has only one makespan")}
	case o.KeepCache && !requestOf(o).Parallel(m.Graph):
		return &OptionError{"keep-cache", errors.New("applies only to several workers, since one has no time to trade")}
	}
	return checkNoise(o)
}

func (graphModel) baseline(o Options) Options {
	return Options{Algorithm: "baseline", Objective: o.Objective, Workers: o.Workers, Cache: o.Cache}
}

func (graphModel) fields() []string { return []string{"order", "runs", "workers", "holds"} }

func (m graphModel) replay(s Schedule) (Scores, []string) {
	scores, violations := m.score(s)
	if violations != nil {
		return nil, violations
	}
	named, names := Scores{}, m.ScoreNames()
	if m.cache != nil {
		names = append(names, dag.Rereads, dag.LeastRereads)
	}
	for _, name := range names {
		named[string(name)] = scores.Of(name)
	}
	return named, nil
}

// score takes the scores that count steps from the order, and the others from
// the runs. Either may be absent.
func (m graphModel) score(s Schedule) (scores dag.Scores, violations []string) {
	if s.Workers < 0 {
		return scores, []string{fmt.Sprintf("workers is %d; it must be 1 or more", s.Workers)}
	}
	if _, _, violations = m.ResolveHolds(s.Holds); violations != nil {
		return scores, violations
	}
	order, t, violations := m.resolve(s)
	switch {
	case violations != nil:
		return scores, violations
	case t == nil:
		scores = m.Score(order)
	default:
		scores = m.ScoreRanked(*t, order)
	}
	if m.cache != nil {
		m.ScoreCache(&scores, order, *m.cache)
	}
	return scores, nil
}

// resolve returns a schedule's order, and its timetable if it has runs.
func (m graphModel) resolve(s Schedule) (order dag.Order, _ *dag.Timetable, violations []string) {
	if s.Runs == nil {
		order, violations = m.Resolve(s.Order)
		return order, nil, violations
	}
	t, violations := m.ResolveRuns(s.Runs, s.Workers)
	if order = t.Order; violations == nil && s.Order != nil && !m.Lists(s.Order, order) {
		order, violations = m.Resolve(s.Order)
	}
	return order, &t, violations
}

// timetableOf takes a valid schedule.
func timetableOf(g *dag.Graph, s Schedule) dag.Timetable {
	order, t, _ := graphModel{Graph: g}.resolve(s)
	if t == nil {
		return g.Serial(order)
	}
	return *t
}

// adopt restates a valid start for the number of workers in the options.
func (m graphModel) adopt(s Schedule, o Options) (Schedule, error) {
	r := requestOf(o)
	if s.Workers = o.Workers; !r.Parallel(m.Graph) {
		s.Workers = 1
	}
	order, t, violations := m.resolve(s)
	if violations != nil {
		return s, fmt.Errorf("the schedule uses more workers than --workers %d: %s", s.Workers, violations[0])
	} else if t == nil {
		t = new(m.Serial(order))
	}
	if !check.Within(m.ScoreTimetable(*t).Peak, check.Or(r.Ceiling, 0)) {
		r.Ceiling = nil // a start need not fit
	}
	return m.schedule(r.Follow(m.Graph, *t), o), nil
}

func (m graphModel) schedule(plan portfolio.Plan, o Options) Schedule {
	s := Schedule{Order: m.IDs(plan.Order), Holds: plan.Holds}
	if plan.Timetable != nil {
		if s.Workers, s.Runs = o.Workers, m.Runs(*plan.Timetable); !requestOf(o).Parallel(m.Graph) {
			s.Workers = 1
		}
	}
	return s
}

func (m graphModel) annotate(s *Solution, o Options) {
	if tool := m.Origin().Tool; (tool == dag.Dbt || tool == dag.Airflow) && requestOf(o).Parallel(m.Graph) && s.Objective == string(dag.Makespan) && s.Algorithm != "baseline" && o.Start == nil && m.Timed() {
		s.Notes = append(s.Notes, gainOverTool(tool, s))
	}
	if workers := dispatch.Workers(m.Graph, o.Workers); isGuess(m.Graph, workers) {
		s.Notes = append(s.Notes, "the times for "+human.Count(workers, "worker")+" are a guess: "+whyAGuess(m.Graph, workers))
	}
	if s.Capacity = m.Capacity(); m.HasLabels() {
		s.Labels = map[string]string{}
		for v := range int32(m.Len()) {
			s.Labels[m.ID(v)] = m.Title(v)
		}
	}
	if s.Objective == string(dag.LeastRereads) {
		order, _ := m.Resolve(s.Order)
		s.Drops = m.Drops(order, *o.Cache)
	}
	if o.Noise > 0 || m.HasSpreads() {
		order, _ := m.Resolve(s.Order)
		s.Forecast = requestOf(o).Forecast(m.Graph, portfolio.Plan{Order: order, Holds: s.Holds}, o.Seed)
	}
}

// isGuess reports whether no real run shows how the graph's tasks fare on so many workers.
func isGuess(g *dag.Graph, workers int) bool {
	measured := g.Measured()
	return workers < measured.Fewest || g.Capacity() == 0 && measured.Most > 0 && min(workers, g.Len()) > measured.Most
}

// whyAGuess names the run that would settle it. A run on one worker shows each task alone.
func whyAGuess(g *dag.Graph, workers int) string {
	measured := g.Measured()
	runs := human.Count(measured.Most, "worker")
	if measured.Fewest < measured.Most {
		runs = fmt.Sprint(measured.Fewest, " to ", runs)
	}
	if measured.Fewest > 1 && measured.Fewest == measured.Most {
		workers = 1
	}
	return fmt.Sprintf("the runs on record, on %s, cannot tell how tasks slow each other; one run on %s would settle it", runs, human.Count(workers, "worker"))
}

func gainOverTool(tool string, s *Solution) string {
	const slight = 0.02
	own, theirs := map[string]string{dag.Dbt: "dbt's own queue", dag.Airflow: "Airflow's default weights"}[tool], s.Baseline.Scores[s.Objective]
	if s.Value >= theirs*(1-slight) {
		return "there is next to nothing to win: in simulation, the plan is less than 2% faster than " + own
	}
	return fmt.Sprintf("in simulation, the plan is %s faster than %s", human.Percent(1-s.Value/theirs), own)
}

func plansGraph(planner portfolio.Planner) solver {
	return func(run *search.Run, instance Instance, o Options) (outcome, error) {
		m, request := graphModel{Graph: instance.(*dag.Graph)}, requestOf(o)
		if o.Start != nil {
			request.Start = new(timetableOf(m.Graph, o.Start.Schedule))
		}
		plan, err := planner(run, m.Graph, request)
		if over, ok := errors.AsType[*portfolio.OverCeiling](err); ok {
			err = &CeilingError{Ceiling: *o.MaxResident, Lowest: over.Lowest, Bound: over.Bound}
		}
		if err != nil {
			return outcome{}, err
		}
		return outcome{Schedule: m.schedule(plan, o), bound: plan.Bound, stop: plan.Stop}, nil
	}
}
