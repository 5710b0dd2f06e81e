package execute

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/history"
	"github.com/ordo/ordo/internal/output/human"
	"github.com/ordo/ordo/internal/solver/dispatch"
)

// chooseWorkers sets the number of workers from the histories, and says why.
func (r *run) chooseWorkers(histories []string) error {
	runs, _, err := history.LoadRuns(histories)
	if err != nil || len(r.pending) == 0 {
		return err
	}
	s := newStaffing(r.graph, runs.Paces(), min(cmp.Or(r.options.MaxWorkers, DefaultMaxWorkers), len(r.pending)))
	workers, reason := s.choose(!r.options.Resume && runs.WouldTell(len(r.pending)))
	r.options.Plan.Workers = workers
	r.options.note(fmt.Sprintf("--workers auto chose %d of at most %d: %s", workers, s.most, reason))
	return nil
}

// staffing chooses a number of workers for a graph whose durations are seconds from a history.
type staffing struct {
	graph *dag.Graph
	order dag.Order
	paces map[int]float64 // of the numbers that have been tried
	tried []int           // rising
	most  int
}

func newStaffing(g *dag.Graph, paces map[int]float64, most int) *staffing {
	return &staffing{g, dispatch.ByUrgency(g, g.Duration), paces, slices.Sorted(maps.Keys(paces)), most}
}

const (
	firstWorkers = 2
	negligible   = 1.03 // a time within this factor of the shortest is as good, and fewer workers are kinder
	worthATrial  = 1.08 // the least speed-up to hope for
	overrun      = 1.25 // a deadline is at risk if it would be missed with tasks this much longer
)

func (s *staffing) choose(mayTry bool) (workers int, reason string) {
	if s.tried == nil {
		return s.first()
	}
	known, reason := s.bestKnown()
	trial, hope := s.trial(known)
	switch {
	case trial == known || !mayTry:
		return known, reason
	case s.isAtRisk(s.graph, known) || s.isAtRisk(s.atWorst(known), trial):
		return known, fmt.Sprintf("%s; a deadline is at risk, so %d is not tried", reason, trial)
	}
	return trial, fmt.Sprintf("a trial in place of %d, %s", known, hope)
}

// first begins low, unless the input's own durations need more workers for its deadlines.
func (s *staffing) first() (workers int, reason string) {
	if workers = min(firstWorkers, s.most); s.graph.Timed() && s.isAtRisk(s.graph, workers) {
		return s.best(workers, s.most), "there is no run on record, and a deadline is at risk"
	}
	return workers, "there is no run on record, so it begins with few"
}

// bestKnown returns the best number of those for which the history can vouch.
func (s *staffing) bestKnown() (workers int, reason string) {
	measured, widest := s.graph.Measured(), s.tried[len(s.tried)-1]
	switch capacity := s.graph.Capacity(); {
	case capacity > 0:
		workers = s.best(min(max(measured.Fewest, 1), s.most), min(widest, s.most))
		reason = "the machine has a capacity of " + human.Number(capacity)
	case measured.Fewest < measured.Most:
		workers = s.best(1, min(measured.Most, s.most))
		reason = fmt.Sprintf("tasks were no slower on %d", measured.Most)
	default:
		fastest := slices.MinFunc(s.tried, func(a, b int) int { return cmp.Compare(s.paces[a], s.paces[b]) })
		return min(fastest, s.most), "the runs show no capacity, and none was faster"
	}
	return workers, fmt.Sprintf("%s, and the run should take %s", reason, human.Duration(s.predict(s.graph, workers, 1).makespan))
}

// trial returns a number that is worth a run, or else the known one. It at most doubles or
// halves what has been tried, since a smaller step is lost in the noise and a larger one may hurt.
func (s *staffing) trial(known int) (workers int, hope string) {
	narrowest, widest := s.tried[0], s.tried[len(s.tried)-1]
	hoped := s.graph
	if n := len(s.tried); n > 1 && s.paces[s.tried[n-2]] > worthATrial*s.paces[widest] && hoped.Capacity() < float64(widest) && !hasLoads(hoped) {
		// The last step up gained. If that was by tasks that only wait, a fitted capacity hides the next gain.
		hoped, _ = hoped.WithCapacity(0)
	}
	if more := min(2*widest, s.most); more > widest && s.predict(hoped, widest, 1).makespan > worthATrial*s.predict(hoped, more, 1).makespan {
		if hoped.Capacity() > 0 {
			return s.best(widest, more), "which the capacity says is faster"
		}
		return more, "to see whether the machine has room for more"
	}
	if s.graph.Measured().Fewest > 1 && narrowest > firstWorkers && known == narrowest {
		return max(narrowest/2, firstWorkers), "to see whether fewer are as fast"
	}
	return known, ""
}

func hasLoads(g *dag.Graph) bool {
	return slices.ContainsFunc(g.Topological(), func(v int32) bool { return g.Load(v) != 1 })
}

// atWorst returns the graph on a machine that has room for no more than the known number.
func (s *staffing) atWorst(known int) *dag.Graph {
	if s.graph.Capacity() > 0 {
		return s.graph
	}
	full, _ := s.graph.WithCapacity(float64(known))
	return full
}

// best returns the fewest workers in a range that are about as punctual and as fast as any.
func (s *staffing) best(fewest, most int) int {
	const fineUpTo = 16 // beyond it, one more worker changes little
	var all []prediction
	for workers := fewest; workers < most; workers += 1 + workers/fineUpTo {
		all = append(all, s.predict(s.graph, workers, overrun))
	}
	all = append(all, s.predict(s.graph, most, overrun))
	for _, score := range []func(prediction) float64{
		func(p prediction) float64 { return p.tardiness },
		func(p prediction) float64 { return p.makespan },
	} {
		least := score(slices.MinFunc(all, func(a, b prediction) int { return cmp.Compare(score(a), score(b)) }))
		all = slices.DeleteFunc(all, func(p prediction) bool { return score(p) > negligible*least })
	}
	return all[0].workers
}

func (s *staffing) isAtRisk(g *dag.Graph, workers int) bool {
	return s.predict(g, workers, overrun).tardiness > 0
}

type prediction struct {
	workers             int
	makespan, tardiness float64
}

// predict simulates a run in which every task takes some times its duration.
func (s *staffing) predict(g *dag.Graph, workers int, times float64) prediction {
	p, plan := prediction{workers: workers}, dispatch.Plan{Order: s.order, Workers: workers}
	for v, finish := range dispatch.Simulate(g, plan, func(v int32) float64 { return times * g.Duration(v) }).End {
		p.makespan = max(p.makespan, finish)
		if due, given := g.Deadline(int32(v)); given {
			p.tardiness += max(finish-due, 0)
		}
	}
	return p
}
