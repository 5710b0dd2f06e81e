package report_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/internal/testkit/pgtest"
	"github.com/ordo/ordo/report"
)

func TestPgCronTakesAllOfAPlanOrNone(t *testing.T) {
	cluster := pgtest.WithCron(t)
	db := pgtest.Database{T: t, Cluster: cluster, Name: "postgres"}
	db.SQL(`select cron.schedule(E'a $retime$\n; drop table cron.job', E' 0\t*  * * *', 'select 1'), cron.schedule('@hourly', 'select 2'),
			cron.schedule('*/30 * * * *', 'select 3'), cron.schedule('0 0 1 1 * *', 'select 4'), cron.schedule('@reboot', 'select 5')`)
	read := func() *cron.Set {
		return must(instances.Load(t.Context(), db.URL(), instances.Options{Format: cron.PgCron})).(*cron.Set)
	}
	set := read()
	plan := must(ordo.Solve(t.Context(), set, ordo.Options{Iterations: 100_000}))
	script := render(t, "sql", report.Report{Instance: set, Solutions: []*ordo.Solution{plan}})
	if maps.Equal(plan.Schedules, set.Schedules(set.Given())) {
		t.Fatal("the plan moves no job")
	}

	const all = "select jobid, schedule from cron.job order by 1"
	for _, change := range []string{"select cron.alter_job(4, '1 0 1 1 *')", "update cron.job set jobid = 40 where jobid = 4"} {
		db.SQL(change)
		before := db.SQL(all)
		if _, err := cluster.Psql(t.Context(), db.Name, script); err == nil || !strings.Contains(err.Error(), "job 4 is gone, or its schedule is no longer 0 0 1 1 *") {
			t.Errorf("after %s: got %v", change, err)
		}
		db.Expect(all, before)
		db.SQL("update cron.job set jobid = 4, schedule = '0 0 1 1 * *' where command = 'select 4'")
	}

	db.SQL(script)
	again := read()
	sameFields := func(a, b string) bool { return slices.Equal(strings.Fields(a), strings.Fields(b)) }
	if got := again.Schedules(again.Given()); !maps.EqualFunc(got, plan.Schedules, sameFields) {
		t.Errorf("the server has %q, and the plan %q", got, plan.Schedules)
	}
	db.Expect("select schedule from cron.job where jobid > 3 order by jobid", "0 0 1 1 * *\n@reboot")
}
