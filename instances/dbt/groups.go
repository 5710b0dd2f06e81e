package dbt

import (
	"maps"
	"slices"
	"strings"

	"github.com/ordo/ordo/dag"
)

// taskIndex relates a manifest's nodes to the tasks that some of them have become.
type taskIndex struct {
	all      nodes
	tasks    map[string]*dag.Task
	children map[string][]string
}

func newTaskIndex(all nodes, tasks []dag.Task) taskIndex {
	x := taskIndex{all, map[string]*dag.Task{}, map[string][]string{}}
	for i := range tasks {
		x.tasks[tasks[i].ID] = &tasks[i]
	}
	for id, n := range all {
		for _, parent := range n.DependsOn.Nodes {
			x.children[parent] = append(x.children[parent], id)
		}
	}
	return x
}

func (x taskIndex) inputs(id string) []string {
	return x.nearest(id, func(id string) []string { return x.all[id].DependsOn.Nodes })
}

func (x taskIndex) readers(id string) []string {
	return x.nearest(id, func(id string) []string { return x.children[id] })
}

// nearest returns the first task on each way from a node.
func (x taskIndex) nearest(id string, edges func(string) []string) (found []string) {
	seen := map[string]bool{}
	for ahead := slices.Clone(edges(id)); len(ahead) > 0; ahead = ahead[1:] {
		switch id := ahead[0]; {
		case seen[id]:
		case x.tasks[id] != nil:
			found = append(found, id)
		case x.all[id] != nil:
			ahead = append(ahead, edges(id)...)
		}
		seen[ahead[0]] = true
	}
	return found
}

// groups returns the aliases behind the selectors tag: and path:, as [dag.Alias] describes them.
func (x taskIndex) groups() (aliases []dag.Alias) {
	groups := map[string]dag.Alias{}
	for id, n := range x.all {
		prefix, reads, changes := "", []string{id}, []string(nil)
		if x.tasks[id] == nil {
			if !n.enabled() || n.Type != "model" && !n.isExposure() {
				continue
			}
			prefix, reads, changes = "through:", x.inputs(id), x.readers(id)
		}
		for _, name := range n.groups() {
			group := groups[prefix+name]
			groups[prefix+name] = dag.Alias{Reads: append(group.Reads, reads...), Changes: append(group.Changes, changes...)}
		}
	}
	distinct := func(ids []string) []string { return slices.Compact(slices.Sorted(slices.Values(ids))) }
	for _, id := range slices.Sorted(maps.Keys(groups)) {
		aliases = append(aliases, dag.Alias{ID: id, Reads: distinct(groups[id].Reads), Changes: distinct(groups[id].Changes)})
	}
	return aliases
}

// groups names the node's tags, its file, and the file that describes it.
func (n *node) groups() (names []string) {
	for _, tag := range n.Tags.Value {
		names = append(names, "tag:"+tag)
	}
	_, patch, _ := strings.Cut(n.Patch.Value, "://")
	for _, file := range []string{n.Path.Value, patch} {
		if file != "" {
			names = append(names, "path:"+strings.ReplaceAll(file, `\`, "/"))
		}
	}
	return names
}
