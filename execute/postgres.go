package execute

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/jackc/pgx/v5"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/internal/postgres/catalog"
	"github.com/ordo/ordo/internal/postgres/server"
)

// refresher refreshes the materialized views of a database.
type refresher struct {
	source  string
	options *Options
	folder  string
	queue   patience

	location string
	sessions *sessions
	catalog  *catalog.Catalog
	views    map[int32]catalog.Relation
	changes  *changeTracker
	// afterFiles marks the views whose inputs may change during the run, after their changes were counted.
	afterFiles map[int32]bool
}

// connect takes the database for the run, and reads its catalog.
func (r *refresher) connect(ctx context.Context) (*pgx.Conn, error) {
	database, err := server.Resolve(r.source)
	if err != nil {
		return nil, err
	}
	r.sessions = newSessions(database, r.options)
	r.location = database.Location
	var conn *pgx.Conn
	err = r.queue.await(ctx, func() (err error) {
		conn, err = r.sessions.of(ctx, 0)
		return err
	})
	if err != nil {
		return nil, err
	}
	r.catalog, err = catalog.Read(ctx, conn)
	return conn, r.sessions.fatal(err)
}

func (r *refresher) load(ctx context.Context, input instances.Options) (ordo.Instance, string, error) {
	if _, err := r.connect(ctx); err != nil {
		return nil, "", err
	}
	g, notes, err := r.catalog.Graph(r.location)
	if err != nil {
		return nil, "", fmt.Errorf("%s: %w", r.location, err)
	}
	for _, note := range notes {
		r.options.note(note)
	}
	instance, err := instances.Adjust(ctx, g, input)
	return instance, "the database " + g.Name(), err
}

func (r *refresher) prepare(ctx context.Context, g *dag.Graph, tasks []int32) error {
	relations := r.catalog.Relations()
	r.views = map[int32]catalog.Relation{}
	for _, v := range tasks {
		r.views[v] = relations[g.ID(v)]
	}
	conn, err := r.sessions.of(ctx, 0)
	if err != nil {
		return err
	}
	if r.changes, err = newChangeTracker(filepath.Join(r.folder, stampsFile)); err != nil {
		return runError(err)
	}
	for v, view := range r.views {
		inputs := r.catalog.Inputs(view)
		for _, u := range g.Needs(v) { // an amendment may know of more
			inputs.Relations = append(inputs.Relations, relations[g.ID(u)])
		}
		if r.afterFiles[v] {
			inputs.Doubt = "a file runs before it"
		}
		r.changes.watch(inputs)
	}
	return r.sessions.fatal(r.changes.survey(ctx, conn, r.options))
}

func (r *refresher) close() (err error) {
	if r.changes != nil {
		err = r.changes.save(r.catalog.Relations())
	}
	if r.sessions != nil {
		r.sessions.close()
	}
	return err
}
