package dag

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ordo/ordo/internal/check"
)

// Selection picks the tasks that pass all of its lists. An empty list passes all.
type Selection struct {
	// Targets keeps these tasks and their ancestors.
	Targets []string
	// Changed keeps these tasks and their descendants.
	Changed []string
	// Without drops these tasks.
	Without []string
}

// Find returns the task with an id. In a graph from a tool, the end of an id
// will do, from a dot on, as long as only one task has it: "orders" for
// "model.shop.orders".
func (g *Graph) Find(name string) (int32, error) {
	if v, ok := g.ids.Find(name); ok {
		return v, nil
	}
	var matches []int32
	for v := int32(0); g.origin.Tool != "" && int(v) < g.Len(); v++ {
		if strings.HasSuffix(g.ID(v), "."+name) {
			matches = append(matches, v)
		}
	}
	switch len(matches) {
	case 0:
		return 0, errors.New("names task " + g.ids.Undefined(name))
	case 1:
		return matches[0], nil
	}
	return 0, fmt.Errorf("names task %q, which could be %q or %q; give the whole id", name, g.ID(matches[0]), g.ID(matches[1]))
}

// Select returns the graph of the selected tasks. A task that needed a dropped
// one needs that one's needs instead, so the order between them is kept.
func (g *Graph) Select(s Selection) (*Graph, error) {
	targets, err1 := g.reach(s.Targets, g.Needs)
	changed, err2 := g.reach(s.Changed, g.Readers)
	dropped, err3 := g.reach(s.Without, func(int32) []int32 { return nil })
	if err := cmp.Or(err1, err2, err3); err != nil {
		return nil, fmt.Errorf("the selection %w", err)
	}
	kept := func(v int32) bool {
		return (len(s.Targets) == 0 || targets[v]) && (len(s.Changed) == 0 || changed[v]) && !dropped[v]
	}
	needs := make([][]int32, g.Len()) // among the kept tasks
	for _, v := range g.Topological() {
		if len(s.Targets) > 0 && !targets[v] {
			continue
		}
		for _, u := range g.Needs(v) {
			if kept(u) {
				needs[v] = append(needs[v], u)
			} else {
				needs[v] = append(needs[v], needs[u]...)
			}
		}
		slices.Sort(needs[v])
		needs[v] = slices.Compact(needs[v])
	}
	spec := g.Spec()
	tasks := spec.Tasks[:0]
	for v, task := range spec.Tasks {
		if task.Needs = g.ids.IDs(needs[v]); kept(int32(v)) {
			tasks = append(tasks, task)
		}
	}
	spec.Tasks = tasks
	return New(spec)
}

// reach marks the named tasks and all that edges lead to from them.
func (g *Graph) reach(names []string, edges func(int32) []int32) ([]bool, error) {
	reached := make([]bool, g.Len())
	var stack []int32
	for _, name := range names {
		v, err := g.Find(name)
		if err != nil {
			return nil, err
		}
		stack = append(stack, v)
	}
	for len(stack) > 0 {
		v := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; !reached[v] {
			reached[v], stack = true, append(stack, edges(v)...)
		}
	}
	return reached, nil
}

// Amend returns the graph with each change's needs added to the task that it
// names, and its size and duration replaced where the change gives them. A
// fault names the change's position.
func (g *Graph) Amend(changes []Task) (*Graph, error) {
	spec := g.Spec()
	for i, change := range changes {
		found := make([]int32, 1+len(change.Needs))
		for k, name := range append([]string{change.ID}, change.Needs...) {
			var err error
			if found[k], err = g.Find(name); err != nil {
				return nil, &check.Error{List: "tasks", Index: i, Err: fmt.Errorf("the change %w", err)}
			}
		}
		task := &spec.Tasks[found[0]]
		task.Size, task.Duration = cmp.Or(change.Size, task.Size), cmp.Or(change.Duration, task.Duration)
		task.Needs = append(task.Needs, g.ids.IDs(found[1:])...)
	}
	amended, err := New(spec)
	if fault, ok := errors.AsType[*check.Error](err); ok {
		return nil, fault.Err // its place is in the graph, not among the changes
	}
	return amended, err
}
