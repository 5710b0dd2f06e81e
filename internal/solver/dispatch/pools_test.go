package dispatch

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/ordo/ordo/dag"
)

// pooledGraph has tasks that mostly use every pool, for up to a share of it, and now and then need an earlier task.
func pooledGraph(tb testing.TB, random *rand.Rand, tasks int, share float64, sizes ...int) (*dag.Graph, dag.Order) {
	tb.Helper()
	var spec dag.Spec
	var order dag.Order
	for i, size := range sizes {
		spec.Pools = append(spec.Pools, dag.Pool{ID: strconv.Itoa(i), Slots: size})
	}
	for v := range tasks {
		task := dag.Task{ID: strconv.Itoa(v), Uses: map[string]int{}}
		for _, pool := range spec.Pools {
			if random.IntN(8) > 0 {
				task.Uses[pool.ID] = 1 + random.IntN(max(1, int(share*float64(pool.Slots))))
			}
		}
		if v > 0 && random.IntN(4) == 0 {
			task.Needs = []string{strconv.Itoa(random.IntN(v))}
		}
		spec.Tasks, order = append(spec.Tasks, task), append(order, int32(v))
	}
	g, err := dag.New(spec)
	if err != nil {
		tb.Fatal(err)
	}
	return g, order
}

// firstThatFits is the plain definition of the task that starts next, or -1.
func firstThatFits(g *dag.Graph, waiting, running []int32) int32 {
	held := make([]int, len(g.Pools()))
	unfinished := make([]bool, g.Len())
	for _, v := range slices.Concat(waiting, running) {
		unfinished[v] = true
	}
	for _, v := range running {
		for _, use := range g.Uses(v) {
			held[use.Pool] += use.Slots
		}
	}
	for _, v := range waiting {
		if !slices.ContainsFunc(g.Needs(v), func(u int32) bool { return unfinished[u] }) &&
			!slices.ContainsFunc(g.Uses(v), func(use dag.Use) bool { return held[use.Pool]+use.Slots > g.Pools()[use.Pool].Slots }) {
			return v
		}
	}
	return -1
}

func holdAgainstDefinition(t *testing.T, random *rand.Rand, g *dag.Graph, order dag.Order, workers int) {
	t.Helper()
	q, waiting := NewQueue(g, Plan{Order: order, Workers: workers}), slices.Clone(order)
	var running []int32
	for len(waiting) > 0 {
		want := int32(-1)
		if len(running) < workers {
			want = firstThatFits(g, waiting, running)
		}
		if got, found := q.Next(0); found != (want >= 0) || found && got != want {
			t.Fatalf("with pools %v and %d workers, beside %v: started %d (%v), want %d", g.Pools(), workers, running, got, found, want)
		}
		if want >= 0 {
			waiting, running = slices.DeleteFunc(waiting, func(v int32) bool { return v == want }), append(running, want)
			continue
		}
		for range min(1+random.IntN(3), len(running)) {
			k := random.IntN(len(running))
			q.Finish(running[k])
			running = slices.Delete(running, k, k+1)
		}
	}
}

func TestTheFirstTaskThatFitsStarts(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 400 {
		sizes := make([]int, 1+random.IntN(4))
		for i := range sizes {
			sizes[i] = []int{1, 4, 7, 100, 1 << 30}[random.IntN(5)]
		}
		g, order := pooledGraph(t, random, 1+random.IntN(60), 1/float64(1+random.IntN(4)), sizes...)
		holdAgainstDefinition(t, random, g, order, 1+random.IntN(12))
	}
}

// So many tasks would run into [mostRefused] if they were woken in vain.
func TestNoTaskIsPassedOverAmongManySizes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, sizes := range [][]int{{1 << 30}, {1 << 30, 1 << 29}, {1 << 30, 5}} {
		for _, workers := range []int{6, 1000} {
			g, order := pooledGraph(t, random, 1500, 0.4, sizes...)
			holdAgainstDefinition(t, random, g, order, workers)
		}
	}
}

func TestTasksThatWaitForTwoPoolsHoldUpNoOther(t *testing.T) {
	spec := dag.Spec{Pools: []dag.Pool{{ID: "a", Slots: 1}, {ID: "b", Slots: 1}}}
	for v, uses := range slices.Concat([]map[string]int{{"a": 1}, {"b": 1}}, slices.Repeat([]map[string]int{{"a": 1, "b": 1}}, 2*mostRefused), []map[string]int{{"a": 1}}) {
		spec.Tasks = append(spec.Tasks, dag.Task{ID: strconv.Itoa(v), Uses: uses})
	}
	g, err := dag.New(spec)
	if err != nil {
		t.Fatal(err)
	}
	q := NewQueue(g, Plan{Order: dag.Identity(g.Len()), Workers: 3})
	for range 3 {
		q.Next(0)
	}
	q.Finish(0)
	if v, found := q.Next(0); !found || int(v) != g.Len()-1 {
		t.Errorf("started %d (%v), want the last task", v, found)
	}
}

func TestBusiestPools(t *testing.T) {
	for _, c := range []struct {
		uses          map[string]int
		first, second int32
	}{{map[string]int{"a": 2, "b": 1}, 0, 1}, {map[string]int{"a": 1, "b": 2, "c": 30}, 2, 1}, {map[string]int{"a": 2, "b": 9, "c": 10}, 1, 0}, {map[string]int{"a": 9, "c": 1}, 0, 2}} {
		g, err := dag.New(dag.Spec{Pools: []dag.Pool{{ID: "a", Slots: 10}, {ID: "b", Slots: 10}, {ID: "c", Slots: 100}}, Tasks: []dag.Task{{ID: "t", Uses: c.uses}}})
		if err != nil {
			t.Fatal(err)
		}
		if first, second := busiestPools(g); first != c.first || second != c.second {
			t.Errorf("%v: got %d and %d, want %d and %d", c.uses, first, second, c.first, c.second)
		}
	}
}

func BenchmarkDistinctSizes(b *testing.B) {
	for _, tasks := range []int{10_000, 100_000} {
		for _, sizes := range [][]int{{8}, {1 << 30}, {1 << 30, 1 << 30}} {
			b.Run(strconv.Itoa(tasks)+"/"+strconv.Itoa(len(sizes))+"x"+strconv.Itoa(sizes[0]), func(b *testing.B) {
				g, order := pooledGraph(b, rand.New(rand.NewPCG(5, 6)), tasks, 0.25, sizes...)
				for b.Loop() {
					q := NewQueue(g, Plan{Order: order, Workers: tasks})
					var running []int32
					for range tasks {
						for v, found := q.Next(0); found; v, found = q.Next(0) {
							running = append(running, v)
						}
						q.Finish(running[0])
						running = running[1:]
					}
				}
			})
		}
	}
}
