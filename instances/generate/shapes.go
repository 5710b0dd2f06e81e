package generate

import (
	"cmp"
	"slices"

	"github.com/ordo/ordo/dag"
)

// The shapes in this file trip up schedulers that ignore sizes or durations.
// Their best values follow from their parameters.

// Pipelines is independent chains of three tasks, whose first output is Huge and
// whose others have size 1. The least peak is Huge + 1.
type Pipelines struct {
	Chains int
	Huge   float64
}

// Generate describes the graph.
func (p Pipelines) Generate(name string) (dag.Spec, error) {
	if err := cmp.Or(within("chains", p.Chains, 1, mostItems/3), within("huge", p.Huge, 1, largestSize)); err != nil {
		return dag.Spec{}, err
	}
	loads, filters, stores := sized("load", p.Chains, p.Huge), sized("filter", p.Chains, 1), sized("store", p.Chains, 1)
	for i := range loads {
		filters[i].Needs, stores[i].Needs = []string{loads[i].ID}, []string{filters[i].ID}
	}
	return dag.Spec{Name: name, Tasks: slices.Concat(loads, filters, stores)}, nil
}

// Reductions is chunks of a Size that each feed two running totals of size 1.
// The least peak is Size + 3.
type Reductions struct {
	Chunks int
	Size   float64
}

// Generate describes the graph.
func (r Reductions) Generate(name string) (dag.Spec, error) {
	if err := cmp.Or(within("chunks", r.Chunks, 3, mostItems/3), within("size", r.Size, 2, largestSize)); err != nil {
		return dag.Spec{}, err
	}
	chunks, sums, maxima := sized("chunk", r.Chunks, r.Size), sized("sum", r.Chunks, 1), sized("max", r.Chunks, 1)
	for i := range chunks {
		for _, totals := range [][]dag.Task{sums, maxima} {
			totals[i].Needs = append(ids(totals[max(i-1, 0):i]), chunks[i].ID)
		}
	}
	return dag.Spec{Name: name, Tasks: slices.Concat(chunks, sums, maxima)}, nil
}

// Window is Windows results of size 1, each over Width neighbouring chunks of a
// Size, and one sink that reads them all. The least peak is Width × Size + Windows.
type Window struct {
	Windows, Width int
	Size           float64
}

// Generate describes the graph.
func (w Window) Generate(name string) (dag.Spec, error) {
	if err := cmp.Or(within("width", w.Width, 1, mostItems/4), within("windows", w.Windows, 1, mostItems/4/max(w.Width, 1)), within("size", w.Size, 1, largestSize)); err != nil {
		return dag.Spec{}, err
	}
	chunks, windows, sink := sized("chunk", w.Windows+w.Width-1, w.Size), sized("window", w.Windows, 1), sized("sink", 1, 1)
	for i := range windows {
		windows[i].Needs = ids(chunks[i : i+w.Width])
	}
	sink[0].Needs = ids(windows)
	return dag.Spec{Name: name, Tasks: slices.Concat(chunks, windows, sink)}, nil
}

// Straggler is Short tasks that take 1, and one that takes Long and whose id
// sorts last. With a whole Long, the least makespan on n workers is Long, or
// (Short + Long) / n rounded up if that is more.
type Straggler struct {
	Short int
	Long  float64
}

// Generate describes the graph.
func (s Straggler) Generate(name string) (dag.Spec, error) {
	if err := within("short", s.Short, 0, mostItems-1); err != nil {
		return dag.Spec{}, err
	}
	return dag.Spec{Name: name, Tasks: append(numbered("quick", s.Short), dag.Task{ID: "slow", Duration: &s.Long})}, nil
}

// largestSize keeps sums of sizes exact.
const largestSize = 1e12

func sized(prefix string, n int, size float64) []dag.Task {
	tasks := numbered(prefix, n)
	for v := range tasks {
		tasks[v].Size = &size
	}
	return tasks
}

func ids(tasks []dag.Task) (list []string) {
	for _, task := range tasks {
		list = append(list, task.ID)
	}
	return list
}
