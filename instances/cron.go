package instances

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/jackc/pgx/v5"

	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/instances/postgres"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/input/crontab"
	"github.com/ordo/ordo/internal/input/recurring"
	"github.com/ordo/ordo/internal/postgres/catalog"
	"github.com/ordo/ordo/internal/postgres/conninfo"
	"github.com/ordo/ordo/internal/postgres/pgcron"
	"github.com/ordo/ordo/internal/postgres/server"
	"github.com/ordo/ordo/internal/sql/effects"
)

func (in *input) fromCrontab(ctx context.Context, content string) (*cron.Set, error) {
	entries, notes, err := crontab.Parse(content, in.name())
	if err != nil {
		return nil, err
	}
	if in.options.note(in.source, notes...); entries == nil {
		return nil, in.fault(errors.New("this crontab has no job that runs at set minutes"))
	}
	spec := cron.Spec{Origin: cron.Origin{Tool: cron.Crontab, Text: content}}
	var lines []int
	var sql [][]recurring.Script
	for _, e := range entries {
		spec.Jobs = append(spec.Jobs, cron.Job{ID: fmt.Sprintf("line-%d", e.Line), Label: e.Label(), Schedule: e.Schedule, Fixed: e.Fixed, Guessed: true})
		lines, sql = append(lines, e.Line), append(sql, e.SQL(filepath.Dir(in.source)))
	}
	var known []effects.Definition
	if in.options.Database != "" {
		if known, _, err = ask(ctx, in.options.Database, definitions); err != nil {
			return nil, err
		}
	}
	recurring.Guess(spec.Jobs)
	in.options.note(in.source, recurring.Link(spec.Jobs, sql, func(string) []effects.Definition { return known })...)
	set, err := cron.New(spec)
	if err != nil {
		return nil, check.Locate(in.name(), lines, err)
	}
	return set, nil
}

func readPgCron(ctx context.Context, source string, o Options) (*cron.Set, error) {
	jobs, location, err := ask(ctx, source, pgcron.Read)
	if err != nil {
		return nil, err
	}
	if o.note(source, jobs.Notes...); len(jobs.List) == 0 {
		return nil, fmt.Errorf("%s: pg_cron has no active job that runs at set minutes", location)
	}
	settings, _ := conninfo.Parse(source) // it has just led to the server
	notes := recurring.Link(jobs.List, jobs.SQL, func(database string) []effects.Definition {
		settings["dbname"] = database
		known, _, err := ask(ctx, settings.Keywords(), definitions)
		if err != nil {
			o.note(source, fmt.Sprintf("needs may be missing, since a catalog could not be read: %v", err))
		}
		return known
	})
	o.note(source, notes...)
	return cron.New(cron.Spec{Origin: cron.Origin{Tool: cron.PgCron, Location: location}, Jobs: jobs.List})
}

// ask reads something through a connection of its own.
func ask[T any](ctx context.Context, url string, read func(context.Context, *pgx.Conn) (T, error)) (answer T, location string, _ error) {
	database, err := server.Resolve(url)
	if err != nil {
		return answer, "", err
	}
	conn, err := database.Connect(ctx)
	if err == nil {
		answer, err = read(ctx, conn)
		err = errors.Join(err, conn.Close(ctx))
	}
	if err != nil {
		return answer, "", &postgres.ServerError{Location: database.Location, Err: err}
	}
	return answer, database.Location, nil
}

func definitions(ctx context.Context, conn *pgx.Conn) ([]effects.Definition, error) {
	known, err := catalog.Read(ctx, conn)
	if err != nil {
		return nil, err
	}
	return known.Definitions(ctx, conn)
}
