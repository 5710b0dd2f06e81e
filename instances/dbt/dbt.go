package dbt

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/check"
	"github.com/ordo/ordo/internal/jsondoc"
)

type manifest struct {
	Metadata struct {
		Schema  string `json:"dbt_schema_version"`
		Project string `json:"project_name"`
	} `json:"metadata"`
	Nodes   map[string]node `json:"nodes"`
	Sources map[string]node `json:"sources"`
	// A model may depend on these, which hold no data of their own.
	Metrics        map[string]node `json:"metrics"`
	SemanticModels map[string]node `json:"semantic_models"`
	Functions      map[string]node `json:"functions"`
}

type node struct {
	Type   string   `json:"resource_type"`
	FQN    []string `json:"fqn"`
	Path   string   `json:"original_file_path"`
	Config struct {
		Materialized string `json:"materialized"`
		Enabled      *bool  `json:"enabled"`
	} `json:"config"`
	DependsOn struct {
		Nodes []string `json:"nodes"`
	} `json:"depends_on"`
}

// isBuilt goes by the type, since operations claim a materialization too.
func (n node) isBuilt() bool {
	return (n.Type == "model" || n.Type == "seed" || n.Type == "snapshot") && n.Config.Materialized != "ephemeral" && check.Or(n.Config.Enabled, true)
}

func (n node) isView() bool { return n.Type == "model" && n.Config.Materialized == "view" }

// Read returns the graph of a manifest, of schema v4 to v12. If folder is not
// empty, sizes and durations come from the catalog.json and run_results.json in
// it. The notes say what was missing and what was assumed. The source names the
// manifest in errors.
func Read(content []byte, source, folder string) (_ *dag.Graph, notes []string, err error) {
	var m manifest
	if err := jsondoc.Pick(jsondoc.Whole(content, source), &m); err != nil {
		return nil, nil, err
	}
	if notes, err = m.checkSchema(); err != nil {
		return nil, nil, check.AtLine(source, 0, err)
	}
	for id, n := range m.Nodes {
		if kind, _, _ := strings.Cut(id, "."); n.Type != kind && (node{Type: kind}).isBuilt() {
			return nil, nil, check.AtLine(source, 0, fmt.Errorf("node %q has the resource_type %q, but its id says %q", id, n.Type, kind))
		}
	}
	all := map[string]node{}
	for _, nodes := range []map[string]node{m.Nodes, m.Sources, m.Metrics, m.SemanticModels, m.Functions} {
		maps.Copy(all, nodes)
	}
	spec := dag.Spec{Name: m.Metadata.Project, Origin: dag.Origin{Tool: dag.Dbt}, Tasks: tasksOf(all)}
	if folder != "" {
		spec.Origin.Location = projectOf(folder)
	}
	measured, err := measure(spec.Tasks, all, folder)
	if err != nil {
		return nil, nil, err
	}
	graph, err := dag.New(spec)
	if err != nil {
		return nil, nil, check.AtLine(source, 0, err)
	}
	return graph, append(notes, measured...), nil
}

var schemaName = regexp.MustCompile(`/([a-z-]+)/v(\d+)\.json$`)

func (m *manifest) checkSchema() (notes []string, _ error) {
	const oldest, newest = 4, 12
	match := schemaName.FindStringSubmatch(m.Metadata.Schema)
	if match == nil {
		return nil, errors.New("this is no dbt manifest: it has no metadata.dbt_schema_version")
	}
	switch version, _ := strconv.Atoi(match[2]); {
	case match[1] != "manifest":
		return nil, fmt.Errorf("this is dbt's %s file; give the folder that holds it and manifest.json", match[1])
	case version < oldest:
		return nil, fmt.Errorf("manifest v%d is too old; write one with dbt 1.0 or later", version)
	case version > newest:
		notes = append(notes, fmt.Sprintf("manifest v%d is newer than v%d, and was read as that", version, newest))
	}
	return notes, nil
}

// tasksOf returns what dbt builds, and the sources that it reads.
func tasksOf(all map[string]node) (tasks []dag.Task) {
	needs, isTask := map[string][]string{}, map[string]bool{}
	var needsOf func(id string) []string
	needsOf = func(id string) []string {
		found, known := needs[id]
		if known {
			return found
		}
		needs[id] = nil // ends the walk at a cycle
		for _, need := range all[id].DependsOn.Nodes {
			n, defined := all[need]
			if !defined || n.isBuilt() || n.Type == "source" {
				found, isTask[need] = append(found, need), defined
			}
			if defined && (!n.isBuilt() || n.isView()) {
				found = append(found, needsOf(need)...)
			}
		}
		slices.Sort(found)
		needs[id] = slices.Compact(found)
		return needs[id]
	}
	folders := map[string]bool{}
	for id, n := range all {
		if n.isBuilt() {
			needsOf(id)
			isTask[id] = true
			for end := range n.FQN {
				folders[strings.Join(n.FQN[:end], ".")] = true
			}
		}
	}
	for _, id := range slices.Sorted(maps.Keys(isTask)) {
		if n := all[id]; n.isBuilt() {
			tasks = append(tasks, dag.Task{ID: id, Needs: needs[id], Action: dag.Action{Selector: n.selector(folders)}})
		} else if isTask[id] {
			tasks = append(tasks, dag.Task{ID: id, Action: dag.Action{Source: true}})
		}
	}
	return tasks
}

// selector names the node by its path in the project. That also matches a
// folder of the same name, which the file's name then rules out. Spaces and
// commas would split a selector, so they become wildcards.
func (n node) selector(folders map[string]bool) string {
	wildcards, fqn := strings.NewReplacer(" ", "?", ",", "?"), strings.Join(n.FQN, ".")
	selector := "fqn:" + wildcards.Replace(fqn)
	if folders[fqn] {
		selector += ",file:" + wildcards.Replace(path.Base(strings.ReplaceAll(n.Path, `\`, "/")))
	}
	return selector
}
