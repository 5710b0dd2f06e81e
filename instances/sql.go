package instances

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances/dbt"
	"github.com/ordo/ordo/instances/postgres"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/postgres/catalog"
	"github.com/ordo/ordo/internal/postgres/conninfo"
	"github.com/ordo/ordo/internal/postgres/server"
	"github.com/ordo/ordo/internal/postgres/sqlfiles"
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

var errNoScripts = &ordo.OptionError{Option: "db", Err: errors.New("applies only to SQL files and crontabs")}

// fromSQL reads a stream, or a file that its name did not give away.
func (in *input) fromSQL(ctx context.Context, content []byte) (*dag.Graph, error) {
	workload, err := scripts.LoadText(string(content), in.name(), filepath.Dir(in.source))
	if err != nil {
		return nil, err
	}
	return in.options.graphOfScripts(ctx, in.source, workload)
}

func readSQL(ctx context.Context, source string, o Options) (*dag.Graph, error) {
	if conninfo.Is(source) && !isSQL(source, Options{Format: dag.SQL}) { // the loader would quote it, with its password
		return nil, fmt.Errorf("%s: this is a database, where SQL files are wanted", sourceName(source))
	}
	workload, err := scripts.Load(source)
	if err != nil {
		return nil, err
	}
	return o.graphOfScripts(ctx, source, workload)
}

func (o Options) graphOfScripts(ctx context.Context, source string, workload *scripts.Workload) (*dag.Graph, error) {
	if o.Database == "" {
		if err := workload.Link(); err != nil {
			return nil, check.AtLine(sourceName(source), 0, err)
		}
		o.note(source, workload.Notes...)
		return o.newGraph(workload.Spec())
	}
	database, err := server.Resolve(o.Database)
	if err != nil {
		return nil, err
	}
	spec, notes, err := specOn(ctx, database, workload, o.With != "")
	if _, refused := errors.AsType[*sqlfiles.OrderError](err); refused {
		return nil, check.AtLine(sourceName(source), 0, err)
	} else if err != nil {
		return nil, &postgres.ServerError{Location: database.Location, Err: err}
	}
	o.note(source, notes...)
	return o.newGraph(spec)
}

func specOn(ctx context.Context, database *server.Server, workload *scripts.Workload, withViews bool) (_ dag.Spec, notes []string, err error) {
	conn, err := database.Connect(ctx)
	if err != nil {
		return dag.Spec{}, nil, err
	}
	defer func() { err = errors.Join(err, conn.Close(ctx)) }()
	known, err := catalog.Read(ctx, conn)
	if err != nil {
		return dag.Spec{}, nil, err
	}
	return sqlfiles.Graph(ctx, conn, known, workload, database.Location, withViews)
}
