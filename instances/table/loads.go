package table

import (
	"fmt"
	"slices"
)

// findLoads looks for a column of loads. The heading has other meanings, such as a
// kind of load or its time, so without a capacity only plain numbers count, with a note.
func (r *reader) findLoads(taken []column) {
	for i, holds := range r.given {
		if holds == loadColumn {
			r.columns[loadColumn] = i
			return
		}
	}
	cells := slices.DeleteFunc(r.cellsNamed(string(loadColumn), taken), func(c namedCell) bool {
		return !slices.Contains([]string{"", "cores", "cpus"}, c.unit)
	})
	if !r.HasCapacity && (len(cells) != 1 || !r.holdsNumbers(cells[0].index)) || len(cells) == 0 {
		return
	}
	if r.columns[loadColumn] = cells[0].index; r.HasCapacity {
		return
	}
	if _, err := r.readColumn(loadColumn, r.markOf(loadColumn), nil); err != nil {
		delete(r.columns, loadColumn)
		return
	}
	r.notes = append(r.notes, fmt.Sprintf("the column %q was read as what each task takes of a capacity, and counts only under one; "+
		"if it means something else, give --columns ignore=%[1]q", r.head.cells[cells[0].index]))
}
