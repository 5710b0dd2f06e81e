package catalog

import (
	"cmp"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/output/unit"
)

// Graph returns a task for each materialized view, and one that takes no time
// for each table that they read. The notes say what the catalog leaves in doubt.
func (c *Catalog) Graph(location string) (_ *dag.Graph, notes []string, _ error) {
	spec, notes := c.Spec(location, nil)
	graph, err := dag.New(spec)
	return graph, notes, err
}

// Spec describes that graph, with a task for some more tables that have been measured.
func (c *Catalog) Spec(location string, tables []Relation) (_ dag.Spec, notes []string) {
	tasks := including(c.taskRelations(), tables)
	needs, dropped := c.needs(tasks)
	spec := dag.Spec{Name: asUTF8(c.Database), Origin: dag.Origin{Tool: dag.Postgres, Location: location, Cache: c.CacheBytes()}, Units: dag.Units{Size: unit.Bytes}, Aliases: c.aliases(tasks)}
	for _, r := range c.relations {
		if !tasks[r.OID] {
			continue
		}
		task := dag.Task{ID: r.ID(), Size: new(0.0), Duration: new(1.0), Needs: c.ids(needs[r.OID]), Action: dag.Action{Source: !r.IsMaterialized(), Concurrent: r.Concurrent}}
		if task.Action.Source {
			task.Duration = new(0.0)
		}
		for _, part := range c.storage(r, tasks) {
			*task.Size += c.sizes[part.OID]
			task.Action.Storage = append(task.Action.Storage, part.ID())
		}
		spec.Tasks = append(spec.Tasks, task)
	}
	return spec, c.notes(dropped)
}

func including(oids map[uint32]bool, relations []Relation) map[uint32]bool {
	for _, r := range relations {
		oids[r.OID] = true
	}
	return oids
}

func (c *Catalog) ids(oids []uint32) (ids []string) {
	for _, oid := range oids {
		ids = append(ids, c.byOID[oid].ID())
	}
	return ids
}

func (c *Catalog) materializedViews() []Relation {
	return slices.DeleteFunc(slices.Clone(c.relations), func(r Relation) bool { return !r.IsMaterialized() })
}

// taskRelations returns the materialized views and what they read. A partition
// that they only ever read through its parent is part of the parent's task.
func (c *Catalog) taskRelations() map[uint32]bool {
	tasks := map[uint32]bool{}
	for _, view := range c.materializedViews() {
		tasks[view.OID] = true
		inherited := map[uint32]bool{}
		for _, input := range c.reads[view.OID].inputs {
			for _, child := range c.children[input.to.OID] {
				inherited[child] = true
			}
		}
		for _, input := range c.reads[view.OID].inputs {
			if !inherited[input.to.OID] {
				tasks[input.to.OID] = true
			}
		}
	}
	return tasks
}

// storage returns the relations with files that a scan of r reads, but for
// those that are tasks of their own. So no byte counts twice.
func (c *Catalog) storage(r Relation, tasks map[uint32]bool) (parts []Relation) {
	if r.hasFiles() {
		parts = append(parts, r)
	}
	for _, child := range c.children[r.OID] {
		if table, known := c.byOID[child]; known && !tasks[child] {
			parts = append(parts, c.storage(table, tasks)...)
		}
	}
	return parts
}

// guess is a need that the catalog does not prove.
type guess struct {
	view, input Relation
	evidence
}

// needs takes every proved need, and then the guesses, the surest first, unless they close a cycle.
func (c *Catalog) needs(tasks map[uint32]bool) (needs map[uint32][]uint32, dropped []guess) {
	needs = map[uint32][]uint32{}
	var guesses []guess
	for _, view := range c.materializedViews() {
		for _, l := range c.reads[view.OID].inputs {
			switch input := c.byOID[l.to.OID]; {
			case !tasks[input.OID]:
			case l.evidence == scanned || !input.IsMaterialized():
				needs[view.OID] = append(needs[view.OID], input.OID)
			default:
				guesses = append(guesses, guess{view, input, l.evidence})
			}
		}
	}
	slices.SortStableFunc(guesses, func(a, b guess) int { return cmp.Compare(a.evidence, b.evidence) })
	for _, g := range guesses {
		if reachable(needs, g.input.OID)[g.view.OID] {
			dropped = append(dropped, g)
		} else {
			needs[g.view.OID] = append(needs[g.view.OID], g.input.OID)
		}
	}
	return needs, dropped
}

// reachable returns all that edges lead to from a start.
func reachable(edges map[uint32][]uint32, start uint32) map[uint32]bool {
	seen := map[uint32]bool{}
	for stack := slices.Clone(edges[start]); len(stack) > 0; {
		next := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; !seen[next] {
			seen[next], stack = true, append(stack, edges[next]...)
		}
	}
	return seen
}

// aliases lets a selection name any relation: a plain view, a table that nothing
// reads, or a parent or partition, whose change is a change of its relatives.
func (c *Catalog) aliases(tasks map[uint32]bool) (aliases []dag.Alias) {
	readers, parents := map[uint32][]uint32{}, map[uint32][]uint32{}
	for _, r := range c.relations {
		for _, child := range c.children[r.OID] {
			parents[child] = append(parents[child], r.OID)
		}
		if r.IsMaterialized() {
			for _, view := range c.reads[r.OID].through {
				readers[view.OID] = append(readers[view.OID], r.OID)
			}
		}
	}
	tasksAmong := func(relations map[uint32]bool) (ids []string) {
		for oid := range relations {
			if tasks[oid] {
				ids = append(ids, c.byOID[oid].ID())
			}
		}
		slices.Sort(ids)
		return ids
	}
	for _, r := range c.relations {
		alias := dag.Alias{ID: r.ID()}
		switch {
		case r.isPlainView() && !r.System:
			inputs := map[uint32]bool{}
			for _, input := range c.reads[r.OID].inputs {
				inputs[input.to.OID] = true
			}
			alias.Reads, alias.Changes = tasksAmong(inputs), c.ids(readers[r.OID])
		case r.isStored():
			alias.Changes = tasksAmong(reachable(c.children, r.OID))
			if !tasks[r.OID] {
				alias.Changes = append(alias.Changes, tasksAmong(reachable(parents, r.OID))...)
			}
			alias.Reads = alias.Changes
		default:
			continue
		}
		if !tasks[r.OID] || alias.Changes != nil {
			aliases = append(aliases, alias)
		}
	}
	return aliases
}
