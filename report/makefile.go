package report

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/text"
)

// writeMakefile numbers its targets, since make can quote no name. Order-only
// prerequisites keep the order under -j too.
func writeMakefile(w *strings.Builder, p plan) error {
	recipe, err := recipesFor(p.Graph, p.Script)
	if err != nil {
		return err
	}
	p.writeHeading(w, "#")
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
	for k, s := range p.steps {
		if err := checkNoNUL(p.ID(s.task)); err != nil {
			return err
		}
		fmt.Fprintf(w, "\n# %s\nstep%d:", strconv.Quote(p.ID(s.task)), k+1)
		if k > 0 {
			fmt.Fprintf(w, " | step%d", k)
		}
		if w.WriteString("\n"); !p.Action(s.task).Source {
			w.WriteString("\t" + recipe(s.task) + "\n")
		}
	}
	return nil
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
