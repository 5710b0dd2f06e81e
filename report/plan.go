package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
)

// plan is a graph's schedule, laid out for the formats that list its steps.
type plan struct {
	*dag.Graph
	Script
	notes     []string // what the format cannot honour
	solution  *ordo.Solution
	timetable dag.Timetable
	steps     []step
}

type step struct {
	task          int32
	worker        int
	start, finish float64
	held          float64 // the total size held once it has started
	releases      []int32 // the outputs that it is the last to read
}

func newPlan(g *dag.Graph, solution *ordo.Solution, script Script) (plan, error) {
	p := plan{Graph: g, Script: script, solution: solution}
	var violations []string
	var held []float64
	var last []int32
	if p.hasRuns() {
		if p.timetable, violations = g.ResolveRuns(solution.Runs, solution.Workers); violations != nil {
			return plan{}, invalid(violations)
		}
		last = g.LastToFinish(p.timetable)
		for moment := range g.Moments(p.timetable) {
			held = append(held, moment.Held)
		}
	} else {
		order, violations := g.Resolve(solution.Order)
		if violations != nil {
			return plan{}, invalid(violations)
		}
		p.timetable, last, held = g.Serial(order), g.LastReaders(order), g.Held(order)
	}
	t := p.timetable
	p.steps = make([]step, g.Len())
	for k, v := range t.Order {
		p.steps[k] = step{task: v, worker: t.Worker[v], start: t.Start[v], finish: g.Finish(t, v), held: held[k]}
		for _, u := range g.Needs(v) {
			if last[u] == v {
				p.steps[k].releases = append(p.steps[k].releases, u)
			}
		}
	}
	return p, nil
}

func (p plan) hasRuns() bool { return p.solution.Runs != nil }

func (p plan) parallel() bool { return isParallel(p.solution) }

func isParallel(s *ordo.Solution) bool { return s.Runs != nil && s.Workers != 1 }

// workers returns how many the plan uses, if it does not say.
func (p plan) workers() int {
	if p.solution.Workers > 0 || p.Len() == 0 {
		return max(p.solution.Workers, 1)
	}
	return slices.Max(p.timetable.Worker) + 1
}

// guarded reports whether only the plan's own sequence keeps tasks within a ceiling or a pool.
func (p plan) guarded() bool { return p.solution.MaxResident != nil || len(p.Pools()) > 0 }

// writeHeading begins a script with the summary, as comments.
func (p plan) writeHeading(w *strings.Builder, comment string) {
	fmt.Fprintf(w, "%s Written by Ordo. %s\n", comment, headline(p.Graph, p.solution))
	for _, note := range p.notes {
		fmt.Fprintf(w, "%s Note: %s.\n", comment, note)
	}
}

// checkNoNUL refuses the one character that neither SQL nor a shell can quote.
func checkNoNUL(id string) error {
	if strings.ContainsRune(id, 0) {
		return fmt.Errorf("task %q has a NUL character in its id, which no script can hold", id)
	}
	return nil
}

func titles(g *dag.Graph, tasks []int32) []string {
	titles := make([]string, len(tasks))
	for i, v := range tasks {
		titles[i] = g.Title(v)
	}
	return titles
}
