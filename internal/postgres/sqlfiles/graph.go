package sqlfiles

import (
	"slices"

	"github.com/ordo/ordo/dag"
)

// graph is a spec that is being added to.
type graph struct {
	spec  dag.Spec
	index map[string]int
}

func newGraph(spec dag.Spec) graph {
	g := graph{spec, map[string]int{}}
	for i, task := range spec.Tasks {
		g.index[task.ID] = i
	}
	return g
}

func (g *graph) task(id string) *dag.Task { return &g.spec.Tasks[g.index[id]] }

// add lets a script that is named after what it fills take the place of that relation's task, with its needs.
func (g *graph) add(task dag.Task) {
	if _, taken := g.index[task.ID]; !taken {
		g.index[task.ID], g.spec.Tasks = len(g.spec.Tasks), append(g.spec.Tasks, task)
	} else if !task.Action.Source {
		task.Needs = g.task(task.ID).Needs
		*g.task(task.ID) = task
	}
}

func (g *graph) need(id string, inputs ...string) {
	task := g.task(id)
	for _, input := range inputs {
		if input != id && !slices.Contains(task.Needs, input) {
			task.Needs = append(task.Needs, input)
		}
	}
}

// handOver leaves a view to the script that makes it. The view's task then only holds its rows.
func (g *graph) handOver(view, script string) {
	if task := g.task(view); view != script {
		g.need(script, task.Needs...)
		task.Needs, task.Duration, task.Action.Source = []string{script}, new(0.0), true
	}
}

// waitsFor reports whether one task is another, or needs it by any path.
func (g *graph) waitsFor(id, other string) bool {
	seen := map[string]bool{id: true}
	for pending := []string{id}; len(pending) > 0 && !seen[other]; pending = pending[1:] {
		for _, input := range g.task(pending[0]).Needs {
			if !seen[input] {
				seen[input], pending = true, append(pending, input)
			}
		}
	}
	return seen[other]
}

// addAliases joins those of the same id.
func (g *graph) addAliases(aliases []dag.Alias) {
	known := map[string]int{}
	for i, alias := range g.spec.Aliases {
		known[alias.ID] = i
	}
	for _, alias := range aliases {
		if i, taken := known[alias.ID]; taken {
			own := &g.spec.Aliases[i]
			own.Reads, own.Changes = slices.Concat(own.Reads, alias.Reads), slices.Concat(own.Changes, alias.Changes)
		} else {
			g.spec.Aliases = append(g.spec.Aliases, alias)
		}
	}
}
