package history_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/ordo/ordo/internal/history"
)

func TestOnlyWorkThatWasDoneIsATime(t *testing.T) {
	for _, status := range []history.Status{history.Unchanged, history.Failed, history.Skipped} {
		records := inTurn([]float64{300, 0.01, 0.01, 0.01})
		for i := range records[1:] {
			records[1+i].Status = status
		}
		if e, _ := history.NewRuns(records).Fit(history.Given{}).Estimate("a"); e.Seconds != 300 {
			t.Errorf("runs that were %s make it %v", status, e.Seconds)
		}
	}
}

func TestANewerFormatIsRefused(t *testing.T) {
	folder := t.TempDir()
	check(t, os.WriteFile(filepath.Join(folder, history.FileName), []byte(`{"version":2,"run":"0","task":"a","status":"done"}`+"\n"), 0o600))
	if _, err := history.Read(folder); err == nil {
		t.Error("it was read")
	}
}

func TestUnchangedTasksAddNothingToTheSizeOfANight(t *testing.T) {
	records := inTurn([]float64{300})
	for _, task := range []string{"b", "c", "d", "e", "f"} {
		records = append(records, history.Record{Run: "0", Task: task, Status: history.Unchanged, Seconds: 0.01})
	}
	if !history.NewRuns(records).WouldTell(1) {
		t.Error("a run of one task is taken for a small one")
	}
}
