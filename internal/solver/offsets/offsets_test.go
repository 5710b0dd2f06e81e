package offsets

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/internal/testkit/crontest"
	"github.com/ordo/ordo/search"
)

// bestOf tries every valid timetable that has no more overlap than the input's. It returns false if there are too many.
func bestOf(set *cron.Set, objective cron.Objective) (best cron.Scores, tried bool) {
	const most = 700
	count, t := 1, set.Given()
	for j := range int32(set.Len()) {
		count *= len(set.Turns(j))
	}
	if count > most {
		return best, false
	}
	best = set.Score(t)
	mostOverlap := best.Overlap
	for number := range count {
		for j := range t {
			turns := set.Turns(int32(j))
			t[j], number = turns[number%len(turns)], number/len(turns)
		}
		if _, violations := set.Resolve(set.Schedules(t)); violations == nil {
			if scores := set.Score(t); scores.Overlap <= mostOverlap+negligible && scores.Beats(best, objective) {
				best = scores
			}
		}
	}
	return best, true
}

// Branch and bound begins at the input's own timetable, so that a good one cannot hide a false bound.
func TestProofsAgainstBruteForce(t *testing.T) {
	for seed := range uint64(60) {
		set := crontest.Set(search.NewRand(seed), 4)
		objective := set.Objectives()[int(seed)%len(set.Objectives())]
		want, tried := bestOf(set, objective)
		if !tried {
			continue
		}
		p := newProblem(set, new(0.0))
		given := set.Score(set.Given())
		s := &solver{problem: p, goal: Goal{Objective: objective}, mostOverlap: given.Overlap, best: p.choicesOf(set.Given())}
		b := p.newBrancher(given.Overlap)
		if p.plainBound(objective) > want.Of(objective)+negligible {
			t.Fatalf("seed %d: the bound %v passes the %s of %v", seed, p.plainBound(objective), objective, want)
		} else if b == nil {
			continue
		}
		bound := s.prove(search.Start(t.Context(), search.Settings{Iterations: 1e9}), b, given)
		if got := s.score(s.best); want.Beats(got, objective) || got.Beats(want, objective) || math.Abs(bound-want.Of(objective)) > negligible {
			t.Fatalf("seed %d, %s: got %v with the bound %v, want %v", seed, objective, got, bound, want)
		}
	}
}

func TestExpectedScoresAgainstDraws(t *testing.T) {
	const weeks = 60
	for seed := range uint64(25) {
		random := search.NewRand(seed)
		set := crontest.Set(random, 4)
		p := newProblem(set, nil)
		c := make(choices, set.Len())
		for j := range c {
			c[j] = random.IntN(len(p.jobs[j].turns))
		}
		s := p.newState(p.newGrids(), weights{staleness: 1})
		s.placeAll(c)
		var overlap, staleness float64
		for range weeks {
			drawn := set.Draw(p.timetableOf(c), nil, random)
			overlap, staleness = overlap+drawn.Overlap/weeks, staleness+drawn.Staleness/weeks
		}
		// It does not see a long run overtaken by the next, nor how two needs vary together.
		isLong := slices.ContainsFunc(p.jobs, func(j job) bool { return j.duration > j.leastWait })
		if set.Workers() == 1 && math.Abs(s.overlap.total-overlap) > 0.1*overlap+60 || !isLong && math.Abs(s.stale-staleness) > 0.05*staleness {
			t.Errorf("seed %d: expected %v and %v, drew %v and %v", seed, s.overlap.total, s.stale, overlap, staleness)
		}
	}
}

func TestPlansAreValidAndAddNoOverlap(t *testing.T) {
	for seed := range uint64(40) {
		set := crontest.Set(search.NewRand(seed), 10)
		goal := Goal{Objective: set.Objectives()[int(seed)%len(set.Objectives())], Start: set.Given()}
		result := Solve(search.Start(t.Context(), search.Settings{Seed: seed, Iterations: 100_000}), set, goal)
		if _, violations := set.Resolve(set.Schedules(result.Schedule)); violations != nil || set.Score(result.Schedule).Overlap > set.Score(set.Given()).Overlap+negligible {
			t.Fatalf("seed %d: %v, with %v", seed, violations, set.Score(result.Schedule))
		}
	}
}

func solved(t *testing.T, noise *float64, jobs ...cron.Job) (*cron.Set, cron.Timetable) {
	t.Helper()
	set, err := cron.New(cron.Spec{Jobs: jobs})
	if err != nil {
		t.Fatal(err)
	}
	return set, Solve(search.Start(t.Context(), search.Settings{Iterations: 500_000}), set, Goal{Objective: set.Objectives()[0], Noise: noise, Start: set.Given()}).Schedule
}

func TestAReaderGetsAMarginOnlyWhereDurationsVary(t *testing.T) {
	jobs := []cron.Job{{ID: "raw", Schedule: "@hourly", Duration: 600, Fixed: true}, {ID: "report", Schedule: "@hourly", Duration: 60, Needs: []string{"raw"}}}
	_, sure := solved(t, new(0.0), jobs...)
	// A minute's wait costs 60 s, and a miss 3,600: the best start is where the density falls to 1/60 a minute, at 16.5.
	if _, varying := solved(t, nil, jobs...); sure[1].Minutes != 10 || varying[1].Minutes < 16 || varying[1].Minutes > 17 {
		t.Errorf("the reader starts at %d with sure durations, and else at %d", sure[1].Minutes, varying[1].Minutes)
	}
}

func TestWhatEndedInTimeStillDoesAndWhatIsFineStays(t *testing.T) {
	_, turns := solved(t, nil,
		cron.Job{ID: "dump", Schedule: "0 2 * * *", Duration: 1200}, cron.Job{ID: "upload", Schedule: "25 2 * * *", Duration: 10, Fixed: true},
		cron.Job{ID: "blocker", Schedule: "50 1 * * *", Duration: 1200, Fixed: true}, cron.Job{ID: "alone", Schedule: "0 12 * * *", Duration: 60})
	if turns[0].Minutes != 0 || turns[3].Minutes != 0 {
		t.Errorf("got %v", turns)
	}
}

func TestWarnings(t *testing.T) {
	set, _ := solved(t, nil, cron.Job{ID: "slow", Schedule: "@hourly", Duration: 3601, Guessed: true}, cron.Job{ID: "eager", Schedule: "*/5 * * * *", Duration: 300, Needs: []string{"slow"}})
	got := strings.Join(Warnings(set), "\n")
	for _, want := range []string{"a guess for 1 job (slow)", "slow takes", "eager runs more often"} {
		if !strings.Contains(got, want) || strings.Contains(got, "eager takes") {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFresherDataBuysNoOverlap(t *testing.T) {
	set, turns := solved(t, nil,
		cron.Job{ID: "raw", Schedule: "0 * * * *", Duration: 60, Fixed: true}, cron.Job{ID: "blocker", Schedule: "1 * * * *", Duration: 1140, Fixed: true},
		cron.Job{ID: "report", Schedule: "50 * * * *", Duration: 60, Needs: []string{"raw"}})
	if overlap := set.Score(turns).Overlap; overlap > 0 || turns[2].Minutes == 0 {
		t.Errorf("an overlap of %v, with %v", overlap, turns)
	}
}

func TestAReaderAtItsInputsMedianEndMissesItHalfTheTime(t *testing.T) {
	median := 600 * math.Exp(cron.UsualNoise*cron.UsualNoise/2)
	set, err := cron.New(cron.Spec{Jobs: []cron.Job{{ID: "raw", Schedule: "0 * * * *", Duration: median}, {ID: "report", Schedule: "10 * * * *", Needs: []string{"raw"}}}})
	if err != nil {
		t.Fatal(err)
	}
	p := newProblem(set, nil)
	f := p.newFreshness()
	if f.update(p.order, choices{0, 0}); math.Abs(f.ages[1]-(1800+600+3600/2)) > 0.01 {
		t.Errorf("got %v", f.ages)
	}
}
