package rcpsp

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/testkit/dagtest"
	"github.com/ordo/ordo/search"
)

// lowestBy follows one prover alone down from a schedule, with no bounds but the needs.
func lowestBy(t *testing.T, p *project, from schedule, byPenalty bool, choose func(*Solver, windows) prover) cost {
	s := &Solver{project: p, best: from, report: func(cost) {}}
	below := func(c cost) cost {
		if byPenalty {
			return cost{c.penalty - 1e-9, math.Inf(1)}
		}
		return cost{math.Inf(1), c.makespan - 1}
	}
	lowest := from.cost
	run := search.Start(t.Context(), search.Settings{Iterations: 1e9})
	if !choose(s, p.windows(nil))(run, below(lowest), func(found schedule) cost { lowest = found.cost; return below(lowest) }) {
		t.Error("the search did not end")
	}
	return lowest
}

func TestLearningAloneAgainstBruteForce(t *testing.T) {
	learnt := 0
	eachProject(t, 2500, func(_ *search.Run, _ *dag.Graph, p *project, worst, best schedule) {
		if !p.canLearn(worst.makespan) || worst.makespan == 0 {
			return
		}
		got := lowestBy(t, p, worst, p.hasDueDates(), (*Solver).learning)
		if learnt++; !dagtest.Close(got.penalty, best.penalty) || !p.hasDueDates() && got.makespan != best.makespan {
			t.Errorf("got %v, want %v", got, best.cost)
		}
	})
	if learnt < 500 {
		t.Errorf("only %d projects could be learnt", learnt)
	}
}

// crowded has enough tasks for deep conflicts, and pools so large that they take several words.
func crowded(seed uint64, tasks int, objective dag.Objective) (*project, schedule) {
	random := search.NewRand(seed)
	var spec dag.Spec
	scale := 1 + int(seed%2)*1_000_000
	for r := range 4 {
		spec.Pools = append(spec.Pools, dag.Pool{ID: fmt.Sprint("p", r), Slots: (9 + random.IntN(8)) * scale})
	}
	for v := range tasks {
		task := dag.Task{ID: fmt.Sprint(v), Duration: new(float64(random.IntN(9))), Deadline: new(float64(5 + random.IntN(25))), Uses: map[string]int{}}
		for _, pool := range spec.Pools {
			task.Uses[pool.ID] = random.IntN(8*scale) + 1
		}
		if v > 2 && random.IntN(3) > 0 {
			task.Needs = []string{fmt.Sprint(random.IntN(v))}
		}
		spec.Tasks = append(spec.Tasks, task)
	}
	g, _ := dag.New(spec)
	p, first := newProject(g, tasks, objective), schedule{finish: make([]float64, tasks)}
	p.newGenerator().decode(p.order, &first)
	return p, first
}

func TestLearningAgreesWithBranchAndBound(t *testing.T) {
	for seed := range uint64(60) {
		objective := []dag.Objective{dag.Makespan, dag.Makespan, dag.Tardiness, dag.Makespan, dag.Late}[seed%5]
		byPenalty, tasks := objective != dag.Makespan, 14
		if byPenalty {
			tasks = 9
		}
		p, first := crowded(seed, tasks, objective)
		want := lowestBy(t, p, first, byPenalty, func(s *Solver, w windows) prover { return s.branching(p, w) })
		if got := lowestBy(t, p, first, byPenalty, (*Solver).learning); !dagtest.Close(got.penalty, want.penalty) || !byPenalty && got.makespan != want.makespan {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
		for _, work := range []int64{300, 1e9} {
			run := search.Start(t.Context(), search.Settings{Iterations: work})
			if least, _ := p.climb(run, p.windows(nil), first, 1, cost{math.Inf(1), first.makespan - 1}); !byPenalty && (least > want.makespan || work > 300 && least < want.makespan) {
				t.Fatalf("seed %d: climbed to %v; the optimum is %v", seed, least, want.makespan)
			}
		}
	}
}

// One step must gain what it says, and at least what any single swap or shift gains.
func TestADynasearchStepBeatsEveryMove(t *testing.T) {
	for seed := range uint64(400) {
		p, _ := crowded(seed, 12, []dag.Objective{dag.Tardiness, dag.Late}[seed%2])
		d := &dynasearch{project: p, random: search.NewRand(seed), list: slices.Clone(p.order), position: make([]int32, p.n), places: make([]place, p.n+1)}
		d.kick()
		penaltyOf := func(list []int32) float64 {
			finish, now := make([]float64, p.n), 0.0
			for k, v := range list {
				if now += p.duration[v]; slices.ContainsFunc(p.before[v], func(u int32) bool { return slices.Index(list, u) > k }) {
					return math.Inf(1)
				}
				finish[v] = now
			}
			return p.costOf(finish).penalty
		}
		before, least := penaltyOf(d.list), math.Inf(1)
		for i := range p.n {
			for j := range p.n {
				swapped := slices.Clone(d.list)
				swapped[i], swapped[j] = swapped[j], swapped[i]
				least = min(least, penaltyOf(swapped), penaltyOf(slices.Insert(slices.Delete(slices.Clone(d.list), i, i+1), j, d.list[i])))
			}
		}
		d.improve(search.Start(t.Context(), search.Settings{Iterations: 1e6}))
		if after := penaltyOf(d.list); math.IsInf(before, 1) || after > least+1e-9 || math.Abs(before-d.places[p.n].gain-after) > 1e-9 {
			t.Fatalf("seed %d: from %v to %v, for a gain of %v; one move gives %v", seed, before, after, d.places[p.n].gain, least)
		}
	}
}

func TestAnnealingASequenceFindsTheOptimum(t *testing.T) {
	eachProject(t, 600, func(run *search.Run, _ *dag.Graph, p *project, worst, best schedule) {
		if p.isSequence() && p.hasDueDates() {
			if got := p.annealSequence(run, worst, cost{best.penalty * (1 + rounding), math.Inf(1)}, func(cost) {}); got.penalty > best.penalty+1e-6 {
				t.Errorf("got %v, want %v", got.cost, best.cost)
			}
		}
	})
}
