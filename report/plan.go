package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
)

// plan is a graph's schedule, laid out for the formats that list its steps.
type plan struct {
	*dag.Graph
	Script
	solution *ordo.Solution
	steps    []step
}

type step struct {
	task          int32
	start, finish float64
	held          float64 // the total size held once it has started
	releases      []int32 // the outputs that it is the last to read
}

func newPlan(g *dag.Graph, solution *ordo.Solution, script Script) (plan, error) {
	order, violations := g.Resolve(solution.Order)
	if violations != nil {
		return plan{}, invalid(violations)
	}
	p := plan{Graph: g, Script: script, solution: solution, steps: make([]step, len(order))}
	last, held, now := g.LastReaders(order), g.Held(order), 0.0
	for k, v := range order {
		s := step{task: v, start: now, finish: now + g.Duration(v), held: held[k]}
		for _, u := range g.Needs(v) {
			if last[u] == v {
				s.releases = append(s.releases, u)
			}
		}
		p.steps[k], now = s, s.finish
	}
	return p, nil
}

// writeHeading begins a script with the summary, as comments.
func (p plan) writeHeading(w *strings.Builder, comment string) {
	fmt.Fprintf(w, "%s Written by Ordo. %s\n", comment, summary(p.solution)[0])
}

// plain writes a number for programs.
func plain(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// checkNoNUL refuses the one character that neither SQL nor a shell can quote.
func checkNoNUL(id string) error {
	if strings.ContainsRune(id, 0) {
		return fmt.Errorf("task %q has a NUL character in its id, which no script can hold", id)
	}
	return nil
}
