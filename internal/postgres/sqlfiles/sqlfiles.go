// Package sqlfiles joins SQL files with what the PostgreSQL database on which they run knows.
package sqlfiles

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/output/unit"
	"github.com/ordo/ordo/internal/postgres/catalog"
	"github.com/ordo/ordo/internal/sql/effects"
	"github.com/ordo/ordo/internal/sql/scripts"
)

// OrderError says why no order is known to be safe. Any other error of [Graph] is the server's.
type OrderError struct{ Err error }

func (e *OrderError) Error() string { return e.Err.Error() }
func (e *OrderError) Unwrap() error { return e.Err }

// Graph links a workload, which must not be linked yet, and describes its graph, with sizes in bytes.
// With views, that is the graph of the database at a location, with the scripts among its tasks.
// Scripts keep their ids. The notes include the workload's.
func Graph(ctx context.Context, conn *pgx.Conn, c *catalog.Catalog, w *scripts.Workload, location string, withViews bool) (_ dag.Spec, notes []string, _ error) {
	known, err := c.Definitions(ctx, conn)
	if err != nil {
		return dag.Spec{}, nil, err
	}
	if err := w.Link(known...); err != nil {
		return dag.Spec{}, nil, &OrderError{err}
	}
	db := newDatabase(c)
	spec := w.Spec()
	var used []catalog.Relation
	for _, task := range spec.Tasks {
		used = append(used, db.heldBy(task)...)
	}
	if err := c.Measure(ctx, conn, used); err != nil {
		return dag.Spec{}, nil, err
	}
	if notes = w.Notes; withViews {
		m := &merger{database: db, follow: w.Consequences(known)}
		if err := conn.QueryRow(ctx, "select coalesce(pg_catalog.current_schema(), '')").Scan(&m.schema); err != nil {
			return dag.Spec{}, nil, err
		}
		if err := m.merge(w, location); err != nil {
			return dag.Spec{}, nil, &OrderError{err}
		}
		spec, notes = m.spec, slices.Concat(notes, m.notes)
	}
	spec.Origin.Cache, spec.Units.Size = c.CacheBytes(), unit.Bytes
	db.giveSizes(spec.Tasks)
	return spec, notes, nil
}

// database finds the tables and materialized views that a script's names may mean.
type database struct {
	*catalog.Catalog
	tables scripts.Index[catalog.Relation]
}

func newDatabase(c *catalog.Catalog) *database {
	db, relations := &database{Catalog: c}, c.Relations()
	for _, id := range slices.Sorted(maps.Keys(relations)) {
		if r := relations[id]; r.HoldsRows() {
			db.tables.Add(r.Mention(), r)
		}
	}
	return db
}

// heldBy returns what a source stands for, or what a script changes.
func (db *database) heldBy(task dag.Task) (relations []catalog.Relation) {
	names := task.Action.Changes
	if task.Action.Source {
		names = []string{task.ID}
	}
	for _, name := range names {
		relations = append(relations, db.tables.Find(effects.Name{Text: name})...)
	}
	slices.SortFunc(relations, func(a, b catalog.Relation) int { return strings.Compare(a.ID(), b.ID()) })
	return slices.Compact(relations)
}

// giveSizes counts each byte once: for a task that the catalog has sized, or else for the last that holds it.
func (db *database) giveSizes(tasks []dag.Task) {
	counted := map[string]bool{}
	for _, task := range tasks {
		for _, part := range task.Action.Storage {
			counted[part] = true
		}
	}
	for i, task := range slices.Backward(tasks) {
		if task.Size != nil {
			continue
		}
		tasks[i].Size = new(0.0)
		for _, r := range db.heldBy(task) {
			for part, bytes := range db.Sizes(r) {
				if !counted[part] {
					counted[part] = true
					*tasks[i].Size += bytes
				}
			}
		}
	}
}
