package report

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/text"
)

// writeMakefile numbers its targets, since make can quote no name. Order-only
// prerequisites keep each worker's order under -j too.
func writeMakefile(w *strings.Builder, p plan) error {
	recipe, err := recipesFor(p.Graph, p.Script)
	if err != nil {
		return err
	}
	p.writeHeading(w, "#")
	if p.parallel() {
		fmt.Fprintf(w, "# Run it with make -j%d.\n", max(p.solution.Workers, 1))
	}
	if p.Command == "" {
		w.WriteString(map[string]string{dag.Postgres: "PSQL = psql\n", dag.Dbt: "DBT = dbt\n"}[p.Origin().Tool])
	}
	// Listing the steps in order keeps make's recursion shallow.
	w.WriteString("STEPS =")
	for k := range p.steps {
		const perLine = 10
		if k%perLine == 0 && k > 0 {
			w.WriteString(" \\\n ")
		}
		fmt.Fprintf(w, " step%d", k+1)
	}
	w.WriteString("\n\n.PHONY: all $(STEPS)\nall: $(STEPS)\n")
	for k, earlier := range p.prerequisites() {
		s := p.steps[k]
		if err := checkNoNUL(p.ID(s.task)); err != nil {
			return err
		}
		fmt.Fprintf(w, "\n# %s\nstep%d:", strconv.Quote(p.ID(s.task)), k+1)
		if len(earlier) > 0 {
			w.WriteString(" |")
		}
		for _, step := range earlier {
			fmt.Fprintf(w, " step%d", step+1)
		}
		if w.WriteString("\n"); !p.Action(s.task).Source {
			w.WriteString("\t" + recipe(s.task) + "\n")
		}
	}
	return nil
}

// prerequisites returns the steps that each step waits for: its worker's last,
// and its needs. make knows no clock, so under a ceiling a step also waits for
// all that is planned to finish before it. However long tasks then take, no
// more is held than was planned.
func (p plan) prerequisites() [][]int32 {
	waits, step := make([][]int32, 0, len(p.steps)), p.timetable.Order.Positions()
	begun, finished := map[int]int32{}, map[int]int32{} // each worker's latest step
	for moment := range p.Moments(p.timetable) {
		var earlier []int32
		for _, v := range moment.Finished {
			finished[p.timetable.Worker[v]] = max(finished[p.timetable.Worker[v]], step[v])
		}
		if p.solution.MaxResident != nil && p.parallel() {
			earlier = slices.AppendSeq(earlier, maps.Values(finished))
		}
		worker := p.timetable.Worker[moment.Task]
		if last, used := begun[worker]; used {
			earlier = append(earlier, last)
		}
		for _, u := range p.Needs(moment.Task) {
			if p.timetable.Worker[u] != worker {
				earlier = append(earlier, step[u])
			}
		}
		slices.Sort(earlier)
		begun[worker], waits = step[moment.Task], append(waits, slices.Compact(earlier))
	}
	return waits
}

// recipesFor returns the line that runs each task, escaped for make.
func recipesFor(g *dag.Graph, script Script) (func(task int32) string, error) {
	origin := g.Origin()
	switch {
	case strings.ContainsAny(script.Command, "\r\n") || strings.HasSuffix(script.Command, `\`):
		return nil, errors.New("must be one line; join commands with &&")
	case strings.Contains(script.Command, "{}"):
		return func(task int32) string { return forMake(fillTemplate(script.Command, g.ID(task))) }, nil
	case script.Command != "":
		return nil, errors.New("must hold {}, which stands for the task")
	case origin.Tool == dag.Postgres:
		return func(task int32) string {
			return program("PSQL", "", "-X", "-v", "ON_ERROR_STOP=1", "-d", text.WithoutPassword(origin.Location), "-c", refreshStatement(g, task, script.Concurrently))
		}, nil
	case origin.Tool == dag.Dbt:
		return func(task int32) string {
			verb, _, _ := strings.Cut(g.ID(task), ".")
			if verb != "seed" && verb != "snapshot" {
				verb = "run"
			}
			return program("DBT", origin.Location, verb, "--select", g.Action(task).Selector)
		}, nil
	}
	return nil, errors.New("is needed to write a Makefile for this input, as in --command './refresh.sh {}'")
}

// program runs the program in a make variable, within a folder unless that is empty.
func program(variable, folder string, arguments ...string) string {
	line := "$(" + variable + ")"
	if folder != "" {
		line = "cd " + forMake(shellWord(folder)) + " && " + line
	}
	for _, argument := range arguments {
		line += " " + forMake(shellWord(argument))
	}
	return forMake(defineNewline(append(arguments, folder)...)) + line
}

func forMake(shell string) string { return strings.ReplaceAll(shell, "$", "$$") }
