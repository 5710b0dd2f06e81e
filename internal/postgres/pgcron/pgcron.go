// Package pgcron reads the jobs of the extension pg_cron, and their past runs. It writes nothing.
package pgcron

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/internal/input/cronline"
	"github.com/ordo/ordo/internal/input/recurring"
	"github.com/ordo/ordo/internal/input/text"
	"github.com/ordo/ordo/internal/output/human"
)

// Jobs are those that can be planned.
type Jobs struct {
	List []cron.Job
	// SQL holds the command of each, which may have passwords.
	SQL   [][]recurring.Script
	Notes []string
}

// Only the last runs count, since tables grow, and only those of the command as it is now.
const query = `
with recent as (
	select jobid, (array_agg(extract(epoch from end_time - start_time)::float8 order by runid desc))[1:50] as seconds
	from cron.job_run_details d join cron.job j using (jobid)
	where status = 'succeeded' and end_time >= start_time and d.command = j.command
	group by jobid)
select jobid, coalesce(jobname::text, ''), schedule, command, database, active, seconds
from cron.job left join recent using (jobid) order by jobid`

type row struct {
	ID                                int64
	Name, Schedule, Command, Database string
	Active                            bool
	Seconds                           []float64
}

// Read returns the jobs that the connection's role can see.
func Read(ctx context.Context, conn *pgx.Conn) (*Jobs, error) {
	var installed bool
	if err := conn.QueryRow(ctx, "select exists (select from pg_catalog.pg_extension where extname = 'pg_cron')").Scan(&installed); err != nil {
		return nil, err
	} else if !installed {
		return nil, errors.New("this database has no pg_cron; its jobs are kept in the one that the setting cron.database_name names, often postgres")
	}
	result, _ := conn.Query(ctx, query) // an error comes back with the rows
	rows, err := pgx.CollectRows(result, pgx.RowToStructByPos[row])
	if err != nil {
		return nil, err
	}
	jobs := &Jobs{List: []cron.Job{}}
	var partial bool
	if err := conn.QueryRow(ctx, "select pg_catalog.row_security_active('cron.job')").Scan(&partial); partial {
		jobs.Notes = append(jobs.Notes, "this role sees only its own jobs; those of others are not counted")
	} else if err != nil {
		return nil, err
	}
	jobs.add(rows)
	return jobs, nil
}

func (jobs *Jobs) add(rows []row) {
	var inactive, unplanned []string
	for _, r := range rows {
		job := cron.Job{ID: fmt.Sprintf("job-%d", r.ID), Label: cmp.Or(r.Name, label(r.Command)), Schedule: r.Schedule}
		if fields := strings.Fields(r.Schedule); len(fields) > 5 {
			job.Schedule, job.Fixed = strings.Join(fields[:5], " "), true
			jobs.Notes = append(jobs.Notes, fmt.Sprintf("pg_cron reads only the first five fields of %s, the first as the minute; it stays as it is", job.ID))
		}
		switch _, err := cronline.Parse(job.Schedule); {
		case !r.Active:
			inactive = append(inactive, job.ID)
		case err != nil:
			unplanned = append(unplanned, job.ID)
		default:
			recurring.Measure(&job, r.Seconds)
			jobs.List, jobs.SQL = append(jobs.List, job), append(jobs.SQL, []recurring.Script{{Text: r.Command, Database: r.Database}})
		}
	}
	recurring.Guess(jobs.List)
	if inactive != nil {
		jobs.Notes = append(jobs.Notes, "left out as inactive: "+human.Some(inactive))
	}
	if unplanned != nil {
		jobs.Notes = append(jobs.Notes, "left out for running every few seconds, or at no set minute: "+human.Some(unplanned))
	}
}

// A literal is hidden whole, since a key may be any argument of any function.
var literal = regexp.MustCompile(`(?s)\$\w*\$.*|\b[eE]'(?:[^'\\]|\\.|'')*'?|'(?:[^']|'')*'?|--[^\n]*|/\*.*?\*/`)

func label(command string) string {
	return text.Redact(strings.Join(strings.Fields(literal.ReplaceAllString(strings.ToValidUTF8(command, "\ufffd"), "***")), " "))
}
