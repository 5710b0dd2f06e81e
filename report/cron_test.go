package report_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/report"
	"github.com/ordo/ordo/warehouse"
)

// retimed reports on some jobs with the lines given, in their order.
func retimed(t *testing.T, spec cron.Spec, lines ...string) report.Report {
	t.Helper()
	set, schedules := must(cron.New(spec)), map[string]string{}
	for j, line := range lines {
		schedules[spec.Jobs[j].ID] = line
	}
	s := must(ordo.Solve(t.Context(), set, ordo.Options{Algorithm: "baseline"}))
	planned := must(ordo.Solve(t.Context(), set, ordo.Options{Algorithm: "baseline", Start: &ordo.Solution{Schedule: ordo.Schedule{Schedules: schedules}}}))
	s.Schedules, s.Scores, s.Value = schedules, planned.Baseline.Scores, planned.Baseline.Scores[s.Objective]
	s.Forecast.Scores = planned.Forecast.Baseline
	return report.Report{Instance: set, Solutions: []*ordo.Solution{s}}
}

func hourly(id string, minutes float64, needs ...string) cron.Job {
	return cron.Job{ID: id, Schedule: "0 * * * *", Duration: 60 * minutes, Needs: needs}
}

func TestTimetablesLeadWithTheGain(t *testing.T) {
	guessed, late := hourly("b", 5), hourly("report", 2, "raw")
	guessed.Guessed, late.Schedule = true, "4 * * * *"
	for want, r := range map[string]report.Report{
		"Jobs overlap for 0 s a day, in place of 48 min; “report” is 42 min old on average, in place of 1 h 32 min.\n": retimed(t,
			cron.Spec{Jobs: []cron.Job{hourly("raw", 4), hourly("report", 2, "raw")}}, "0 * * * *", "10 * * * *"),
		"Jobs overlap for 24 min a day, in place of 2 h. The duration is a guess for 1 of 2 jobs, so these figures are rough.\n": retimed(t,
			cron.Spec{Jobs: []cron.Job{hourly("a", 10), guessed}}, "0 * * * *", "9 * * * *"),
		"No line changes. Jobs overlap beyond 2 workers for 0 s a day; the server is awake for 4 h a day. All durations are guesses": retimed(t,
			cron.Spec{Workers: new(2), IdleTimeout: new(300.0), Jobs: []cron.Job{guessed}}, "0 * * * *"),
		"As durations vary, jobs overlap for 0 s a day, in place of ": retimed(t, // on paper, the margin only costs
			cron.Spec{Jobs: []cron.Job{hourly("raw", 4), late}}, "0 * * * *", "14 * * * *"),
	} {
		if text, page := render(t, "text", r), render(t, "html", r); !strings.HasPrefix(text, want) || !strings.Contains(page, "</small> "+strings.TrimSpace(want)) {
			t.Errorf("want %q at the head of the page, and of:\n%s", want, text)
		}
	}
}

func TestCrontabChangesOnlyInItsTimes(t *testing.T) {
	const file = "# caf\xe9\r\nA = b\n  %s *\t* * *\t./load%%in\n0 * * * * ./stay # here\n@reboot ./warm"
	spec := cron.Spec{Origin: cron.Origin{Tool: cron.Crontab, Text: fmt.Sprintf(file, "0")}, Jobs: []cron.Job{hourly("line-3", 5), hourly("line-4", 5)}}
	if got := render(t, "cron", retimed(t, spec, "17 * * * *", "0 * * * *")); got != fmt.Sprintf(file, "17") {
		t.Errorf("got %q", got)
	}
}

func TestTimetablesAreRefusedWhereTheyCannotBeInstalled(t *testing.T) {
	for _, c := range []struct {
		format string
		origin cron.Origin
		want   string
	}{
		{"cron", cron.Origin{}, "the input is not one; use --format csv"},
		{"cron", cron.Origin{Tool: cron.Crontab}, "needs the crontab itself"},
		{"cron", cron.Origin{Tool: cron.PgCron}, "use --format sql"},
		{"cron", cron.Origin{Tool: cron.Crontab, Text: "0 * * * * a\n"}, "is no line of the crontab"},
		{"sql", cron.Origin{Tool: cron.Crontab}, "not read with --from pg_cron"},
		{"sql", cron.Origin{Tool: cron.PgCron}, "is not one of pg_cron's"},
		{"make", cron.Origin{}, "only for instances of kind dag"},
	} {
		r := retimed(t, cron.Spec{Origin: c.origin, Jobs: []cron.Job{hourly("1", 5)}}, "1 * * * *")
		if err := must(report.Named(c.format)).Write(io.Discard, r); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s from %q: got %v, want %q", c.format, c.origin.Tool, err, c.want)
		}
	}
}

func TestTimetableAsCSV(t *testing.T) {
	jobs := []cron.Job{{ID: "=a", Schedule: "@hourly", Duration: 90, Guessed: true}, {ID: "b", Label: "x, y", Schedule: "0 6 * * 1-5", Duration: 5}}
	const want = "id,schedule,was,first_start,duration,guessed,label\n'=a,0 * * * *,0 * * * *,00:00,90,true,\nb,7 6 * * 1-5,0 6 * * 1-5,06:07,5,false,\"x, y\"\n"
	if got := render(t, "csv", retimed(t, cron.Spec{Jobs: jobs}, "@hourly", "7 6 * * 1-5")); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestNoReportShowsAPassword(t *testing.T) {
	jobs := []cron.Job{hourly("job-1", 4), hourly("job-2", 2, "job-1"), hourly("PGPASSWORD=hunter2 vacuum", 1)}
	jobs[0].Label, jobs[1].Label = "mysql -phunter2 shop", "psql postgres://etl:hunter2@db/shop"
	r := retimed(t, cron.Spec{Origin: cron.Origin{Tool: cron.PgCron, Location: "postgres://u:hunter2@db/shop"}, Jobs: jobs}, "1 * * * *", "10 * * * *", "0 * * * *")
	for _, format := range []string{"text", "html", "csv", "sql"} {
		if got := render(t, format, r); strings.Contains(got, "hunter2") || !strings.Contains(got, "etl:***@db") {
			t.Errorf("%s shows a password, or lacks a changed line", format)
		}
	}
}

func TestPageDrawsTheBusiestDay(t *testing.T) {
	jobs := []cron.Job{{ID: "long", Schedule: "0 23 * * 6", Duration: 2 * 3600}, {ID: "longer", Schedule: "30 0 * * 0", Duration: 3 * 3600}}
	page := render(t, "html", retimed(t, cron.Spec{Jobs: jobs}, "0 23 * * 6", "59 0 * * 0"))
	for _, want := range []string{"A Sunday, before", "A Sunday, after", "The hour from 00:00, before", ">overlapping<", "<td>30 0 * * 0</td><td>59 0 * * 0</td>"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	apart := render(t, "html", retimed(t, cron.Spec{Jobs: []cron.Job{hourly("a", 5), hourly("b", 5)}}, "0 * * * *", "5 * * * *"))
	if count := strings.Count(apart, ">overlapping<"); count != 2 {
		t.Errorf("%d charts show overlap; only the day and the hour before have any", count)
	}
}

func TestPageOfAThousandJobsStaysSmall(t *testing.T) {
	var spec cron.Spec
	for j := range 1000 {
		spec.Jobs = append(spec.Jobs, cron.Job{ID: fmt.Sprint("j", j), Schedule: []string{"*/5 * * * *", "@hourly", "0 3 * * *", "@hourly"}[j%4], Duration: float64(1 + j%50)})
	}
	set := must(cron.New(spec))
	s := must(ordo.Solve(t.Context(), set, ordo.Options{Algorithm: "random"}))
	if page := render(t, "html", report.Report{Instance: set, Solutions: []*ordo.Solution{s}}); len(page) > 2.5e6 || !strings.Contains(page, "Of 1,000 jobs, the 15") {
		t.Errorf("the page has %d bytes, or does not say what it leaves out", len(page))
	}
}

func TestWarehousesHaveUnitsAndPointToCron(t *testing.T) {
	w := must(warehouse.New(warehouse.Spec{Units: warehouse.Units{Time: "minutes"}, Horizon: 480, Tables: []warehouse.Table{{ID: "a", Period: 60, Setup: 5}}}))
	text, page := render(t, "text", report.Report{Instance: w}), render(t, "html", report.Report{Instance: w})
	if !strings.Contains(text, "use the kind cron") || !strings.Contains(page, "use the kind cron") || strings.Count(page, ">7 h<") != 2 || strings.Count(page, ">30 min<") != 2 {
		t.Errorf("the page's axes lack units, or it or the text does not point to cron:\n%s", text)
	}
}
