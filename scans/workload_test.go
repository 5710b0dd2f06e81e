package scans_test

import (
	"math"
	"strings"
	"testing"

	"github.com/ordo/ordo/scans"
)

func build(t *testing.T, spec scans.Spec) *scans.Workload {
	t.Helper()
	w, err := scans.New(spec)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

// sample has unsorted arrivals, one without an id, and a job that takes no time.
func sample(t *testing.T) *scans.Workload {
	return build(t, scans.Spec{
		Files:    []scans.File{{ID: "big", ScanTime: 10, JobTime: 1, Rate: new(0.1), Segments: new(2)}, {ID: "tiny", Rate: new(0.0), Segments: new(1)}},
		Arrivals: []scans.Arrival{{ID: "late", At: 5, File: "big", JobTime: new(3.0)}, {At: 1, File: "big"}, {ID: "free", At: 2, File: "tiny"}},
	})
}

func TestScore(t *testing.T) {
	w := sample(t)
	finish, violations := w.ReplayBatches([]scans.Batch{{File: "tiny", Start: 19, Jobs: []string{"free"}}, {File: "big", Start: 5, Jobs: []string{"#2", "late"}}})
	if violations != nil {
		t.Fatal(violations)
	}
	want := scans.Scores{"pwt_aa": 25.0 / 3, "pwt_ma": 17, "pwt_ar": (18.0/11 + 14.0/13) / 2, "pwt_mr": 18.0 / 11, "tet": 18, "art": 49.0 / 3}
	for name, got := range w.Score(finish) {
		if math.Abs(got-want[name]) > 1e-12 {
			t.Errorf("%s is %v, want %v", name, got, want[name])
		}
	}
}

func expect(t *testing.T, violations []string, want string) {
	t.Helper()
	if !strings.Contains(strings.Join(violations, "\n"), want) {
		t.Errorf("got %q, want %s", violations, want)
	}
}

func TestReplayBatchesRejects(t *testing.T) {
	both := []string{"#2", "late"}
	for want, batches := range map[string][]scans.Batch{
		`job "late" arrives at 5, but batch 1 starts at 4`: {{File: "big", Start: 4, Jobs: both}},
		`batch 2 starts at 18, but batch 1 runs until 19`:  {{File: "big", Start: 5, Jobs: both}, {File: "tiny", Start: 18, Jobs: []string{"free"}}},
		`job "free" reads "tiny"`:                          {{File: "big", Start: 5, Jobs: []string{"free"}}},
		`job "free" is missing`:                            {{File: "big", Start: 5, Jobs: both}},
		`job "late" is scheduled more than once`:           {{File: "big", Start: 5, Jobs: []string{"late", "late"}}},
		`needs a start time`:                               {{File: "big", Start: math.NaN(), Jobs: both}},
	} {
		_, violations := sample(t).ReplayBatches(batches)
		expect(t, violations, want)
	}
}

func TestReplayRoundsRejects(t *testing.T) {
	round := func(start float64, first, blocks int, jobs ...string) scans.Round {
		return scans.Round{File: "big", Start: start, First: first, Blocks: blocks, Jobs: jobs}
	}
	for want, rounds := range map[string][]scans.Round{
		`job "#2" sees 1 of its file's 2 blocks`:      {round(1, 0, 1, "#2")},
		`round 2 does not go on where job "#2" left`:  {round(1, 0, 1, "#2"), round(9, 0, 1, "#2")},
		`round 3 does not go on where job "#2" left`:  {round(1, 1, 1, "#2"), round(9, 0, 1, "#2"), round(20, 1, 1, "#2")},
		`round 1 must read 1 to 1 blocks`:             {round(1, 0, 2, "#2")},
		`round 2 starts at 6, but round 1 runs until`: {round(1, 0, 1, "#2"), round(6, 1, 1, "late")},
	} {
		_, violations := sample(t).ReplayRounds(rounds)
		expect(t, violations, want)
	}
}

func TestPredict(t *testing.T) {
	got, violations := sample(t).Predict([]scans.BatchSize{{File: "big", Size: 2}, {File: "tiny"}})
	if violations != nil || math.Abs(got.Utilization-0.6)+math.Abs(got.AverageAbsolute-11)+math.Abs(got.MaximumAbsolute-21) > 1e-12 {
		t.Errorf("got %+v, %v", got, violations)
	}
	_, violations = sample(t).Predict([]scans.BatchSize{{File: "big", Size: 1}, {File: "tiny"}})
	expect(t, violations, "need 1.1 of the capacity")
}

func TestOverloadNamesItsCause(t *testing.T) {
	_, err := scans.New(scans.Spec{Files: []scans.File{{ID: "light", JobTime: 1, Rate: new(0.05)}, {ID: "heavy", JobTime: 2, Rate: new(0.5)}}})
	if err == nil || !strings.HasSuffix(err.Error(), `is 1.05, and must be below 1 for any batch sizes to keep up; most of it comes from "heavy" (1)`) {
		t.Errorf("got %v", err)
	}
}

func TestArrivalsAreDrawnAtTheirRate(t *testing.T) {
	w := build(t, scans.Spec{Horizon: new(10_000.0), Seed: 7, Files: []scans.File{{ID: "a", ScanTime: 1, Rate: new(0.5)}}})
	if n := len(w.Jobs()); n < 4750 || n > 5250 {
		t.Errorf("drew %d jobs, expected about 5000", n)
	}
}
