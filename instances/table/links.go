package table

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ordo/ordo/internal/output/unit"
)

// adoptLinks looks into the columns that no heading explains. One that mostly holds tasks
// is read if its heading is known to tell the direction, and is refused otherwise.
func (r *reader) adoptLinks(isTask func(string) bool) error {
	for i, heading := range r.head.cells {
		switch name, _ := normalize(heading); {
		case r.isUsed(i) || r.given[i].Holds != "" || !r.holdsTasks(i, isTask):
		case r.isEdgeList():
			return r.doubt(fmt.Errorf("the column %q holds tasks too", heading), r.as(ignored.name, i))
		case readersColumn.matchesLoosely(name):
			r.links[i] = readersColumn
		case needsColumn.matchesLoosely(name):
			r.links[i] = needsColumn
		default:
			guess := needsColumn
			if _, _, own := r.countTasks(i, r.columns[idColumn], isTask); own > 0 || len(r.links) > 0 || r.holdsSpans(i) && !isNull(r.rows[0].cell(i)) {
				guess = ignored
			} else if slices.ContainsFunc([]string{"of", "for", "to", "by"}, func(turn string) bool { return strings.HasSuffix(name, turn) }) {
				guess = readersColumn
			}
			return r.doubt(fmt.Errorf("the column %q holds tasks; take it for needs if they run first, for readers if they run later, or ignore it", heading), r.as(guess.name, i))
		}
	}
	return nil
}

// doubtParents refuses a column of parents beside another of needs, since in a tracker a parent contains its tasks.
func (r *reader) doubtParents() error {
	for _, c := range r.candidates[needsColumn] {
		if c.rank < 0 || !strings.HasPrefix(c.name, "parent") || !r.anyCell(c.cell, r.isDefined) {
			continue
		}
		for _, i := range slices.Sorted(maps.Keys(r.links)) {
			if name, _ := normalize(r.head.cells[i]); r.links[i] == needsColumn && !strings.HasPrefix(name, "parent") {
				return r.doubt(fmt.Errorf("beside %q, the column %q could hold needs or groups; take it for needs, or ignore it", r.head.cells[i], r.head.cells[c.cell]), r.as(ignored.name, c.cell))
			}
		}
	}
	return nil
}

// countTasks counts the cells of a column that name other tasks, that name anything, and that name their own row.
func (g *grid) countTasks(cell, idCell int, isTask func(string) bool) (tasks, filled, own int) {
	for _, row := range g.rows {
		names, _ := splitLinks(row.cell(cell), isTask)
		if filled += min(len(names), 1); idCell >= 0 && slices.Contains(names, row.cell(idCell)) {
			own++
		} else if slices.ContainsFunc(names, isTask) {
			tasks++
		}
	}
	return tasks, filled, own
}

func (r *reader) holdsTasks(cell int, isTask func(string) bool) bool {
	idCell, hasIDs := r.columns[idColumn]
	if !hasIDs {
		idCell = -1
	}
	// Where ids are numbers, any count looks like one; but no task needs itself.
	tasks, filled, own := r.countTasks(cell, idCell, isTask)
	return 2*tasks > filled && (own == 0 || !looksNumeric.MatchString(r.cell(r.rows[0], idColumn)))
}

// splitLinks returns the tasks that a cell names, even if it refuses a link's type or lag.
func splitLinks(cell string, isTask func(string) bool) ([]string, error) {
	if isMissing(cell) && !isTask(cell) {
		return nil, nil
	}
	names, err := splitList(cell, isTask)
	for i, link := range names {
		name, errOfLink := plainLink(link, isTask)
		names[i], err = name, cmp.Or(err, errOfLink)
	}
	return names, err
}

// eachLink calls link with every need of the rows, and the task that has it.
func (r *reader) eachLink(link func(at row, need, reader string)) error {
	if err := cmp.Or(r.adoptLinks(r.isDefined), r.doubtParents()); err != nil {
		return err
	}
	cells := slices.Sorted(maps.Keys(r.links))
	for _, row := range r.rows {
		for _, i := range cells {
			names, err := splitLinks(row.cell(i), r.isDefined)
			if err == nil && names != nil {
				err = checkLink(row.cell(i), r.cell(row, linkTypeColumn), r.cell(row, lagColumn))
			}
			if err != nil {
				return row.fault(err)
			}
			for _, name := range names {
				switch {
				case r.links[i] == needsColumn:
					link(row, name, r.cell(row, idColumn))
				case !r.isDefined(name):
					return row.fault(fmt.Errorf("%q comes before %q, which is not defined", r.cell(row, idColumn), name))
				default:
					link(row, r.cell(row, idColumn), name)
				}
			}
		}
	}
	return nil
}

// hasBothDirections tells a row for each task, with what comes before and after it, from a list of numbered edges.
func (r *reader) hasBothDirections() bool {
	if !r.has(idColumn) || r.links[r.columns[fromColumn]] == nil || r.links[r.columns[toColumn]] == nil {
		return false
	}
	ids := map[string]bool{}
	for _, row := range r.rows {
		ids[r.cell(row, idColumn)] = !looksNumeric.MatchString(r.cell(row, idColumn))
	}
	return r.holdsTasks(r.columns[fromColumn], func(name string) bool { return ids[name] })
}

func (r *reader) readEdges() error {
	from, to := r.columns[fromColumn], r.columns[toColumn]
	if isTime := func(cell string) bool { _, is := unit.TimeOfDay(cell); return is || looksDated.MatchString(cell) }; r.has(idColumn) && r.given[from].Holds == "" {
		if !r.anyCell(from, func(cell string) bool { return !isTime(cell) }) && r.anyCell(to, isTime) || r.has(durationColumn) && !r.holdsSpans(r.columns[idColumn]) {
			return r.doubt(fmt.Errorf("each row could be a task, or an edge from %q to %q; for edges, give --columns from= and to=", r.head.cells[from], r.head.cells[to]), r.as(ignored.name, from), r.as(ignored.name, to))
		}
	}
	if err := r.use(fromColumn, toColumn, linkTypeColumn, lagColumn); err != nil {
		return err
	}
	whole := map[string]bool{}
	for _, row := range r.rows {
		whole[r.cell(row, fromColumn)], whole[r.cell(row, toColumn)] = true, true
	}
	for _, row := range r.rows {
		from, to := endsOf(r.cell(row, fromColumn), whole), endsOf(r.cell(row, toColumn), whole)
		if err := checkLink(r.cell(row, fromColumn), r.cell(row, linkTypeColumn), r.cell(row, lagColumn)); err != nil {
			return row.fault(err)
		}
		if r.Reversed {
			from, to = to, from
		}
		for _, id := range from {
			r.define(id, row)
		}
		for _, id := range to {
			if v := r.define(id, row); !r.namesLoneTasksTwice || !slices.Equal(from, to) {
				r.Tasks[v].Needs = append(r.Tasks[v].Needs, from...)
			}
		}
	}
	return r.adoptLinks(func(name string) bool { _, known := r.ids[name]; return known && !looksNumeric.MatchString(name) })
}

// endsOf splits one end of an edge if it is clearly a list: printed as one, divided by bars, or with a part that stands alone elsewhere.
func endsOf(cell string, whole map[string]bool) []string {
	if isNull(cell) {
		return nil
	}
	if items, isList := printedList(cell); isList && (len(items) != 1 || whole[items[0]] || strings.ContainsAny(cell, `{'"`)) {
		return items
	}
	parts, _ := splitAt(cell, func(string) bool { return false }, "|", "\n\t;", ",")
	if strings.Contains(cell, "|") || slices.ContainsFunc(parts, func(part string) bool { return whole[part] }) {
		return parts
	}
	return []string{cell}
}
