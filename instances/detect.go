package instances

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances/airflow"
	"github.com/ordo/ordo/instances/dbstream"
	"github.com/ordo/ordo/instances/dbt"
	"github.com/ordo/ordo/instances/dot"
	"github.com/ordo/ordo/instances/psplib"
	"github.com/ordo/ordo/instances/stg"
	"github.com/ordo/ordo/instances/table"
	"github.com/ordo/ordo/instances/wfformat"
	"github.com/ordo/ordo/internal/input/crontab"
	"github.com/ordo/ordo/internal/input/foreign"
	"github.com/ordo/ordo/internal/input/jsondoc"
	"github.com/ordo/ordo/internal/sql/scripts"
)

// head is how much of a text tells its format.
const head = 64 << 10

// Formats lists the input formats. The separator of a table is always detected,
// so csv and tsv are the same.
func Formats() []string {
	return []string{"json", "yaml", "csv", "tsv", "xlsx", "dot", "dbt", "wfformat", "dbstream", "psplib", "stg", dag.Airflow, dag.Postgres, dag.SQL, cron.Kind, cron.PgCron}
}

func (in *input) readInstances(ctx context.Context, found sink) error {
	format := in.options.Format
	isJSON := format == "json" || format == "dbt" || format == "wfformat" || (format == "" || format == dag.Airflow) && in.startsWithJSON()
	var content []byte
	var err error
	if !isJSON {
		if content, err = in.raw(); err != nil {
			return err
		}
		if err := foreign.Refuse(content); err != nil && format == "" {
			return in.fault(err)
		}
		if format == cron.Kind || format == "" && !table.IsWorkbook(content) && crontab.Is(string(content[:min(len(content), head)])) {
			return in.readAs(ctx, cron.Kind, content, found) // unrepaired, since it is written back byte for byte
		}
		if content, err = in.decoded(content); err != nil {
			return err
		}
		if detected := textFormat(content); format == "" || format == dag.Airflow && detected == "dot" {
			format = detected
		}
	}
	return in.readAs(ctx, format, content, found)
}

// readAs takes no content for JSON, which is read as a stream.
func (in *input) readAs(ctx context.Context, format string, content []byte, found sink) error {
	isTable := slices.Contains([]string{"csv", "tsv", "xlsx"}, format)
	switch {
	case in.options.Reversed && !isTable && format != "dot":
		return errNotReversible
	case in.options.AsDrawn && (format != "dot" || in.options.Reversed):
		return &ordo.OptionError{Option: "as-drawn", Err: errors.New("applies only to DOT, and not with --reverse")}
	case in.options.Database != "" && format != dag.SQL && format != cron.Kind:
		return errNoScripts
	case isTable:
		found(in.fromTable(ctx, content))
	case in.options.describesTable():
		return errNoTable
	case format == cron.Kind:
		found(in.fromCrontab(ctx, string(content)))
	case content == nil:
		in.fromDocuments(found)
	case format == "yaml":
		if err := in.readAsJSON(content); err != nil {
			return err
		}
		in.fromDocuments(found)
	default:
		found(in.fromText(ctx, content, format))
	}
	return nil
}

// readAsJSON makes YAML what is left to read.
func (in *input) readAsJSON(yaml []byte) error {
	text, err := yamlToJSON(yaml, in.name())
	in.Reader = bufio.NewReader(bytes.NewReader(text))
	return err
}

func (in *input) fromDocuments(found sink) {
	for doc, err := range in.documents() {
		var instance ordo.Instance
		if err == nil {
			instance, err = in.fromJSON(doc)
		}
		if !found(instance, err) {
			return
		}
	}
}

func (in *input) fromJSON(doc *jsondoc.Document) (_ ordo.Instance, err error) {
	var graph *dag.Graph
	var notes []string
	switch cmp.Or(in.options.Format, jsonFormat(doc)) {
	case "dbt":
		folder := ""
		if in.source != Stdin {
			folder = filepath.Dir(in.source)
		}
		var spec dag.Spec
		spec, notes, err = dbt.ReadSpec(doc.Text, in.name(), dbt.Options{Folder: folder, Tests: in.options.Tests, Begin: in.options.Begin, Capacity: in.options.Capacity})
		graph, err = in.build(spec, err)
	case dag.Airflow:
		var spec dag.Spec
		spec, notes, err = airflow.ReadSpec(doc.Text, in.name())
		graph, err = in.build(spec, err)
	case "wfformat":
		graph, notes, err = wfformat.Read(doc.Text, in.name())
	default:
		return decodeInstance(doc, in.options)
	}
	in.options.note(in.source, notes...)
	return graph, err
}

func jsonFormat(doc *jsondoc.Document) string {
	switch {
	case doc.Members["kind"] != nil:
	case bytes.Contains(doc.Members["metadata"], []byte(`"dbt_schema_version"`)):
		return "dbt"
	case bytes.Contains(doc.Members["tasks"], []byte(`"task_id"`)):
		return dag.Airflow
	case doc.Members["workflow"] != nil:
		return "wfformat"
	}
	return "json"
}

func (in *input) fromText(ctx context.Context, content []byte, format string) (*dag.Graph, error) {
	switch format {
	case "dot":
		direction := dot.Detected
		if in.options.Reversed {
			direction = dot.ToNeed
		} else if in.options.AsDrawn {
			direction = dot.ToReader
		}
		spec, notes, err := dot.ReadSpec(content, in.name(), direction)
		in.options.note(in.source, notes...)
		return in.build(spec, err)
	case dag.SQL:
		return in.fromSQL(ctx, content)
	case "dbstream":
		return dbstream.Read(content, in.name())
	case dag.Airflow:
		if !airflow.IsTree(content) {
			return nil, in.fault(errors.New("this listing has no dependencies; give the output of airflow dags show, or of the REST API's /dags/NAME/tasks"))
		}
		return in.build(airflow.ReadTree(content), nil)
	case "psplib":
		return in.build(psplib.Read(content, in.name()))
	}
	return in.build(stg.Read(content, in.name()))
}

func (in *input) build(spec dag.Spec, err error) (*dag.Graph, error) {
	if err != nil {
		return nil, err
	}
	graph, err := in.options.newGraph(spec)
	if err != nil {
		return nil, in.fault(err)
	}
	return graph, nil
}

func textFormat(content []byte) string {
	switch {
	case table.IsWorkbook(content):
		return "xlsx"
	case airflow.IsTree(content[:min(len(content), head)]):
		return dag.Airflow
	case bytes.HasPrefix(bytes.TrimSpace(content), []byte("<")):
		return "dbstream"
	case psplib.Is(content):
		return "psplib"
	case stg.Is(content[:min(len(content), head)]):
		return "stg"
	case dot.Is(content[:min(len(content), head)]):
		return "dot"
	case scripts.Is(content[:min(len(content), head)]):
		return dag.SQL
	case yamlStart.Match(content[:min(len(content), head)]):
		return "yaml"
	}
	return "csv"
}
