package table

import (
	"errors"
	"fmt"

	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/jobs"
	"github.com/ordo/ordo/scans"
	"github.com/ordo/ordo/warehouse"
)

// Sheet is the rows of a file, before they are checked against each other.
type Sheet struct {
	Tasks []dag.Task
	// [ReadAny] sets one of these in place of Tasks, for a table of that kind.
	Jobs      *jobs.Spec
	Scans     *scans.Spec
	Warehouse *warehouse.Spec
	Cron      *cron.Spec
	// Movable holds the ids of the recurring jobs that are said not to be fixed.
	Movable []string
	// Pools are those that the tasks use by size. They have no slots, since a table does not say how large they are.
	// Airflow's default_pool is among them, with its usual slots, if a task names it and it is not declared.
	Pools []dag.Pool
	// Units are those that the cells or headings state.
	Units dag.Units
	// Lines holds the line of each task, job, arrival or table.
	Lines []int
	// Notes say how the table was read, and what was passed over or assumed.
	Notes []string

	// The headings of a time that states a unit other than seconds, and of one that has none.
	statedTime, bareTime string
	from                 *grid // without its rows
}

// Options steer reading.
type Options struct {
	// Reversed swaps the columns of an edge list.
	Reversed bool
	// Begin is the time of day at time 0, which lets releases and deadlines be times of day.
	Begin string
	// Pools are those that a column may be named as.
	Pools []dag.Pool
	// HasCapacity says that a column named load must hold the tasks' loads.
	HasCapacity bool
	// Known reports whether a name is a task that the file itself need not define.
	Known    func(name string) bool
	Settings Settings
	// Amended is the table that this one changes, if it is one. Their times must agree on having units.
	Amended *Sheet
	// Files is a second table, with the scan time of each file, and FilesSource names it in errors.
	Files       []byte
	FilesSource string
}

// Settings hold what a table cannot say itself.
type Settings struct {
	Columns Columns
	// Sheet picks a workbook's sheet by its name.
	Sheet string
	// ScanTime is that of files which have none, and Horizon a warehouse's. Both are such as "90" or "2h".
	ScanTime, Horizon string
	// Tracks is a warehouse's number of tracks; 0 means 1.
	Tracks int
}

// Read parses a graph from UTF-8 text or from a workbook. The source names it in errors.
func Read(content []byte, source string, options Options) (*Sheet, error) {
	return read(content, source, options, (*reader).readGraph)
}

// ReadAny is [Read] for a table of any kind.
func ReadAny(content []byte, source string, options Options) (*Sheet, error) {
	return read(content, source, options, (*reader).readByKind)
}

// ReadCron is [Read] for recurring jobs, whatever the columns are.
func ReadCron(content []byte, source string, options Options) (*Sheet, error) {
	return read(content, source, options, (*reader).readCron)
}

func read(content []byte, source string, options Options, interpret func(*reader) error) (*Sheet, error) {
	try := func(o Options) (r *reader, err error) {
		r = &reader{Options: o, ids: map[string]int{}}
		if r.grid, r.files, err = parse(content, source, o.Settings); err == nil && o.Files != nil {
			if r.files, _, err = parse(o.Files, o.FilesSource, Settings{}); err != nil {
				return &reader{}, err // --columns is not about that file
			}
		}
		if err != nil {
			return r, err
		}
		return r, r.locate(interpret(r))
	}
	r, err := try(options)
	if err != nil {
		return nil, r.advise(err, options, try)
	}
	sheet := r.Sheet // a copy, so that the rows can be freed
	sheet.Notes, sheet.from = r.account(), &grid{source: r.source, header: r.header, head: r.head}
	return &sheet, nil
}

func parse(content []byte, source string, settings Settings) (main, files *grid, err error) {
	switch {
	case IsWorkbook(content):
		return parseWorkbook(content, source, settings)
	case settings.Sheet != "":
		return nil, nil, errors.New("--sheet applies only to a workbook")
	}
	main, err = parseText(content, source, settings.Columns)
	return main, nil, err
}

type reader struct {
	Options
	Sheet
	*grid
	files *grid          // or nil
	ids   map[string]int // the number of each
}

func (r *reader) isDefined(name string) bool {
	_, defined := r.ids[name]
	return defined || r.Known != nil && r.Known(name)
}

func (r *reader) readByKind() error {
	kind := r.kind()
	for _, setting := range []struct {
		flag           string
		given, applies bool
	}{
		{"files", r.Files != nil, kind == jobs.Kind || kind == scans.Kind}, {"scan-time", r.Settings.ScanTime != "", kind == jobs.Kind || kind == scans.Kind},
		{"horizon", r.Settings.Horizon != "", kind == warehouse.Kind || kind == scans.Kind}, {"tracks", r.Settings.Tracks > 0, kind == warehouse.Kind},
		{"reverse", r.Reversed, kind == dag.Kind},
	} {
		if setting.given && !setting.applies {
			return fmt.Errorf("its columns are those of the kind %s, to which --%s does not apply", kind, setting.flag)
		}
	}
	return map[string]func() error{dag.Kind: r.readGraph, jobs.Kind: r.readJobs, scans.Kind: r.readScans, warehouse.Kind: r.readWarehouse, cron.Kind: r.readCron}[kind]()
}

func (r *reader) kind() string {
	if r.has(fileColumn) && r.has(durationColumn) && !r.has(atColumn, idColumn, pointsColumn, scanTimeColumn) { // "time,file"
		r.recast(durationColumn, atColumn)
	}
	hasScanTimes := r.files != nil || r.Settings.ScanTime != "" || r.has(scanTimeColumn)
	switch {
	case r.has(periodColumn) && r.has(idColumn) && (r.has(setupColumn, perUnitColumn) || r.Settings.Horizon != ""):
		return warehouse.Kind
	case r.isCron():
		return cron.Kind
	case len(r.links) > 0 || r.isEdgeList():
		return dag.Kind
	case r.has(idColumn) && r.has(deadlineColumn) && (r.has(pointsColumn) || r.has(fileColumn) && hasScanTimes):
		return jobs.Kind
	case r.has(fileColumn) && r.has(atColumn) || r.has(scanTimeColumn) && r.has(rateColumn):
		return scans.Kind
	}
	return dag.Kind
}
