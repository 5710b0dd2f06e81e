package postgres

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/sqlname"
	"github.com/ordo/ordo/internal/text"
)

const (
	connectTimeout = 10 * time.Second // unless the URL or PGCONNECT_TIMEOUT sets one
	lockTimeout    = "30s"            // sizes wait for a refresh that is under way
)

// IsURL reports whether a source names a database.
func IsURL(source string) bool {
	return strings.HasPrefix(source, "postgres://") || strings.HasPrefix(source, "postgresql://")
}

// Read returns a task for each materialized view, and one that takes no time for
// each table that they read. Sizes are bytes. It honours the PG* variables and
// the password file, writes nothing, and puts no password into an error or the
// graph. The notes name the functions that hide what they read.
func Read(ctx context.Context, url string) (_ *dag.Graph, notes []string, _ error) {
	location := text.WithoutPassword(url)
	config, err := pgx.ParseConfig(url)
	// With a bare @ or / in it, parts of a password would pass for the host or the database.
	if _, rest, _ := strings.Cut(url, "://"); err != nil || strings.Contains(config.Host+config.Database, "@") && strings.Contains(rest[:max(strings.LastIndex(rest, "@"), 0)], ":") {
		return nil, nil, fmt.Errorf("%s: the URL or a PG* setting is not valid; characters such as @ and / in a password must be percent-encoded", location)
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = connectTimeout
	}
	spec := dag.Spec{Name: config.Database, Origin: dag.Origin{Tool: dag.Postgres, Location: location}}
	if spec.Tasks, notes, err = readTasks(ctx, config); err != nil {
		return nil, nil, &ServerError{Location: location, Err: err}
	}
	if len(spec.Tasks) == 0 {
		notes = append(notes, "the database has no materialized views")
	}
	graph, err := dag.New(spec)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", location, err)
	}
	return graph, notes, nil
}

// ServerError reports that a database could not be reached or read.
type ServerError struct {
	Location string
	Err      error
}

func (e *ServerError) Error() string {
	return e.Location + ": " + text.WithoutPassword(strings.Join(strings.Fields(e.Err.Error()), " "))
}

func (e *ServerError) Unwrap() error { return e.Err }

func readTasks(ctx context.Context, config *pgx.ConnConfig) (tasks []dag.Task, notes []string, err error) {
	conn, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return nil, nil, err
	}
	defer func() { err = errors.Join(err, conn.Close(ctx)) }()
	tx, err := conn.BeginTx(ctx, pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly})
	if err != nil {
		return nil, nil, err
	}
	// An empty search path keeps users' objects from standing in for the system's.
	if _, err := tx.Exec(ctx, "set local search_path = ''; set local lock_timeout = '"+lockTimeout+"'"); err != nil {
		return nil, nil, err
	}
	c, err := readCatalog(ctx, tx)
	if err != nil {
		return nil, nil, err
	}
	relations, needs, notes := c.graph()
	var files []uint32
	for _, r := range relations {
		for _, part := range c.storage(r) {
			files = append(files, part.OID)
		}
	}
	sizes, err := readSizes(ctx, tx, files)
	for _, r := range relations {
		task := dag.Task{ID: r.id(), Size: new(0.0), Duration: new(1.0), Needs: needs[r.OID], Action: dag.Action{Source: r.Kind != "m", Concurrent: r.Concurrent}}
		if task.Action.Source {
			task.Duration = new(0.0)
		}
		for _, part := range c.storage(r) {
			*task.Size += sizes[part.OID]
			task.Action.Storage = append(task.Action.Storage, part.id())
		}
		tasks = append(tasks, task)
	}
	return tasks, notes, err
}

func (r relation) id() string { return sqlname.ID(r.Schema, r.Name) }

// graph returns the materialized views and what they read.
func (c *catalog) graph() (relations []relation, needs map[uint32][]string, notes []string) {
	needs, read := map[uint32][]string{}, map[uint32]bool{}
	for _, view := range c.relations {
		if view.Kind != "m" {
			continue
		}
		stored, hiding := c.reads(view)
		for _, r := range stored {
			needs[view.OID], read[r.OID] = append(needs[view.OID], r.id()), true
		}
		for _, function := range hiding {
			notes = append(notes, fmt.Sprintf("%s calls the function %s, whose body hides what it reads; if that is a materialized view, add the need with --amend, or the data may be stale", view.id(), function))
		}
	}
	for _, r := range c.relations {
		if r.Kind == "m" || read[r.OID] {
			relations = append(relations, r)
		}
	}
	return relations, needs, notes
}
