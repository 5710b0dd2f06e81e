package report

import (
	"fmt"
	"io"

	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/internal/input/crontab"
)

func checkCrontab(r Report) error {
	switch origin := r.set().Spec().Origin; {
	case origin.Tool == cron.PgCron:
		return refuse("format", "cron rewrites a crontab, and these jobs are from pg_cron; use --format sql")
	case origin.Tool != cron.Crontab:
		return refuse("format", "cron rewrites a crontab, and the input is not one; use --format csv for each job's new schedule")
	case origin.Text == "" && r.set().Len() > 0:
		return refuse("format", "cron needs the crontab itself as the input, since a saved instance does not hold its commands")
	}
	return nil
}

// writeCrontab adds nothing, not even a comment, so that a diff shows only the times.
func writeCrontab(w io.Writer, r Report) error {
	t, err := newTimetable(r.set(), r.Solutions[0])
	if err != nil {
		return err
	}
	schedules := map[int]string{}
	for j := range int32(t.Len()) {
		if line, isLine := numberIn(t.Job(j).ID, "line-"); isLine {
			schedules[line] = t.line(j)
		} else if t.turns[j] != (cron.Turn{}) {
			return fmt.Errorf("job %q moves, but is no line of the crontab; make it fixed, or use --format csv", t.id(j))
		}
	}
	_, err = io.WriteString(w, crontab.Rewrite(t.Spec().Origin.Text, schedules))
	return err
}
