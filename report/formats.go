package report

import (
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/input/check"
)

// Format is a way to write a report.
type Format struct {
	Name string

	files   []string // the extensions, or whole file names, that stand for it
	holds   content
	lacks   lack
	ranks   dispatcher
	writers writers
}

// dispatcher is another tool, which starts the tasks by a format's ranks.
type dispatcher struct {
	workers   int // by the tool's own default
	runsTests bool
}

// content is what a format can hold.
type content int

const (
	oneSchedule content = iota
	manySchedules
	graphProblem // a graph, unsolved
)

// lack is a set of things that a format cannot do for a graph.
type lack int

const (
	noWorkers lack = 1 << iota // it runs one task at a time
	noWaiting                  // it starts a task before its release
	noLimits                   // it leaves out pools, releases and deadlines
	noCeiling                  // it cannot hold a ceiling
)

// writers holds a format's writer for each kind that it takes, or one for everyKind.
type writers map[string]writer

const everyKind = ""

type writer struct {
	write func(w io.Writer, r Report, notes []string) error

	// A writer may leave these out.
	takes []string // the options of a Script, by their flags
	check func(Report) error
	notes func(Report) []string
}

var formats = []Format{
	{Name: "text", files: []string{".txt", ".text"}, holds: manySchedules, writers: writers{everyKind: {write: whole(writeText)}}},
	{Name: "json", files: []string{".json", ".jsonl", ".ndjson"}, holds: manySchedules, writers: writers{everyKind: {write: whole(writeJSON)}}},
	{Name: "html", files: []string{".html", ".htm"}, writers: writers{everyKind: {write: whole(writeHTML)}}},
	{Name: "sql", files: []string{".sql"}, lacks: noWorkers | noWaiting, writers: writers{
		dag.Kind:  {write: ofPlan(writeSQL), takes: []string{"evict", "concurrently"}, check: checkSQL},
		cron.Kind: {write: whole(writePgCron), check: checkPgCron},
	}},
	{Name: "make", files: []string{".mk", ".make", "makefile", "gnumakefile"}, lacks: noWaiting, writers: writers{
		dag.Kind: {write: ofPlan(writeMakefile), takes: []string{"command", "concurrently"}, check: checkRecipes, notes: makefileNotes},
	}},
	{Name: "dbt", files: []string{".py"}, lacks: noWaiting | noCeiling, ranks: dispatcher{workers: 4, runsTests: true}, writers: writers{
		dag.Kind: {write: ofPlan(writeDbtLauncher), check: checkDbt},
	}},
	{Name: "airflow", lacks: noWaiting | noCeiling, ranks: dispatcher{workers: 16}, writers: writers{dag.Kind: {write: ofPlan(writeAirflowWeights), notes: airflowNotes}}},
	{Name: "list", files: []string{".list", ".lst"}, lacks: noWorkers | noWaiting, writers: writers{dag.Kind: {write: ofPlan(writeList)}}},
	{Name: "cron", files: []string{".cron", ".crontab", "crontab"}, writers: writers{cron.Kind: {write: whole(writeCrontab), check: checkCrontab}}},
	{Name: "csv", files: []string{".csv"}, writers: writers{everyKind: {write: whole(writeCSV)}}},
	{Name: "dot", files: []string{".dot", ".gv"}, lacks: noLimits, writers: writers{dag.Kind: {write: ofPlan(writeDOT)}}},
	{Name: "lp", files: []string{".lp"}, holds: graphProblem, lacks: noLimits, writers: writers{dag.Kind: {write: whole(writeLP), check: checkModel}}},
}

// whole adapts a writer that has no place for notes.
func whole(write func(io.Writer, Report) error) func(io.Writer, Report, []string) error {
	return func(w io.Writer, r Report, _ []string) error { return write(w, r) }
}

// ofPlan adapts a writer of one schedule of a graph. Nothing is written if that fails.
func ofPlan(write func(*strings.Builder, plan) error) func(io.Writer, Report, []string) error {
	return func(w io.Writer, r Report, notes []string) error {
		p, err := newPlan(r.graph(), r.Solutions[0], r.Script)
		if err != nil {
			return err
		}
		p.notes = notes
		var text strings.Builder
		if err := write(&text, p); err != nil {
			return err
		}
		_, err = io.WriteString(w, text.String())
		return err
	}
}

func (f Format) writerFor(kind string) (writer, bool) {
	if w, found := f.writers[kind]; found {
		return w, true
	}
	w, found := f.writers[everyKind]
	return w, found
}

func (f Format) kindNames() string {
	names := slices.Sorted(maps.Keys(f.writers))
	slices.Reverse(names) // dag, the usual one, before cron
	return strings.Join(names, " or ")
}

// NeedsSolution reports whether the format writes a schedule, and not the problem itself.
func (f Format) NeedsSolution() bool { return f.holds != graphProblem }

// OnlyRanks reports whether the format hands another tool's dispatcher an order, and nothing else of a plan.
func (f Format) OnlyRanks() bool { return f.ranks != dispatcher{} }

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
