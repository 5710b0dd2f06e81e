package execute_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/execute"
	"github.com/ordo/ordo/internal/history"
	"github.com/ordo/ordo/internal/testkit/nights"
)

// rehearsal asks apply for its choice each night, and simulates the night.
type rehearsal struct {
	*testing.T
	nights.Site
	input   dag.Spec
	options execute.Options
	note    string
}

func newRehearsal(t *testing.T, seed uint64, capacity float64) *rehearsal {
	random := rand.New(rand.NewPCG(seed, 1))
	r := &rehearsal{T: t, input: nights.Spec(80, capacity, random)}
	g, err := dag.New(r.input)
	r.ensure(err)
	r.Site, r.input.Capacity = nights.Site{Graph: g, Random: random, Noise: 0.1}, 0
	r.options = execute.Options{Command: ": {}", State: t.TempDir(), AutoWorkers: true, DryRun: func(_, _ string) {}}
	r.options.Plan.Iterations, r.options.Input.Note = 1, func(note string) { r.note = note }
	return r
}

func (r *rehearsal) ensure(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rehearsal) nights(count int) (chosen []int) {
	source := filepath.Join(r.options.State, "graph.json")
	spec, err := json.Marshal(r.input)
	r.ensure(err)
	r.ensure(os.WriteFile(source, fmt.Appendf(nil, `{"kind": "dag", %s`, spec[1:]), 0o600))
	for range count {
		r.ensure(r.Save(filepath.Join(r.options.State, history.FileName)))
		_, err := execute.Apply(r.Context(), source, r.options)
		r.ensure(err)
		workers, err := strconv.Atoi(regexp.MustCompile(`\d+`).FindString(r.note))
		r.ensure(err)
		r.Site.Run(workers)
		chosen = append(chosen, workers)
	}
	return chosen
}

func TestAutoIsNearTheBestFromTheFifthNight(t *testing.T) {
	for seed, capacity := range []float64{0, 1, 1.6, 2.5, 4, 7, 12} {
		for _, before := range []int{0, 1, 16} {
			r := newRehearsal(t, uint64(seed), capacity)
			if before > 0 {
				r.Site.Run(before)
			}
			chosen, best := r.nights(6), nights.Makespan(r.Graph, execute.DefaultMaxWorkers)
			for _, workers := range chosen[4:] {
				if nights.Makespan(r.Graph, workers) > 1.1*best || capacity > 0 && float64(workers) > capacity+2 {
					t.Errorf("with a capacity of %v, after a night on %d, it chose %v: %s", capacity, before, chosen, r.note)
				}
			}
		}
	}
}

func TestAutoKeepsWithinItsMost(t *testing.T) {
	r := newRehearsal(t, 1, 0)
	r.options.MaxWorkers = 5
	if chosen := r.nights(4); !slices.Equal(chosen, []int{2, 4, 5, 5}) {
		t.Errorf("it chose %v", chosen)
	}
}

func TestAutoTriesNothingWhileADeadlineIsAtRisk(t *testing.T) {
	for _, c := range []struct {
		before int
		room   float64 // the deadline, in nights
		want   int
	}{{4, 1.1, 4}, {4, 3, 8}, {16, 1.6, 16}, {16, 4, 8}} {
		r := newRehearsal(t, 1, 0)
		r.Site.Run(c.before)
		for i := range r.input.Tasks {
			r.input.Tasks[i].Deadline = new(c.room * nights.Makespan(r.Graph, c.before))
		}
		if chosen := r.nights(1); chosen[0] != c.want || strings.Contains(r.note, "at risk") != (c.want == c.before) {
			t.Errorf("%+v: %s", c, r.note)
		}
	}
}

func TestAutoTriesNothingOnAResumedRun(t *testing.T) {
	r := newRehearsal(t, 1, 0)
	r.Site.Run(4)
	if r.options.Resume = true; r.nights(1)[0] != 4 {
		t.Error(r.note)
	}
}
