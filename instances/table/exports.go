package table

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// dropSteps passes over the steps that sacct lists below each job, whose time holds theirs.
func (r *reader) dropSteps() error {
	if heading := r.head.cell(r.columns[idColumn]); heading != "JobID" && heading != "JobIDRaw" {
		return nil
	}
	jobs, before := r.index(r.columns[idColumn]), len(r.rows)
	r.rows = slices.DeleteFunc(r.rows, func(row row) bool {
		job, _, isStep := strings.Cut(r.cell(row, idColumn), ".")
		_, listed := jobs[job]
		return isStep && listed
	})
	if len(r.rows) < before {
		r.note("the steps of jobs were left out")
	}
	if r.anyCell(r.columns[idColumn], func(id string) bool { return strings.HasSuffix(id, "+") }) {
		return errors.New("sacct has cut the ids that end in + short; run it with --parsable2")
	}
	return nil
}

// adoptDependencyView makes an edge list of Oracle's ALL_DEPENDENCIES and its like. Names get their owner if there are several.
func (r *reader) adoptDependencyView() {
	place := func(heading string) int { return Column{Heading: heading}.place(r.head.cells) }
	name, need, owner, needOwner := place("name"), place("referenced_name"), place("owner"), place("referenced_owner")
	if name < 0 || need < 0 || len(r.given) > 0 {
		return
	}
	for i := range r.head.cells {
		r.given[i] = Column{Holds: ignored.name}
	}
	r.given[name], r.given[need], r.columns[toColumn] = Column{Holds: "to"}, Column{Holds: "from"}, name
	if min(owner, needOwner) >= 0 && slices.ContainsFunc(r.rows, func(row row) bool {
		return row.cell(owner) != r.rows[0].cell(owner) || row.cell(needOwner) != row.cell(owner)
	}) {
		for _, row := range r.rows {
			if len(row.cells) > max(name, need) {
				row.cells[name], row.cells[need] = row.cell(owner)+"."+row.cells[name], row.cell(needOwner)+"."+row.cells[need]
			}
		}
	}
	r.namesLoneTasksTwice = true // a materialized view depends on the table of its own name
}

var (
	// typedLink matches 2FS+3d of MS Project, and A100: FS 3 of Primavera.
	typedLink = regexp.MustCompile(`(?i)^(.+?):? ?(FS|SS|FF|SF) ?([+-]? ?\d[\d.,]* ?[\pL%?]*)?$`)
	otherLink = regexp.MustCompile(`(?i)^((PR_)?(SS|FF|SF)|start.to.(start|finish)|finish.to.finish)$`)
)

// plainLink returns the task that a link names, and an error if it is more than from a finish to a start.
func plainLink(link string, isTask func(string) bool) (string, error) {
	if isTask(link) {
		return link, nil
	}
	if parts := typedLink.FindStringSubmatch(link); parts != nil && isTask(parts[1]) {
		return parts[1], checkLink(link, parts[2], parts[3])
	}
	return link, nil
}

func checkLink(link, kind, lag string) error {
	if otherLink.MatchString(kind) {
		return fmt.Errorf("the link %q is of the type %s, but a task can only start after another finishes (FS); split the task where the other may start", link, kind)
	} else if strings.ContainsAny(lag, "123456789") {
		return fmt.Errorf("the link %q has a lag of %s, which cannot be planned; make the wait a task of its own, or remove it", link, lag)
	}
	return nil
}

// chooseIDs takes for the ids the column that the links name, or the rows' numbers, as MS Project does.
func (r *reader) chooseIDs() error {
	found := r.candidates[idColumn]
	if r.Known != nil || len(r.links) == 0 || len(r.rows) == 0 {
		return nil
	}
	numbers := len(r.head.cells)
	if r.rowsNamed(r.index(found[0].cell)) != nil {
		return nil
	}
	if found[0].rank < 0 {
		found = nil
	}
	if r.mayLinkByRowNumbers() {
		for i, row := range r.rows {
			r.rows[i].cells = append(append(row.cells, make([]string, numbers-len(row.cells))...), strconv.Itoa(i+1))
		}
		found = append(found, candidate{cell: numbers})
	}
	first, named := r.columns[idColumn], []int(nil)
	for _, c := range found {
		switch rows := r.rowsNamed(r.index(c.cell)); {
		case rows != nil && named == nil:
			r.columns[idColumn], named = c.cell, rows
		case rows != nil && !slices.Equal(rows, named):
			return r.doubt(fmt.Errorf("the links could go by %q, or by another column or the rows' numbers", r.head.cell(r.columns[idColumn])), r.as("id", r.columns[idColumn]))
		}
	}
	if named == nil && found != nil {
		return r.doubtIDs()
	}
	if named != nil && (!r.has(labelColumn) || r.columns[labelColumn] == r.columns[idColumn]) {
		r.columns[labelColumn] = first
	}
	if r.columns[idColumn] == numbers {
		r.note("the ids are the rows' numbers, from 1")
	}
	return nil
}

// mayLinkByRowNumbers is false if some row may have had a number or not, which moves all those below it.
func (r *reader) mayLinkByRowNumbers() bool {
	last := len(r.rows) - 1
	isNoTask := func(row row) bool { return r.cell(row, idColumn) == "" && r.text(row, durationColumn) == "" }
	hasGaps := r.rows[last].line-r.rows[0].line != last || slices.ContainsFunc(r.rows[:last], isNoTask)
	return !hasGaps && r.has(needsColumn) && strings.HasPrefix(r.candidates[needsColumn][0].name, "predecessor") && !r.anyCell(r.columns[idColumn], isNumber)
}

// doubtIDs refuses links that name more cells of another column than of the ids.
func (r *reader) doubtIDs() error {
	links := slices.Min(slices.Collect(maps.Keys(r.links)))
	named := func(cell int) int {
		ids := r.index(cell)
		tasks, _, _ := r.countTasks(links, -1, func(name string) bool { _, is := ids[name]; return is })
		return tasks
	}
	byID := named(r.columns[idColumn])
	for i, heading := range r.head.cells {
		if !r.isUsed(i) && len(r.index(i)) == len(r.rows) && named(i) > byID {
			return r.doubt(fmt.Errorf("the links seem to go by the column %q", heading), r.as("id", i))
		}
	}
	return nil
}

// rowsNamed returns the row that each link names, or nil if one names none.
func (r *reader) rowsNamed(ids map[string]int) []int {
	rows, isTask := []int{}, func(name string) bool { _, is := ids[name]; return is }
	for _, row := range r.rows {
		for i := range r.head.cells {
			if r.links[i] == nil {
				continue
			}
			names, _ := splitLinks(row.cell(i), isTask)
			for _, name := range names {
				if rows = append(rows, ids[name]); !isTask(name) {
					return nil
				}
			}
		}
	}
	return rows
}

// foldOutline makes each row that has others below it a milestone after them, and hands its needs down.
func (r *reader) foldOutline() {
	byLevel := r.has(outlineColumn) && (r.candidates[outlineColumn][0].name == "outlinelevel" ||
		r.candidates[outlineColumn][0].rank < 0 && !r.anyCell(r.columns[outlineColumn], func(cell string) bool { return strings.Contains(cell, ".") }))
	if !r.has(outlineColumn) || len(r.Tasks) != len(r.rows) || !byLevel && len(r.index(r.columns[outlineColumn])) < len(r.rows) {
		delete(r.columns, outlineColumn)
		return
	}
	isBelow := func(v, group int) bool {
		own, above := r.cell(r.rows[v], outlineColumn), r.cell(r.rows[group], outlineColumn)
		level, _ := strconv.ParseFloat(own, 64)
		top, err := strconv.ParseFloat(above, 64)
		return byLevel && err == nil && level > top || strings.HasPrefix(own, above+".")
	}
	var open []int
	members := map[int][]string{}
	for v := range r.Tasks {
		if open = slices.DeleteFunc(open, func(group int) bool { return !isBelow(v, group) }); len(open) > 0 {
			group := open[len(open)-1]
			r.Tasks[v].Needs, members[group] = append(r.Tasks[v].Needs, r.Tasks[group].Needs...), append(members[group], r.Tasks[v].ID)
		}
		open = append(open, v)
	}
	for group, ids := range members {
		r.Tasks[group].Needs, r.Tasks[group].Duration, r.Tasks[group].Uses = ids, new(0.0), nil
	}
	if len(members) > 0 {
		r.note("summary rows take no time, and end with the rows below them")
	}
}

// checkWorkingDays refuses a project's days beside its hours or weeks, since only its calendar relates them.
func (r *reader) checkWorkingDays() error {
	if !r.has(outlineColumn) && r.columns[idColumn] < len(r.head.cells) && (Column{Heading: "Resource Names"}).place(r.head.cells) < 0 {
		return nil
	}
	first := map[byte]bool{}
	for _, row := range r.rows {
		cell := r.text(row, durationColumn)
		if unit := strings.TrimLeft(cell, "0123456789., "); unit != "" && strings.ContainsAny(cell, "123456789") {
			if first[unit[0]] = true; first['d'] && (first['h'] || first['w'] || first['m']) || first['w'] && first['h'] {
				return row.fault(fmt.Errorf("the duration %q stands beside others in another unit, and a working day or week has no fixed length; give all in one unit", cell))
			}
		}
	}
	return nil
}
