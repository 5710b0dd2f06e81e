package dbt

import (
	"fmt"
	"maps"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/input/jsondoc"
	"github.com/ordo/ordo/internal/input/poolsize"
	"github.com/ordo/ordo/internal/output/human"
)

// Options steer [ReadSpec].
type Options struct {
	// Folder holds the catalog.json and run_results.json that give sizes and durations. It may be empty.
	Folder string
	// Tests adds all else that dbt build runs: tests, unit tests and functions. Tests gate what follows them.
	Tests bool
	// Begin is the time of day at time 0, for the releases and deadlines in meta.ordo.
	Begin string
	// Capacity, unless it is 0, is that of the warehouse. Each duration is then the time that the node would take alone.
	Capacity float64
}

// Read returns the graph of a manifest, of schema v4 to v12. If folder is not
// empty, sizes and durations come from the catalog.json and run_results.json in
// it. The notes say what was missing and what was assumed. The source names the
// manifest in errors.
func Read(content []byte, source, folder string) (_ *dag.Graph, notes []string, err error) {
	spec, notes, err := ReadSpec(content, source, Options{Folder: folder})
	if err != nil {
		return nil, nil, err
	}
	graph, err := dag.New(spec)
	if err != nil {
		return nil, nil, check.AtLine(source, 0, err)
	}
	return graph, notes, nil
}

// ReadSpec is [Read] with more options. It leaves it to the caller to declare the pools that meta.ordo names;
// those that it uses by size are listed, with no slots.
func ReadSpec(content []byte, source string, o Options) (spec dag.Spec, notes []string, err error) {
	var m manifest
	if err := jsondoc.Pick(jsondoc.Whole(content, source), &m); err != nil {
		return spec, nil, err
	}
	if notes, err = m.checkSchema(); err != nil {
		return spec, nil, check.AtLine(source, 0, err)
	}
	all, err := m.all()
	if err != nil {
		return spec, nil, check.AtLine(source, 0, err)
	}
	spec = dag.Spec{Name: m.Metadata.Project.Value, Origin: dag.Origin{Tool: dag.Dbt}, Tasks: all.tasks(o.Tests)}
	if o.Folder != "" {
		spec.Origin.Location = projectOf(o.Folder)
	}
	kinds := poolsize.Kinds{}
	for i := range spec.Tasks {
		if err := all[spec.Tasks[i].ID].addLimits(&spec.Tasks[i], o.Begin, kinds); err != nil {
			return spec, nil, check.AtLine(source, 0, fmt.Errorf("the meta.ordo of %q: %w", spec.Tasks[i].ID, err))
		}
	}
	tasks := newTaskIndex(all, spec.Tasks)
	if err := tasks.addExposures(o.Begin); err != nil {
		return spec, nil, check.AtLine(source, 0, err)
	}
	spec.Pools, spec.Aliases = kinds.Declare(nil), tasks.groups()
	notes = slices.Concat(notes, measureSizes(&spec, all, o.Folder), measureDurations(&spec, all, o), all.leftOut(o.Tests))
	return spec, notes, nil
}

func (all nodes) ids(keep func(*node) bool) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(id string) bool { return !keep(all[id]) })
}

func (all nodes) leftOut(withTests bool) (notes []string) {
	if external := all.ids(func(n *node) bool { return n.external }); len(external) > 0 {
		notes = append(notes, "another project builds these, so they were taken for sources: "+human.Some(external))
	}
	if functions := all.ids((*node).isFunction); len(functions) > 0 && !withTests {
		notes = append(notes, "functions are no tasks without --tests, so nothing makes "+human.Some(functions))
	}
	return notes
}

// tasks returns what dbt runs, and the sources that it reads.
func (all nodes) tasks(withTests bool) (tasks []dag.Task) {
	runs := func(n *node) bool { return n.isBuilt() || withTests && (n.isCheck() || n.isFunction()) }
	parents := func(id string) []string { return all[id].DependsOn.Nodes }
	if withTests {
		gated := all.gatedParents()
		parents = func(id string) []string { return gated[id] }
	}
	needs, read := map[string][]string{}, map[string]bool{}
	var needsOf func(id string) []string
	needsOf = func(id string) []string {
		found, known := needs[id]
		if known {
			return found
		}
		needs[id] = nil // ends the walk at a cycle
		for _, need := range parents(id) {
			n, defined := all[need]
			if !defined || runs(n) || n.isSource() {
				found, read[need] = append(found, need), true
			}
			if defined && !n.isSource() && (!runs(n) || n.isView()) {
				found = append(found, needsOf(need)...)
			}
		}
		slices.Sort(found)
		needs[id] = slices.Compact(found)
		return needs[id]
	}
	running := all.ids(runs)
	for _, id := range running {
		needsOf(id)
	}
	selectors := newSelectors(all, running)
	for _, id := range slices.Sorted(maps.Keys(all)) {
		if runs(all[id]) {
			tasks = append(tasks, dag.Task{ID: id, Needs: needs[id], Action: dag.Action{Selector: selectors.of(id)}})
		} else if read[id] {
			tasks = append(tasks, dag.Task{ID: id, Action: dag.Action{Source: true}})
		}
	}
	return tasks
}
