// Package dagtest makes small random graphs and solves them by brute force, for tests.
package dagtest

import (
	"context"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/search"
)

// Objectives are those that a [dag.Problem] can state.
var Objectives = []dag.Objective{dag.TMB, dag.WTMB, dag.Residency}

// palettes hold ties, zeros, fractions, and huge numbers beside small ones.
var palettes = [][]float64{
	{1}, {1, 2}, {0, 1}, {0, 0, 1, 2, 3}, {1, 2, 3, 5, 8, 40, 900}, {0.1, 0.25, 0.3, 1.5, 0.007}, {0, 0.5, 3, 1e15, 7e18},
}

// Graph returns a random graph of up to most tasks. Some have two levels only,
// as queries over tables do.
func Graph(random *rand.Rand, most int) *dag.Graph {
	n := random.IntN(most + 1)
	if n < most/2 {
		n = random.IntN(most + 1)
	}
	sizes, durations := palettes[random.IntN(len(palettes))], palettes[random.IntN(len(palettes))]
	density, tables, instantLoads := random.Float64()*min(0.7, 6/float64(n+1)), n, random.IntN(3) == 0
	if random.IntN(2) == 0 {
		tables, density = 1+random.IntN(n/2+1), 0.15+0.6*random.Float64()
	}
	tasks := make([]dag.Task, n)
	for v := range tasks {
		task := dag.Task{ID: "t" + strconv.Itoa(v), Size: &sizes[random.IntN(len(sizes))], Duration: &durations[random.IntN(len(durations))]}
		for u := range min(v, tables) {
			if (tables == n || v >= tables) && random.Float64() < density {
				task.Needs = append(task.Needs, tasks[u].ID)
			}
		}
		if task.Needs == nil && instantLoads {
			task.Duration = new(0.0)
		}
		tasks[v] = task
	}
	random.Shuffle(n, func(i, j int) { tasks[i], tasks[j] = tasks[j], tasks[i] })
	g, err := dag.New(dag.Spec{Tasks: tasks})
	if err != nil {
		panic(err)
	}
	return g
}

// Case is one seeded problem.
type Case struct {
	*dag.Problem
	Graph     *dag.Graph
	Objective dag.Objective
	Seed      uint64
}

// Each calls check on count graphs of up to most tasks, once for each objective.
func Each(t *testing.T, count, most int, check func(Case)) {
	t.Helper()
	for seed := range uint64(count) {
		g := Graph(search.NewRand(seed), most)
		for _, objective := range Objectives {
			p, err := g.Problem(objective)
			if err != nil {
				t.Fatal(err)
			}
			if check(Case{p, g, objective, seed}); t.Failed() {
				t.Fatalf("seed %d, objective %s", seed, objective)
			}
		}
	}
}

// Generated returns the case of a generator's graph, for residency.
func Generated(t *testing.T, generate func(name string) (dag.Spec, error)) Case {
	t.Helper()
	spec, err := generate("")
	if err != nil {
		t.Fatal(err)
	}
	g, err := dag.New(spec)
	if err != nil {
		t.Fatal(err)
	}
	p, err := g.Problem(dag.Residency)
	if err != nil {
		t.Fatal(err)
	}
	return Case{Problem: p, Graph: g, Objective: dag.Residency}
}

// Run returns a run with the case's seed and a work limit.
func (c Case) Run(iterations int64) *search.Run {
	return search.Start(context.Background(), search.Settings{Seed: c.Seed, Iterations: iterations})
}

// Check fails the test unless the result's order is valid and has its value.
func (c Case) Check(t *testing.T, result search.Result[dag.Order]) {
	t.Helper()
	if _, violations := c.Graph.Resolve(c.Graph.IDs(result.Schedule)); violations != nil {
		t.Errorf("invalid order: %v", violations)
	} else if cost := c.Cost(result.Schedule); !Close(cost, result.Value) {
		t.Errorf("value is %v, but the order costs %v", result.Value, cost)
	} else if peak := c.Peak(result.Schedule); !c.Allows(peak) {
		t.Errorf("the peak %v is above the ceiling %v", peak, c.Ceiling)
	}
}

// CheckBound fails the test unless the result has a bound, and a true one.
func (c Case) CheckBound(t *testing.T, result search.Result[dag.Order]) {
	t.Helper()
	if optimum := Optimum(c.Problem); result.Bound == nil {
		t.Error("no bound")
	} else if *result.Bound > optimum && !Close(*result.Bound, optimum) {
		t.Errorf("bound %v is above the optimum %v", *result.Bound, optimum)
	}
}

// Close reports whether two costs agree up to rounding.
func Close(a, b float64) bool { return math.Abs(a-b) <= 1e-10*max(math.Abs(a), math.Abs(b)) }

// Paged returns a random graph of 1 to most tasks, whose sizes are whole numbers below a
// limit. Some are queries of size 0 over tables of size 1.
func Paged(random *rand.Rand, most, sizes int) *dag.Graph {
	spec := Graph(random, most-1).Spec()
	spec.Tasks = append(spec.Tasks, dag.Task{ID: "last"})
	uniform := random.IntN(3) == 0
	for v := range spec.Tasks {
		task := &spec.Tasks[v]
		if task.Size = new(float64(random.IntN(sizes))); uniform {
			*task.Size = float64(1 - min(len(task.Needs), 1))
		}
	}
	g, err := dag.New(spec)
	if err != nil {
		panic(err)
	}
	return g
}
