package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/input/poolsize"
)

var errNotAnEdgeList = errors.New("only an edge list can be reversed, and this file has a column of ids")

var graphNumbers = []column{sizeColumn, durationColumn, releaseColumn, deadlineColumn, priorityColumn, timeoutColumn}

func (r *reader) readGraph() error {
	switch {
	case r.isEdgeList() && !r.hasBothDirections():
		return r.readEdges()
	case !r.has(idColumn):
		return r.head.fault(errors.New("no column holds the ids; say which does, as in --columns id=Task"))
	case r.Reversed:
		return errNotAnEdgeList
	}
	if name, _ := normalize(r.head.cell(r.columns[durationColumn])); name == "time" && len(r.rows) > 0 && looksDated.MatchString(r.cell(r.rows[0], durationColumn)) {
		delete(r.columns, durationColumn)
	}
	columns := []column{idColumn, labelColumn, sizeColumn, durationColumn, needsColumn, readersColumn, poolColumn, slotsColumn, releaseColumn, deadlineColumn, priorityColumn,
		timeoutColumn, retriesColumn, concurrentlyColumn}
	pools, err := r.findPools(columns)
	if err != nil {
		return err
	}
	columns = append(columns, columnsOf(pools)...)
	settings := r.findSettings(columns)
	columns = append(columns, settings...)
	r.findLoads(columns)
	others, err := r.use(append(columns, loadColumn)...)
	if err == nil {
		err = cmp.Or(r.dropTotal(sizeColumn, durationColumn), r.readTasks(pools, settings))
	}
	if err != nil {
		return err
	}
	isTask := func(name string) bool { _, defined := r.index[name]; return defined || r.Known != nil && r.Known(name) }
	if err := r.adoptLinks(others, isTask); err != nil {
		return err
	}
	edges := 0
	err = r.eachLink(isTask, func(at row, need, reader string) {
		v := r.define(reader, at)
		r.Tasks[v].Needs, edges = append(r.Tasks[v].Needs, need), edges+1
	})
	if edges == 0 && len(r.Tasks) > 1 && r.Known == nil {
		r.notes = append(r.notes, "no task needs another; if a column says otherwise, name it, as in --columns needs=Blocked")
	}
	return err
}

// define returns the number of the task with an id, and adds it if it is new.
func (r *reader) define(id string, at row) int {
	if _, known := r.index[id]; !known {
		r.index[id], r.Tasks, r.Lines = len(r.Tasks), append(r.Tasks, dag.Task{ID: id}), append(r.Lines, at.line)
	}
	return r.index[id]
}

func (r *reader) readTasks(pools []string, settings []column) error {
	values, err := r.numbers(graphNumbers...)
	if err != nil {
		return err
	}
	loads, err := r.readColumn(loadColumn, r.markOf(loadColumn), nil)
	if err != nil {
		return err
	}
	uses := usesReader{r, pools, r.markOf(append(columnsOf(pools), slotsColumn)...), poolsize.Kinds{}}
	for i, row := range r.rows {
		task := dag.Task{
			ID: r.cell(row, idColumn), Label: r.cell(row, labelColumn), Size: values[sizeColumn][i], Duration: values[durationColumn][i],
			Release: values[releaseColumn][i], Deadline: values[deadlineColumn][i], Priority: values[priorityColumn][i], Load: loads[i],
		}
		if task.Uses, err = uses.read(row); err != nil {
			return row.fault(err)
		}
		if task.Handling, err = r.readHandling(row, values[timeoutColumn][i], settings); err != nil {
			return row.fault(err)
		}
		if first, repeated := r.index[task.ID]; repeated && r.differsOnlyInLinks(row, r.Lines[first]) { // as a join gives a row for each need
			continue
		}
		r.index[task.ID], r.Tasks, r.Lines = len(r.Tasks), append(r.Tasks, task), append(r.Lines, row.line)
	}
	r.Sheet.Pools = uses.kinds.Declare(nil)
	return nil
}

// markOf returns the decimal mark of some columns, which follow a graph's other numbers but have no say in those.
func (r *reader) markOf(columns ...column) string {
	if !r.has(columns...) {
		return ""
	}
	return r.decimalMark(slices.Concat(graphNumbers, columns))
}

func (r *reader) differsOnlyInLinks(later row, line int) bool {
	k, _ := slices.BinarySearchFunc(r.rows, line, func(r row, line int) int { return r.line - line })
	for i := range r.head.cells {
		if r.links[i] == "" && later.cell(i) != r.rows[k].cell(i) {
			return false
		}
	}
	return !slices.Equal(later.cells, r.rows[k].cells)
}

var total = regexp.MustCompile(`(?i)^\W*(|(grand |sub)?totals?|sum|summe|gesamt)\W*$`)

// dropTotal passes over a last row that sums up the others.
func (r *reader) dropTotal(summed ...column) error {
	last := len(r.rows) - 1
	if last < 1 || !total.MatchString(r.cell(r.rows[last], idColumn)) || r.text(r.rows[last], needsColumn) != "" || r.has(readersColumn) && !r.has(summed...) {
		return nil
	}
	row, trial := r.rows[last], reader{Options: r.Options, grid: r.grid}
	values, err := trial.numbers(summed...)
	if err != nil {
		return err
	}
	for _, column := range values {
		sum := 0.0
		for _, value := range column[:last] {
			sum += *cmp.Or(value, new(0.0))
		}
		if stated := column[last]; stated != nil && math.Abs(*stated-sum) <= 0.01*sum {
			r.rows, r.notes = r.rows[:last], append(r.notes, fmt.Sprintf("line %d is a total, and was passed over", row.line))
			return nil
		}
	}
	if id := r.cell(row, idColumn); words.MatchString(id) {
		return row.fault(fmt.Errorf("the last row, %q, looks like a total and not a task, but does not add up; remove it, or move it up if it is a task", id))
	}
	return nil
}

var words = regexp.MustCompile(`\pL`)
