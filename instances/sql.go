package instances

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances/dbt"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/sql/scripts"
)

// isSQL reports whether a source is a folder of scripts, a script or a run list, as far as its name and the options tell.
func isSQL(source string, o Options) bool {
	info, err := os.Stat(source)
	switch {
	case err != nil || o.Format != "" && o.Format != dag.SQL:
		return false
	case !info.IsDir():
		return info.Mode().IsRegular() && (o.Format == dag.SQL || strings.EqualFold(filepath.Ext(source), ".sql"))
	case o.Format == dag.SQL:
		return true
	}
	_, noManifest := dbt.Manifest(source)
	_, noProject := os.Stat(filepath.Join(source, "dbt_project.yml"))
	return noManifest != nil && noProject != nil && scripts.HasScripts(source)
}

// fromSQL reads a stream, or a file that its name did not give away.
func (in *input) fromSQL(content []byte) (*dag.Graph, error) {
	workload, err := scripts.LoadText(string(content), in.name(), filepath.Dir(in.source))
	if err != nil {
		return nil, err
	}
	return in.options.graphOfScripts(in.source, workload)
}

func readSQL(source string, o Options) (*dag.Graph, error) {
	workload, err := scripts.Load(source)
	if err != nil {
		return nil, err
	}
	return o.graphOfScripts(source, workload)
}

func (o Options) graphOfScripts(source string, workload *scripts.Workload) (*dag.Graph, error) {
	if err := workload.Link(); err != nil {
		return nil, check.AtLine(sourceName(source), 0, err)
	}
	o.note(source, workload.Notes...)
	return o.newGraph(workload.Spec())
}
