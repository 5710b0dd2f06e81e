package dag

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/ordo/ordo/internal/input/check"
)

// Alias is a name that selections and amendments may use for some tasks, such as
// a plain view of a database. With a task's own id, it widens what that id means.
//
// In a graph from dbt, "tag:" and a tag, or "path:" and a file, is the id of a group, whose Reads are its tasks.
// With "through:" before that, it stands for the group's nodes that are no tasks, such as ephemeral models.
type Alias struct {
	ID string `json:"id"`
	// Reads holds the tasks that are read by reading it.
	Reads []string `json:"reads,omitempty"`
	// Changes holds the tasks that change with it.
	Changes []string `json:"changes,omitempty"`
}

func (g *Graph) defineAliases(aliases []Alias) error {
	g.aliases, g.aliasIDs = slices.Clone(aliases), check.NewNames(len(aliases))
	for i, alias := range aliases {
		item := check.Item{Noun: "alias", Index: i, ID: alias.ID}
		if err := g.aliasIDs.Add(item); err != nil {
			return err
		}
		if _, err := item.Resolve("stands for", slices.Concat(alias.Reads, alias.Changes), g.ids, nil); err != nil {
			return err
		}
	}
	return nil
}

// Find returns the task with an id, or the only one with a label. In a graph from a tool, the end of an id
// will do, from a dot on, as long as only one task has it: "orders" for
// "model.shop.orders".
func (g *Graph) Find(name string) (int32, error) {
	id, err := g.complete(name, g.ids)
	v, _ := g.ids.Find(id)
	return v, err
}

// errUndefined marks a name that nothing has.
type errUndefined struct{ error }

// complete returns the one id that a name is short for, in the first list that has any.
func (g *Graph) complete(name string, lists ...*check.Names) (string, error) {
	for _, ids := range lists {
		if _, ok := ids.Find(name); ok {
			return name, nil
		}
	}
	for _, ids := range lists {
		var matches []string
		for i := int32(0); g.origin.Tool != "" && int(i) < ids.Len(); i++ {
			if strings.HasSuffix(ids.ID(i), "."+name) && !g.isGroup(ids.ID(i)) {
				matches = append(matches, ids.ID(i))
			}
		}
		if len(matches) == 1 {
			return matches[0], nil
		} else if len(matches) > 1 {
			return "", fmt.Errorf("names task %q, which could be %q or %q; give the whole id", name, matches[0], matches[1])
		}
	}
	if tasks := g.labels.tasks[name]; len(tasks) == 1 {
		return g.ID(tasks[0]), nil
	}
	return "", errUndefined{errors.New("names task " + g.ids.Undefined(name))}
}

// Match returns the ids of the tasks and aliases that a name stands for: one, as
// for [Graph.Find], or all that have a label or fit a pattern with the wildcards * and ?.
// In a graph from dbt, "tag:nightly" and "path:models/marts" stand for the tasks that dbt would select.
func (g *Graph) Match(name string) ([]string, error) {
	if g.isGroup(name) {
		return g.members(name)
	}
	id, err := g.complete(name, g.ids, g.aliasIDs)
	_, undefined := errors.AsType[errUndefined](err)
	if tasks := g.labels.tasks[name]; undefined && tasks != nil {
		return g.IDs(tasks), nil
	}
	if !undefined || !strings.ContainsAny(name, "*?") {
		return []string{id}, err
	}
	start := "^"
	if g.origin.Tool != "" {
		start = `(^|\.)`
	}
	pattern, err := regexp.Compile("(?s)" + start + wildcards(name) + "$")
	var ids []string
	for v := int32(0); err == nil && int(v) < g.Len(); v++ {
		if pattern.MatchString(g.ID(v)) || g.Label(v) != "" && pattern.MatchString(g.Label(v)) {
			ids = append(ids, g.ID(v))
		}
	}
	for _, alias := range g.aliases {
		if _, isTask := g.ids.Find(alias.ID); err == nil && !isTask && !g.isGroup(alias.ID) && pattern.MatchString(alias.ID) {
			ids = append(ids, alias.ID)
		}
	}
	if ids == nil {
		return nil, fmt.Errorf("has the pattern %q, which fits no task", name)
	}
	return ids, nil
}

// wildcards returns the regular expression for a pattern with * and ?.
func wildcards(pattern string) string {
	return strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(pattern))
}

// meaning returns the tasks that an id stands for: its own, and those that its alias lists.
func (g *Graph) meaning(id string, listed func(Alias) []string) (tasks []int32) {
	ids := []string{id}
	if i, ok := g.aliasIDs.Find(id); ok {
		ids = append(ids, listed(g.aliases[i])...)
	}
	for _, id := range ids {
		if v, ok := g.ids.Find(id); ok {
			tasks = append(tasks, v)
		}
	}
	return tasks
}

func reads(a Alias) []string   { return a.Reads }
func changes(a Alias) []string { return a.Changes }
func nothing(Alias) []string   { return nil }
