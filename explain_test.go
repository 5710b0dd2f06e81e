package ordo_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/testkit/dagtest"
	"github.com/ordo/ordo/search"
)

func TestSavesAndWorkersAgreeWithBruteForce(t *testing.T) {
	listed := 0
	for seed := range uint64(25) {
		random, spec := search.NewRand(seed), dagtest.Graph(search.NewRand(seed), 6).Spec()
		for v := range spec.Tasks {
			spec.Tasks[v].Duration = new(float64(2 * random.IntN(9)))
		}
		g := must(dag.New(spec))
		s := must(ordo.Solve(t.Context(), g, ordo.Options{Workers: 2, Explain: true, Iterations: 300_000}))
		for _, speedUp := range s.Explanation.SpeedUp {
			halved := must(g.Amend([]dag.Task{{ID: speedUp.Task, Duration: new(g.Duration(must(g.Find(speedUp.Task))) / 2)}}))
			if listed++; math.Abs(s.Value-speedUp.Saves-dagtest.ShortestMakespan(halved, 2)) > 1e-9 {
				t.Errorf("seed %d: %+v from %v, but the best is then %v", seed, speedUp, s.Value, dagtest.ShortestMakespan(halved, 2))
			}
		}
		for _, count := range s.Explanation.ByWorkers {
			if best := dagtest.ShortestMakespan(g, count.Workers); count.Makespan != best {
				t.Errorf("seed %d: %+v, but the best is %v", seed, count, best)
			}
		}
	}
	if listed < 25 {
		t.Errorf("only %d speed-ups were listed", listed)
	}
}

func TestTheLimitIsNamed(t *testing.T) {
	for tasks, want := range map[string]string{
		`{"id": "a", "duration": 5}, {"id": "b", "duration": 4, "needs": ["a"]}, {"id": "c"}`:               "{chain  9} [a b]",
		`{"id": "a"}, {"id": "b"}, {"id": "c"}, {"id": "d"}`:                                                "{workers  2} [d]",
		`{"id": "a", "uses": {"db": 1}}, {"id": "b", "duration": 2, "uses": {"db": 1}}`:                     "{pool db 3} [b]",
		`{"id": "a", "duration": 5}, {"id": "b", "release": 7}, {"id": "c", "duration": 2, "needs": ["b"]}`: "{release b 10} [a]",
	} {
		g := parse(t, `{"kind": "dag", "pools": [{"id": "db", "slots": 1}], "tasks": [`+tasks+`]}`)
		if e := must(ordo.Solve(t.Context(), g, ordo.Options{Workers: 2, Explain: true, Iterations: 1000})).Explanation; fmt.Sprint(e.Limit, e.CriticalPath) != want {
			t.Errorf("%s: %v %v", tasks, e.Limit, e.CriticalPath)
		}
	}
}

func TestOverheadIsNotClaimedAsASaving(t *testing.T) {
	g := parse(t, `{"kind": "dag", "tasks": [{"id": "a", "duration": 2}, {"id": "b", "duration": 2}, {"id": "long", "duration": 4}]}`)
	past := []dag.PastTask{{Task: "a", Duration: 2}, {Task: "b", Worker: 1, Duration: 2}, {Task: "long", Start: 3, Duration: 4}}
	last := must(ordo.Solve(t.Context(), g, ordo.Options{Past: past})).LastRun
	if got := fmt.Sprint(last.Makespan, last.Overhead, last.Saves, last.Idle); got != "7 1 2 [1 5]" {
		t.Errorf("the makespan, overhead, saving and idle times are %s", got)
	}
}

func TestMarginsCountFromTheFinish(t *testing.T) {
	g := parse(t, `{"kind": "dag", "tasks": [{"id": "a", "duration": 3, "deadline": 10}, {"id": "b", "duration": 4, "needs": ["a"], "deadline": 5}]}`)
	if got := fmt.Sprint(must(ordo.Solve(t.Context(), g, ordo.Options{Explain: true, Iterations: 1000})).Explanation.Margins); got != "[{b -2} {a 7}]" {
		t.Errorf("got %s", got)
	}
}

func TestThePlanMeetsTheLastRunsTimesAndNotItsOwn(t *testing.T) {
	g := parse(t, `{"kind": "dag", "tasks": [{"id": "a"}, {"id": "b", "needs": ["a"]}]}`)
	if last := must(ordo.Solve(t.Context(), g, ordo.Options{Past: []dag.PastTask{{Task: "a", Duration: 5}, {Task: "b", Start: 6, Duration: 2}}})).LastRun; last.WithPlan != 8 || last.Overhead != 1 {
		t.Errorf("got %+v", last)
	}
}
