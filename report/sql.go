package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/postgres/conninfo"
	"github.com/ordo/ordo/internal/postgres/sqlname"
)

func checkSQL(r Report) error {
	switch g := r.graph(); {
	case r.Script.Evict && hasScripts(g):
		return refuse("evict", "does not apply to SQL files")
	case r.Script.Input == "" && hasScripts(g):
		return refuse("format", "sql needs the SQL files themselves as the input, for their settings and statements")
	case g.Origin().Tool == dag.Dbt:
		return refuse("format", "dbt builds its own models; use dbt, or make")
	}
	return nil
}

func writeSQL(w *strings.Builder, p plan) error {
	p.writeHeading(w, "--")
	if origin := p.Origin(); origin.Tool == dag.Postgres && origin.Location != "" {
		fmt.Fprintf(w, "-- It is for %s\n", conninfo.Name(origin.Location))
	}
	if hasScripts(p.Graph) {
		return writeRunList(w, p)
	}
	w.WriteString("\\set ON_ERROR_STOP on\n\\encoding UTF8\n\\set ECHO queries\n\\timing on\n")
	if p.Evict {
		w.WriteString("-- This fails, before any work is done, without CREATE EXTENSION pgfincore.\nSELECT 'pgfadvise_dontneed(regclass)'::regprocedure;\n")
	}
	for _, s := range p.steps {
		if err := checkNoNUL(p.ID(s.task)); err != nil {
			return err
		}
		switch {
		case p.Action(s.task).Source:
		case p.Origin().Tool != dag.Postgres && len(p.Needs(s.task)) == 0:
			fmt.Fprintf(w, "-- %s needs nothing, so it is taken for a table.\n", strconv.Quote(p.ID(s.task)))
		default:
			w.WriteString(refreshStatement(p.Graph, s.task, p.Concurrently) + ";\n" + analyzeStatement(p.ID(s.task)) + ";\n")
		}
		for i := 0; p.Evict && i < len(s.releases); i++ {
			for _, relation := range storageOf(p.Graph, s.releases[i]) {
				fmt.Fprintf(w, "SELECT count(*) AS evicted FROM pgfadvise_dontneed(%s);\n", sqlname.Literal(relation))
			}
		}
	}
	return nil
}

func refreshStatement(g *dag.Graph, view int32, concurrently bool) string {
	if concurrently && g.Action(view).Concurrent {
		return "REFRESH MATERIALIZED VIEW CONCURRENTLY " + sqlname.Identifier(g.ID(view))
	}
	return "REFRESH MATERIALIZED VIEW " + sqlname.Identifier(g.ID(view))
}

// analyzeStatement keeps a view's readers from being planned on its old statistics.
func analyzeStatement(id string) string { return "ANALYZE " + sqlname.Identifier(id) }

// timingQuery names a view with the time since its transaction began.
func timingQuery(id string) string {
	return "SELECT " + sqlname.Literal(id) + " || ' took ' || (clock_timestamp() - now())"
}

func storageOf(g *dag.Graph, task int32) []string {
	if g.Origin().Tool == dag.Postgres {
		return g.Action(task).Storage
	}
	return []string{g.ID(task)}
}
