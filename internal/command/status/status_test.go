package status

import (
	"regexp"
	"testing"
	"time"

	"github.com/ordo/ordo/execute"
)

func TestATerminalGetsATable(t *testing.T) {
	night := time.Date(2026, 3, 4, 2, 0, 5, 0, time.Local)
	got := tabulate([]execute.Standing{
		{Task: "a", Status: execute.Done, Succeeded: &night},
		{Task: "b", Status: execute.Done, Succeeded: &night, Due: true},
		{Task: "c", Status: execute.Failed, Due: true},
	})
	if !regexp.MustCompile(`\na +done +2026-03-04 02:00:05 *\nb .* behind a need\nc +failed +never +yes\n`).MatchString(got) {
		t.Errorf("got\n%s", got)
	}
}
