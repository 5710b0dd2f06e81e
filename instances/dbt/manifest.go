package dbt

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/input/jsondoc"
)

// lenient marks the fields that a graph can do without.
type lenient[T any] = jsondoc.Lenient[T]

type manifest struct {
	Metadata struct {
		Schema  string          `json:"dbt_schema_version"`
		Project lenient[string] `json:"project_name"`
	} `json:"metadata"`
	Nodes     nodes `json:"nodes"`
	Sources   nodes `json:"sources"`
	Functions nodes `json:"functions"`
	// A model may depend on these, which hold no data of their own.
	Metrics        lenient[nodes] `json:"metrics"`
	SemanticModels lenient[nodes] `json:"semantic_models"`
	UnitTests      lenient[nodes] `json:"unit_tests"`
	Exposures      lenient[nodes] `json:"exposures"`
}

// nodes maps unique ids to nodes of any type.
type nodes map[string]*node

type node struct {
	Type    string                  `json:"resource_type"`
	FQN     lenient[[]string]       `json:"fqn"`
	Path    lenient[string]         `json:"original_file_path"`
	Patch   lenient[string]         `json:"patch_path"`
	Tags    lenient[[]string]       `json:"tags"`
	Version lenient[jsontext.Value] `json:"version"`
	Meta    lenient[meta]           `json:"meta"`
	Config  lenient[struct {
		Materialized lenient[string] `json:"materialized"`
		Enabled      lenient[*bool]  `json:"enabled"`
		Meta         lenient[meta]   `json:"meta"`
	}] `json:"config"`
	DependsOn struct {
		Nodes []string `json:"nodes"`
	} `json:"depends_on"`

	external bool // another project builds it
}

func (n *node) enabled() bool { return check.Or(n.Config.Value.Enabled.Value, true) }

// isBuilt goes by the type, since operations claim a materialization too.
func (n *node) isBuilt() bool {
	return (n.Type == "model" || n.Type == "seed" || n.Type == "snapshot") && n.Config.Value.Materialized.Value != "ephemeral" && n.enabled() && !n.external
}

// isCheck reports whether it is a data test or a unit test.
func (n *node) isCheck() bool { return (n.Type == "test" || n.Type == "unit_test") && n.enabled() }

func (n *node) isFunction() bool { return n.Type == "function" && n.enabled() }
func (n *node) isExposure() bool { return n.Type == "exposure" && n.enabled() }
func (n *node) isSource() bool   { return n.Type == "source" || n.external }
func (n *node) isView() bool     { return n.isBuilt() && n.Config.Value.Materialized.Value == "view" }

// holdsData reports whether it is a table, whose size counts.
func (n *node) holdsData() bool { return n.isSource() || n.isBuilt() && !n.isView() }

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

// all returns the nodes of every section.
func (m *manifest) all() (nodes, error) {
	all := nodes{}
	for _, section := range []nodes{m.Nodes, m.Sources, m.Functions, m.Metrics.Value, m.SemanticModels.Value, m.UnitTests.Value, m.Exposures.Value} {
		maps.Copy(all, section)
	}
	maps.DeleteFunc(all, func(_ string, n *node) bool { return n == nil })
	for id, n := range all {
		kind, _, _ := strings.Cut(id, ".")
		if n.Type != kind && (&node{Type: kind}).isBuilt() {
			return nil, fmt.Errorf("node %q has the resource_type %q, but its id says %q", id, n.Type, kind)
		}
		project := m.Metadata.Project.Value
		n.external = kind == "model" && n.Path.Value == "" && project != "" && packageOf(id) != project
	}
	return all, nil
}

func packageOf(id string) string {
	_, rest, _ := strings.Cut(id, ".")
	name, _, _ := strings.Cut(rest, ".")
	return name
}
