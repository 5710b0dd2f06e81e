package star

import (
	"testing"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/testkit/dagtest"
	"github.com/ordo/ordo/search"
)

// randomStar has ties, zeros and fractions. Its tables take time only if loads is set.
func randomStar(seed uint64, loads bool) *dag.Problem {
	random := search.NewRand(seed)
	values := [][]float64{{1}, {0, 1, 2}, {1, 3, 8, 40}, {0.1, 0.3, 1.5}, {0.5, 3, 1e15}}
	weights, durations := values[random.IntN(len(values))], values[random.IntN(len(values))]
	var b dag.Builder
	tables := 3 + random.Int32N(4)
	for range tables {
		duration := 0.0
		if loads {
			duration = durations[random.IntN(len(durations))]
		}
		b.Add(weights[random.IntN(len(weights))], duration, nil)
	}
	for range 3 + random.IntN(5) {
		var needs []int32
		for range 1 + random.IntN(4) {
			needs = append(needs, random.Int32N(tables))
		}
		b.Add(0, durations[random.IntN(len(durations))], needs)
	}
	return b.Problem()
}

func everyStar(count uint64, check func(seed uint64, p *dag.Problem, optimum float64)) {
	for seed := range count {
		p := randomStar(seed, seed%3 > 0)
		for _, part := range p.Components(dag.Identity(p.Len())) {
			if part.Len() > 1 {
				check(seed, part.Problem, dagtest.Optimum(part.Problem))
			}
		}
	}
}

func TestOrderAgainstBruteForce(t *testing.T) {
	everyStar(4000, func(seed uint64, p *dag.Problem, optimum float64) {
		result := Order(dagtest.Case{}.Run(1<<40), p, dag.Identity(p.Len()))
		if result.Stop != search.Proved || len(result.Schedule) != p.Len() || !dagtest.Close(p.Cost(result.Schedule), optimum) {
			t.Fatalf("seed %d: %v at %v; the optimum is %v", seed, result.Stop, p.Cost(result.Schedule), optimum)
		}
	})
}

func TestBoundsAtALimitNeverExceedTheOptimum(t *testing.T) {
	raised := 0
	everyStar(2500, func(seed uint64, p *dag.Problem, optimum float64) {
		result := Order(dagtest.Case{}.Run(int64(20+seed)), p, dag.Identity(p.Len()))
		if *result.Bound > optimum && !dagtest.Close(*result.Bound, optimum) {
			t.Fatalf("seed %d: bound %v, optimum %v", seed, *result.Bound, optimum)
		}
		if result.Stop != search.Proved && *result.Bound > p.Floor() {
			raised++
		}
	})
	if raised < 300 {
		t.Errorf("only %d bounds were raised", raised)
	}
}

// With a ceiling just above the optimum, the corridors are as narrow as they get, and must still hold an optimal way.
func TestStagesKeepTheOptimumWithNoOrderToHideBehind(t *testing.T) {
	narrowed := 0
	everyStar(3000, func(seed uint64, p *dag.Problem, optimum float64) {
		run := dagtest.Case{}.Run(1 << 40)
		r := newRest(run, p, ranked(p))
		var within corridor
		for k := 1; k <= len(r.tables); k++ {
			s := r.search(run, r.tables[:k], within)
			ceiling := optimum*(1+1e-9) + 1e-9 - r.beyond[k] - r.waste(run, k, 1<<30)
			found := s.solve(whole, ceiling)
			if !found.exact || k == len(r.tables) && !dagtest.Close(found.cost+r.beyond[k], optimum) {
				t.Fatalf("seed %d: stage %d gives %v below %v; the optimum is %v", seed, k, found, ceiling, optimum)
			}
			if within, _ = s.corridorBelow(ceiling); len(within.phases) < len(s.moments) {
				narrowed++
			}
		}
	})
	if narrowed < 1000 {
		t.Errorf("only %d corridors left anything out", narrowed)
	}
}

// Sparse stars have many valleys, which small dense ones lack.
func TestSparseStarsAgainstBruteForce(t *testing.T) {
	for seed := range uint64(150) {
		random := search.NewRand(seed)
		var b dag.Builder
		for range 8 {
			b.Add(float64(1+random.IntN(1+int(seed%2)*9)), float64(seed%3%2), nil)
		}
		for q := range int32(8) {
			b.Add(0, float64(1+random.IntN(9)), []int32{q, random.Int32N(max(q, 1)), random.Int32N(8)}[:2+q%2])
		}
		p := b.Problem()
		if result, optimum := Order(dagtest.Case{}.Run(1<<40), p, dag.Identity(p.Len())), dagtest.Optimum(p); result.Stop != search.Proved || p.Cost(result.Schedule) != optimum {
			t.Fatalf("seed %d: %v at %v; the optimum is %v", seed, result.Stop, result.Value, optimum)
		}
	}
}
