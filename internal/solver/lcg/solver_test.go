package lcg

import (
	"math"
	"testing"

	"github.com/ordo/ordo/search"
)

// pigeons are tasks of two ticks on three slots. Time-tables see nothing in them, so a proof takes many nogoods.
func pigeons(tasks int, horizon int32) Problem {
	p := Problem{Before: make([][]int32, tasks), After: make([][]int32, tasks), Head: make([]int32, tasks), Tail: make([]int32, tasks), Horizon: horizon}
	slots := Resource{Capacity: 3}
	for range tasks {
		p.Duration, slots.Amount = append(p.Duration, 2), append(slots.Amount, 1)
	}
	p.Resources = []Resource{slots}
	return p
}

func TestForgettingLosesNoScheduleAndNoProof(t *testing.T) {
	s := New(pigeons(10, 8))
	s.mostKept = 20
	run := search.Start(t.Context(), search.Settings{Iterations: 1e9})
	starts, _ := s.Search(run)
	var running [8]int
	for _, start := range starts {
		running[start]++
		running[start+1]++
	}
	for tick, count := range running {
		if count > 3 || starts == nil {
			t.Fatalf("%d run at %d in %v", count, tick, starts)
		}
	}
	s.Limit(7, math.Inf(1))
	if starts, refuted := s.Search(run); !refuted || s.mostKept == 20 {
		t.Errorf("got %v, refuted %v, with room for %d nogoods", starts, refuted, s.mostKept)
	}
}

func TestRestartsFollowLuby(t *testing.T) {
	for i, want := range []int{1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8} {
		if got := luby(i + 1); got != want {
			t.Errorf("number %d is %d, want %d", i+1, got, want)
		}
	}
}
