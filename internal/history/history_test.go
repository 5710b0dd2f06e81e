package history_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ordo/ordo/internal/history"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func appendRun(t *testing.T, folder string, run int, seconds float64, tasks ...string) (before int) {
	t.Helper()
	log, err := history.Read(folder)
	check(t, err)
	check(t, log.Open())
	for _, task := range tasks {
		check(t, log.Append(history.Record{Version: 1, Run: fmt.Sprint(run), Task: task, Status: history.Done, Seconds: seconds}))
	}
	check(t, log.Close())
	return len(log.Records())
}

// inTurn returns a run of the task "a" for each of the times.
func inTurn(times []float64) (records []history.Record) {
	for run, seconds := range times {
		records = append(records, history.Record{Run: fmt.Sprint(run), Task: "a", Status: history.Done, Seconds: seconds})
	}
	return records
}

func TestEstimatesAreRecentAndRobust(t *testing.T) {
	for want, runs := range map[float64][]float64{7: {7}, 8: {8, 900}, 10: {9, 10, 900, 11, 0.1}, 2: {50, 50, 50, 50, 50, 2, 2, 2}} {
		if e, _ := history.NewRuns(inTurn(runs)).Fit(history.Given{}).Estimate("a"); e.Seconds != want {
			t.Errorf("%v gives %v", runs, e.Seconds)
		}
	}
}

func TestTheLogStaysBounded(t *testing.T) {
	folder, most := t.TempDir(), 0
	for run := range 400 {
		most = max(most, appendRun(t, folder, run, 1, "always", fmt.Sprint("once", run)))
	}
	if most > 250 {
		t.Errorf("it grew to %d records", most)
	}
}

func TestATornLineDoesNoHarm(t *testing.T) {
	folder := t.TempDir()
	whole := `{"version":1,"run":"0","task":"a","status":"done","seconds":3,"later":true}` + "\n"
	path := filepath.Join(folder, history.FileName)
	check(t, os.WriteFile(path, []byte(whole+whole[:40]), 0o600))
	appendRun(t, folder, 1, 5, "b")
	records, notes, err := history.Load(folder)
	content, _ := os.ReadFile(path)
	if err != nil || notes != nil || len(records) != 2 || records[0].Seconds != 3 || records[1].Seconds != 5 || !strings.HasPrefix(string(content), whole) {
		t.Errorf("%v, %v, %v from\n%s", records, notes, err, content)
	}
}

// The file holds the released format, and never changes.
func TestVersion1OpensWhole(t *testing.T) {
	records, notes, err := history.Load("../../testdata/v1/state")
	check(t, err)
	got := fmt.Sprint(len(records), notes)
	for _, r := range records {
		got += fmt.Sprint(" ", r.Task, ":", r.Status, ":", r.Worker, ":", r.Error != "", ":", r.Seconds > 0, ":", r.Start > 0)
	}
	if want := "4 [] a:done:0:false:true:true b:failed:0:true:true:true c:skipped:0:true:false:true d:unchanged:1:false:true:true"; got != want {
		t.Errorf("got %s", got)
	}
}
