package workbook

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"
)

// sparseSheet has only the cells that hold something.
type sparseSheet struct {
	rows   []sparseRow
	merges []merge
}

type sparseRow struct {
	line  int
	cells []cell
}

type cell struct {
	column   int
	text     string
	isNumber bool
}

// merge is a range that shows its first cell.
type merge struct{ first, last place }

func (s *sparseSheet) addMerge(cells string) error {
	from, to, _ := strings.Cut(cells, ":")
	first, err := parsePlace(from)
	last, errOfLast := parsePlace(cmp.Or(to, from))
	if err = cmp.Or(err, errOfLast); err == nil {
		s.merges = append(s.merges, merge{first, last})
	}
	return err
}

const (
	// nearColumns keep their positions even if they are empty. Empty ones beyond them close up.
	nearColumns = 52
	// spareCells is how many empty cells any sheet may have between those that hold something.
	spareCells = 4 << 20
)

var errScattered = errors.New("the cells lie too far apart to be a table; copy the table to a sheet of its own")

// layOut puts the cells side by side, in memory that is in step with their number.
func (s *sparseSheet) layOut() (rows []Row, _ error) {
	slices.SortStableFunc(s.rows, func(a, b sparseRow) int { return cmp.Compare(a.line, b.line) })
	l := layout{tops: map[int]int{}, room: spareCells}
	for column := 1; column <= nearColumns; column++ {
		l.tops[column] = 0
	}
	for _, row := range slices.Backward(s.rows) {
		for _, c := range row.cells {
			l.tops[c.column], l.room = row.line, l.room+nearColumns
		}
	}
	l.columns, l.rows = slices.Sorted(maps.Keys(l.tops)), make([]Row, len(s.rows))
	for i, row := range s.rows {
		l.rows[i].Line = row.line
		for _, c := range row.cells {
			if l.set(&l.rows[i], l.position(c.column), c); l.room < 0 {
				return l.rows[:i], errScattered
			}
		}
	}
	for _, m := range s.merges {
		if l.spread(m, s.rows); l.room < 0 {
			return l.rows, errScattered
		}
	}
	return l.rows, nil
}

type layout struct {
	rows    []Row
	columns []int       // at each position
	tops    map[int]int // the first line on which each column holds something, or 0
	room    int         // for more cells
}

func (l *layout) position(column int) int {
	position, _ := slices.BinarySearch(l.columns, column)
	return position
}

func (l *layout) set(row *Row, position int, c cell) {
	if more := position + 1 - len(row.Cells); more > 0 {
		row.Cells, row.IsNumber = append(row.Cells, make([]string, more)...), append(row.IsNumber, make([]bool, more)...)
		l.room -= more
	}
	row.Cells[position], row.IsNumber[position] = c.text, c.isNumber
}

// spread gives a merged cell to each of its rows, and hides what it covers. Sideways it is
// one cell, unless it heads several columns; a title, which is alone in its row, heads none.
func (l *layout) spread(m merge, stored []sparseRow) {
	top, _ := slices.BinarySearchFunc(l.rows, m.first.line, func(r Row, line int) int { return cmp.Compare(r.Line, line) })
	left, end := l.position(m.first.column), l.position(m.last.column+1)
	var shown cell
	if top < len(stored) && stored[top].line == m.first.line {
		if i := slices.IndexFunc(stored[top].cells, func(c cell) bool { return c.column == m.first.column }); i >= 0 {
			shown = stored[top].cells[i]
		}
	}
	for i := top; i < len(l.rows) && l.rows[i].Line <= m.last.line && l.room >= 0; i++ {
		for position := left; position < end; position++ {
			heads := l.tops[l.columns[position]] > m.last.line && len(stored[top].cells) > 1
			if shown.text != "" && (position == left || heads) {
				l.set(&l.rows[i], position, shown)
			} else if position < len(l.rows[i].Cells) {
				l.set(&l.rows[i], position, cell{})
			}
		}
		l.room -= max(1, (end-left)/nearColumns) // so that ranges which overlap cannot take long
	}
}
