package ordo_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/scans"
	"github.com/ordo/ordo/search"
)

func TestNotesSayWhatCannotBeKept(t *testing.T) {
	const tables, files = `{"kind": "warehouse", "horizon": 600, "tables": `, `{"kind": "files", "files": `
	for instance, want := range map[string]string{
		tables + `[{"id": "a", "period": 60, "setup": 90}]}`:                                               "an update of a takes 90, so it outlasts its period of 60",
		tables + `[{"id": "a", "period": 60}, {"id": "b", "needs": ["a"], "setup": 40, "per_unit": 0.5}]}`: "an update of b takes 70",
		tables + `[{"id": "a", "period": 60, "setup": 60}]}`:                                               "",
		files + `[{"id": "a", "scan_time": 5, "rate": 16}, {"id": "b", "scan_time": 5, "rate": 1}]}`:       `averages, and no timetable, so real waits can be longer than predicted: "a" has a period of 6.25, but its scans are at least 10 apart whenever "b"`,
		files + `[{"id": "a", "scan_time": 5, "rate": 1}, {"id": "b", "scan_time": 5, "rate": 1}]}`:        "longer than predicted; add",
		files + `[{"id": "a", "scan_time": 5, "rate": 1}]}`:                                                "",
	} {
		notes := strings.Join(must(ordo.Solve(t.Context(), must(readInstance(t, []byte(instance))), ordo.Options{Iterations: 1_000_000})).Notes, "\n")
		if !strings.Contains(notes, want) || want == "" && notes != "" {
			t.Errorf("%s: got %q, want %q", instance, notes, want)
		}
	}
}

func TestAutoBeatsEveryRuleForASteadyState(t *testing.T) {
	random := search.NewRand(1)
	for range 50 {
		var spec scans.Spec
		for f := range 2 + random.IntN(4) {
			spec.Files = append(spec.Files, scans.File{ID: fmt.Sprint("f", f), ScanTime: 1 + 9*random.Float64(), JobTime: 0.01 * random.Float64(), Rate: new(0.01 + 15*random.Float64())})
		}
		for _, objective := range []string{"pwt_aa", "pwt_ma"} {
			solutions := must(ordo.Compare(t.Context(), must(scans.New(spec)), ordo.Options{Objective: objective}))
			for _, other := range solutions {
				if auto := solutions[0]; auto.Algorithm != "auto" || auto.Value > (1+1e-9)*min(other.Value, other.Baseline.Scores[objective]) {
					t.Fatalf("%s has %s %v, and %s has %v", auto.Algorithm, objective, auto.Value, other.Algorithm, other.Value)
				}
			}
		}
	}
}
