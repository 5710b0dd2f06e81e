package search_test

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/ordo/ordo/search"
)

func TestStopNamesTheLimit(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	expired, cancel := context.WithDeadline(t.Context(), time.Unix(0, 0))
	defer cancel()
	spent := search.Start(t.Context(), search.Settings{Iterations: 10})
	spent.Share(1).Spend(10)
	for want, run := range map[search.Stop]*search.Run{
		search.Done:        search.Start(t.Context(), search.Settings{Iterations: 10}),
		search.Interrupted: search.Start(cancelled, search.Settings{}),
		search.Time:        search.Start(expired, search.Settings{}),
		search.Iterations:  spent,
	} {
		if got := run.Stop(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestParallelSharesWorkAndSeedsWhateverTheThreads(t *testing.T) {
	draws := func(threads int) []uint64 {
		run := search.Start(t.Context(), search.Settings{Iterations: 1000, Threads: threads, Seed: 5})
		drawn := make([]uint64, run.Width())
		run.Parallel(len(drawn), func(i int, part *search.Run) {
			for part.Tick(1) {
				drawn[i] = part.Rand().Uint64()
			}
		})
		if run.Spent() != 1000 {
			t.Errorf("spent %d of 1000", run.Spent())
		}
		return drawn
	}
	if one, two := draws(1), draws(2); !slices.Equal(one, two) || one[0] == one[1] {
		t.Errorf("one thread drew %v, two drew %v", one, two)
	}
}

func TestParallelHandsAPanicToTheCaller(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("the panic was lost")
		}
	}()
	search.Start(t.Context(), search.Settings{}).Parallel(2, func(int, *search.Run) { panic("broken") })
}

func TestAbsorbKeepsTheBestOfBoth(t *testing.T) {
	result := search.Result[string]{Schedule: "first", Value: 10, Bound: new(7.0)}
	result.Absorb(search.Result[string]{Schedule: "worse", Value: 12, Bound: new(5.0), Stop: search.Time})
	if result.Schedule != "first" || *result.Bound != 7 || result.Stop != search.Time {
		t.Errorf("got %+v", result)
	}
	result.Absorb(search.Result[string]{Schedule: "better", Value: 7, Stop: search.Time})
	if result.Schedule != "better" || result.Stop != search.Proved {
		t.Errorf("got %+v", result)
	}
}
