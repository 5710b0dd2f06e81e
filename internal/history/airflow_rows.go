package history

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/ordo/ordo/instances/table"
	"github.com/ordo/ordo/internal/airflowid"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/input/jsondoc"
	"github.com/ordo/ordo/internal/input/text"
	"github.com/ordo/ordo/internal/output/human"
)

// taskInstance is a row of Airflow's record. The REST API calls the run dag_run_id, and the database run_id.
type taskInstance struct {
	Task     string         `json:"task_id"`
	DAG      string         `json:"dag_id"`
	DAGRun   string         `json:"dag_run_id"`
	Run      string         `json:"run_id"`
	Index    jsontext.Value `json:"map_index"`
	State    string         `json:"state"`
	Start    string         `json:"start_date"`
	End      string         `json:"end_date"`
	Duration *float64       `json:"duration"`
}

// try is a task instance as understood. Its start is zero if that is not on record.
type try struct {
	id      airflowid.ID
	run     string
	status  Status
	start   time.Time
	seconds float64
}

var instancesAsJSON = regexp.MustCompile(`(?s)\A\s*(\{[^{\[]*"task_instances"\s*:|\[\s*\{.*?"task_id"\s*:)`)

// IsTaskInstances reports whether content begins as Airflow's task instances do, in JSON or as a table.
func IsTaskInstances(content []byte) bool {
	head := content[:min(len(content), 64<<10)]
	return instancesAsJSON.Match(head) || hasColumns(head, "task_id", "duration") || hasColumns(head, "task_id", "start_date", "end_date")
}

func hasColumns(content []byte, headings ...string) bool {
	_, found, _ := table.Records(content, headings...)
	return found
}

// IsExport reports whether a file is plainly Airflow's record of runs, and not a table of changes that someone wrote.
func IsExport(path string) bool {
	content, err := readText(path)
	if err != nil || !IsTaskInstances(content) {
		return false
	}
	rows, isTable, _ := table.Records(content, "task_id")
	hasAny := func(headings ...string) bool {
		return slices.ContainsFunc(headings, func(heading string) bool { return hasColumns(content, heading) })
	}
	tasks := map[string]bool{}
	for _, row := range rows {
		tasks[row.Text("task_id")] = true
	}
	return !isTable || !hasAny("deadline", "release", "needs", "priority") && (len(tasks) < len(rows) || hasAny("state", "map_index", "dag_id", "start_date"))
}

func readTries(content []byte, path string) (tries []try, notes []string, _ error) {
	content, _, err := text.Repair(content)
	if err != nil {
		return nil, nil, check.AtLine(path, 0, err)
	}
	if instancesAsJSON.Match(content) {
		return triesOfJSON(content, path)
	}
	tries, err = triesOfTable(content, path)
	return tries, nil, err
}

// triesOfJSON takes pages of the REST API, one after another, or a bare list.
func triesOfJSON(content []byte, path string) (tries []try, notes []string, _ error) {
	if bytes.HasPrefix(bytes.TrimSpace(content), []byte("[")) {
		content = slices.Concat([]byte(`{"task_instances":`), content, []byte("}"))
	}
	total := 0
	for doc, err := range jsondoc.Documents(bytes.NewReader(content), path, int64(len(content))) {
		var page struct {
			Instances []taskInstance       `json:"task_instances"`
			Total     jsondoc.Lenient[int] `json:"total_entries"`
		}
		if err == nil {
			err = jsondoc.Pick(doc, &page)
		}
		if err != nil {
			return nil, nil, err
		}
		for _, instance := range page.Instances {
			t, err := instance.try(Skipped)
			if err != nil {
				return nil, nil, check.AtLine(path, 0, fmt.Errorf("task instance %d: %w", len(tries)+1, err))
			}
			tries = append(tries, t)
		}
		total = max(total, page.Total.Value)
	}
	if total > len(tries) {
		notes = append(notes, fmt.Sprintf("%s holds %d of %d task instances, so a run may be cut short; append the other pages to it", path, len(tries), total))
	}
	return tries, notes, nil
}

func triesOfTable(content []byte, path string) (tries []try, _ error) {
	rows, _, err := table.Records(content, "task_id")
	if err != nil {
		return nil, check.AtLine(path, 0, err)
	}
	stateless := Done
	if hasColumns(content, "state") {
		stateless = Skipped
	}
	for _, row := range rows {
		if row.Text("task_id") == "task_id" { // files that were joined repeat the header
			continue
		}
		instance, err := instanceOf(row)
		var t try
		if err == nil {
			t, err = instance.try(stateless)
		}
		if err != nil {
			return nil, check.AtLine(path, row.Line(), err)
		}
		tries = append(tries, t)
	}
	return tries, nil
}

func instanceOf(row table.Record) (taskInstance, error) {
	cell := func(heading string) string {
		if slices.Contains([]string{"null", "none", `\n`}, strings.ToLower(row.Text(heading))) {
			return ""
		}
		return row.Text(heading)
	}
	instance := taskInstance{
		Task: row.Text("task_id"), DAG: cell("dag_id"), DAGRun: cell("dag_run_id"), Run: cell("run_id"),
		Index: jsontext.Value(cell("map_index")), State: cell("state"), Start: cell("start_date"), End: cell("end_date"),
	}
	if cell("duration") == "" {
		return instance, nil
	}
	seconds, err := row.Number("duration")
	if span, _, failure := human.ParseDuration(cell("duration")); err != nil && failure == nil {
		seconds, err = span, nil
	}
	instance.Duration = &seconds
	return instance, err
}

// Any other state is that of a task which has not ended, or could not begin.
var airflowStatuses = map[string]Status{"success": Done, "failed": Failed, "up_for_retry": Failed, "skipped": Unchanged, "removed": Unchanged}

func (i taskInstance) try(stateless Status) (t try, _ error) {
	t = try{id: airflowid.ID{DAG: i.DAG, Task: i.Task, Index: airflowid.Unmapped}, run: cmp.Or(i.DAGRun, i.Run), status: stateless}
	if i.State != "" {
		t.status = cmp.Or(airflowStatuses[strings.ToLower(i.State)], Skipped)
	}
	if index := strings.Trim(string(i.Index), `" `); index != "" && index != "null" { // the command line writes it as text
		number, err := strconv.Atoi(strings.TrimSuffix(index, ".0"))
		if err != nil || number < airflowid.Unmapped {
			return t, fmt.Errorf("the map_index is %q, which is not a whole number from -1 up", index)
		}
		t.id.Index = number
	}
	start, badStart := parseDate(i.Start)
	end, badEnd := parseDate(i.End)
	// Airflow 3 miscounts a duration on SQLite, so dates come first unless they have been rounded.
	exact := start.Nanosecond() != 0 && end.Nanosecond() != 0
	switch t.start = start; {
	case i.Task == "":
		return t, errors.New("there is no task_id")
	case badStart != nil || badEnd != nil:
		return t, cmp.Or(badStart, badEnd)
	case t.status != Done && t.status != Failed:
	case i.Duration != nil && !exact:
		t.seconds = *i.Duration
	case !start.IsZero() && !end.IsZero():
		t.seconds = end.Sub(start).Seconds()
	case i.State == "": // a gap in a table, whereas an empty operator succeeds without a time
		t.status = Skipped
	}
	if !check.IsQuantity(t.seconds) {
		return t, fmt.Errorf("%q took %v seconds, which cannot be", i.Task, t.seconds)
	}
	return t, nil
}

// parseDate takes the forms of the API and of Airflow's databases. With no zone, a time is in UTC.
func parseDate(date string) (time.Time, error) {
	if date == "" {
		return time.Time{}, nil
	}
	spaced := strings.Replace(strings.TrimSuffix(date, " UTC"), "T", " ", 1)
	for _, zone := range []string{"Z07:00", "Z0700", "Z07", " Z0700", " Z07:00", ""} {
		if at, err := time.Parse(time.DateTime+zone, spaced); err == nil {
			return at, nil
		}
	}
	return time.Time{}, fmt.Errorf("%q is not a time such as 2026-01-31T22:00:00Z", date)
}
