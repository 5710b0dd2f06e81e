package rcpsp

import (
	"math"
	"slices"
	"testing"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/testkit/dagtest"
	"github.com/ordo/ordo/search"
)

// eachProject gives the optimum too: some list generates it.
func eachProject(t *testing.T, count int, check func(run *search.Run, g *dag.Graph, p *project, worst, best schedule)) {
	for seed := range uint64(count) {
		random := search.NewRand(seed)
		g := dagtest.Limited(random, 7)
		p := newProject(g, 1+random.IntN(4), []dag.Objective{dag.Makespan, dag.Tardiness, dag.Late}[seed%3])
		generator := p.newGenerator()
		var worst, best schedule
		dagtest.EveryOrder(&g.Precedence, func(order dag.Order) {
			s := schedule{finish: make([]float64, p.n)}
			if generator.decode(order, &s); best.finish == nil || s.beats(best.cost) {
				best = s
			}
			if worst.finish == nil || worst.beats(s.cost) {
				worst = s
			}
		})
		if check(search.Start(t.Context(), search.Settings{Seed: seed, Iterations: 1e6}), g, p, worst, best); t.Failed() {
			t.Fatalf("seed %d", seed)
		}
	}
}

// From the worst schedule, a bound that is too high shows as a false proof.
func TestProofsFromTheWorstSchedule(t *testing.T) {
	eachProject(t, 2500, func(run *search.Run, _ *dag.Graph, p *project, worst, best schedule) {
		s := &Solver{project: p, best: worst, report: func(cost) {}}
		s.boundMakespan()
		if s.prove(run); !s.settled() || !dagtest.Close(s.best.penalty, best.penalty) || !dagtest.Close(s.best.makespan, best.makespan) {
			t.Errorf("got %v with the bound %v, want %v", s.best.cost, s.least, best.cost)
		}
	})
}

func TestNoBoundPassesTheOptimum(t *testing.T) {
	eachProject(t, 1500, func(run *search.Run, _ *dag.Graph, p *project, worst, best schedule) {
		rows := p.rows()
		w := p.windows(rows)
		penalty, _ := p.latenessBound(run.Share(0.1), rows, w.head, worst.penalty)
		penalty = max(penalty, p.timeIndexedBound(run.Share(0.1), w.head, worst.penalty))
		makespan := p.destructiveBound(run, rows, w, p.lowerBound(rows, w), worst.makespan+1)
		if p.onIdenticalWorkers() {
			makespan = p.packingBound(run, max(makespan, p.countingBound()), worst.makespan+1)
		}
		if !search.Meets(best.penalty, penalty) || !search.Meets(best.makespan, makespan) {
			t.Errorf("the bounds %v and %v pass %v", penalty, makespan, best.cost)
		}
	})
}

func TestBothProfilesAgreeAndJustifyingNeverHarms(t *testing.T) {
	eachProject(t, 500, func(_ *search.Run, _ *dag.Graph, p *project, worst, _ schedule) {
		g, list := p.newGenerator(), slices.Clone(p.order)
		g.sortByStart(list, worst.finish)
		plain, s := make([]float64, p.n), schedule{finish: make([]float64, p.n)}
		(&stepProfile{p, make([]steps, len(p.capacity))}).generate(list, p.before, p.release, plain)
		if g.decode(list, &s); !slices.Equal(plain, s.finish) {
			t.Errorf("%v against %v", s.finish, plain)
		}
		if g.justify(list, &s); p.whole && (s.penalty > worst.penalty || s.makespan > worst.makespan) {
			t.Errorf("from %v to %v", worst.cost, s.cost)
		}
	})
}

func TestLocalSearchesFindTheOptimum(t *testing.T) {
	eachProject(t, 1500, func(run *search.Run, _ *dag.Graph, p *project, worst, best schedule) {
		s := &Solver{project: p, best: worst, report: func(cost) {}}
		s.boundMakespan()
		s.least = cost{best.penalty, best.makespan * (1 + rounding)}
		if s.find(run.AtMost(100_000)); math.Abs(s.value(s.best.cost)-s.value(best.cost))+s.best.penalty-best.penalty > 1e-6 {
			t.Errorf("got %v, want %v", s.best.cost, best.cost)
		}
	})
}
