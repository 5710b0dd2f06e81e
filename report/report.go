package report

import (
	"cmp"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/input/jsondoc"
)

// Report is an instance with its solution, or with several to compare.
type Report struct {
	Instance  ordo.Instance
	Solutions []*ordo.Solution
	Script    Script
	Model     Model
}

// Script holds the options of the formats that run tasks.
type Script struct {
	// Command is the shell command for each task in a Makefile; {} stands for its
	// id. Graphs from PostgreSQL and dbt have a default.
	Command string
	// Concurrently refreshes a view without locking out its readers, where it allows that.
	Concurrently bool
	// Evict drops a table from the operating system's cache after its last
	// reader. It needs the extension pgfincore.
	Evict bool
	// Input is the folder, run list or file of SQL from which the graph was read. The format sql reads it again.
	Input string
	// Folder is where a run list will be kept, so that its paths can go from there. Without it they are whole.
	Folder string
}

// Format is a way to write a report.
type Format struct {
	Name string

	files []string // the extensions, or whole file names, that stand for it
	holds content
	// A format has one of these: it writes a report, or one schedule of a graph.
	write      func(io.Writer, Report) error
	writeGraph func(*strings.Builder, plan) error
}

// content is what a format can hold.
type content int

const (
	oneSchedule content = iota
	manySchedules
	graphProblem // a graph, unsolved
)

// NeedsSolution reports whether the format writes a schedule, and not the problem itself.
func (f Format) NeedsSolution() bool { return f.holds != graphProblem }

// OnlyRanks reports whether the format hands another tool's dispatcher an order, and nothing else of a plan.
func (f Format) OnlyRanks() bool { return f.Name == "dbt" || f.Name == "airflow" }

var formats = []Format{
	{Name: "text", files: []string{".txt", ".text"}, holds: manySchedules, write: writeText},
	{Name: "json", files: []string{".json", ".jsonl", ".ndjson"}, holds: manySchedules, write: writeJSON},
	{Name: "html", files: []string{".html", ".htm"}, write: writeHTML},
	{Name: "sql", files: []string{".sql"}, writeGraph: writeSQL},
	{Name: "make", files: []string{".mk", ".make", "makefile", "gnumakefile"}, writeGraph: writeMakefile},
	{Name: "dbt", files: []string{".py"}, writeGraph: writeDbtLauncher},
	{Name: "airflow", writeGraph: writeAirflowWeights},
	{Name: "list", files: []string{".list", ".lst"}, writeGraph: writeList},
	{Name: "csv", files: []string{".csv"}, write: writeCSV},
	{Name: "dot", files: []string{".dot", ".gv"}, writeGraph: writeDOT},
	{Name: "lp", files: []string{".lp"}, holds: graphProblem, write: writeLP},
}

// Formats lists the names of the formats.
func Formats() (names []string) {
	for _, f := range formats {
		names = append(names, f.Name)
	}
	return names
}

// Named returns the format with the given name.
func Named(name string) (Format, error) {
	if i := slices.Index(Formats(), name); i >= 0 {
		return formats[i], nil
	}
	return Format{}, check.Unknown("format", name, Formats())
}

// ForFile returns the format that a file's name stands for.
func ForFile(path string) (Format, bool) {
	name := strings.ToLower(filepath.Base(path))
	if strings.Contains(name, "airflow") && filepath.Ext(name) == ".py" {
		format, _ := Named("airflow")
		return format, true
	}
	for _, f := range formats {
		if slices.Contains(f.files, filepath.Ext(name)) || slices.Contains(f.files, name) {
			return f, true
		}
	}
	return Format{}, false
}

// Outlook is what is known of a report's solutions before they are found.
type Outlook struct {
	Several  bool // there will be more than one
	Parallel bool // they will use several workers
}

// Check returns why the format cannot write a report, as far as the outlook tells.
func (f Format) Check(r Report, outlook Outlook) error {
	g, isGraph := r.Instance.(*dag.Graph)
	switch {
	case (f.writeGraph != nil || f.holds == graphProblem) && !isGraph:
		return refuse("format", f.Name+" is only for instances of kind dag")
	case f.holds == graphProblem && outlook.Several:
		return refuse("format", f.Name+" holds one instance")
	case f.holds == graphProblem:
		return cmp.Or(r.Model.check(g), f.checkScript(r))
	case f.holds == oneSchedule && outlook.Several:
		return refuse("format", f.Name+" holds one schedule; for several, use json or text")
	case outlook.Parallel && (f.Name == "sql" || f.Name == "list"):
		return refuse("format", f.Name+" runs one task at a time; give --workers 1, or use --format make and run it with make -j, or use apply")
	}
	return f.checkScript(r)
}

func refuse(option, complaint string) error {
	return &ordo.OptionError{Option: option, Err: errors.New(complaint)}
}

func (f Format) checkScript(r Report) error {
	g, _ := r.Instance.(*dag.Graph)
	switch {
	case r.Script.Command != "" && f.Name != "make":
		return refuse("command", "applies only to --format make")
	case r.Script.Evict && f.Name != "sql":
		return refuse("evict", "applies only to --format sql")
	case r.Script.Evict && hasScripts(g):
		return refuse("evict", "does not apply to SQL files")
	case f.Name == "sql" && r.Script.Input == "" && hasScripts(g):
		return refuse("format", "sql needs the SQL files themselves as the input, for their settings and statements")
	case r.Script.Concurrently && (f.Name != "sql" && f.Name != "make" || r.Script.Command != "" || g.Origin().Tool != dag.Postgres):
		return refuse("concurrently", "applies only to sql, and to make without --command, for a graph read from PostgreSQL")
	case f.Name == "dbt" && g.Origin().Tool != dag.Dbt:
		return refuse("format", "dbt is only for a dbt project")
	case f.Name == "sql" && g.Origin().Tool == dag.Dbt:
		return refuse("format", "dbt builds its own models; use dbt, or make")
	case f.Name == "make":
		if _, err := recipesFor(g, r.Script); err != nil {
			return &ordo.OptionError{Option: "command", Err: err}
		}
	}
	return nil
}

// Write writes the report. Its solutions must be valid for its instance.
func (f Format) Write(w io.Writer, r Report) error {
	if f.NeedsSolution() && len(r.Solutions) == 0 {
		return errors.New("the report holds no solution")
	}
	if err := f.Check(r, Outlook{Several: len(r.Solutions) > 1, Parallel: len(r.Solutions) > 0 && isParallel(r.Solutions[0])}); err != nil {
		return err
	}
	r, err := r.onItsMachine()
	if err != nil {
		return err
	}
	if f.write != nil {
		return f.write(w, r)
	}
	p, err := newPlan(r.Instance.(*dag.Graph), r.Solutions[0], r.Script)
	if err != nil {
		return err
	}
	p.notes = f.Notes(r)
	var text strings.Builder
	if err := f.writeGraph(&text, p); err != nil {
		return err
	}
	_, err = io.WriteString(w, text.String())
	return err
}

// onItsMachine gives a graph without a capacity that of its solution, since the finishes follow from it.
func (r Report) onItsMachine() (_ Report, err error) {
	if g, isGraph := r.Instance.(*dag.Graph); isGraph && g.Capacity() == 0 && len(r.Solutions) > 0 && r.Solutions[0].Capacity != 0 {
		r.Instance, err = g.WithCapacity(r.Solutions[0].Capacity)
	}
	return r, err
}

func writeJSON(w io.Writer, r Report) error {
	for _, solution := range r.Solutions {
		if err := jsondoc.WriteLine(w, solution); err != nil {
			return err
		}
	}
	return nil
}
