package report

import (
	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
)

func checkRecipes(r Report) error {
	if _, err := recipesFor(r.graph(), r.Script); err != nil {
		return &ordo.OptionError{Option: "command", Err: err}
	}
	return nil
}

func makefileNotes(r Report) []string {
	if r.graph().Origin().Tool != dag.Dbt {
		return nil
	}
	return []string{"the Makefile starts dbt anew for each node, which is slow and fires the run hooks each time, " +
		"and it runs tests only with --tests; the launcher of --format dbt has none of these faults"}
}
