package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
)

// headless takes two columns for edges, unless they may be something else.
func (g *grid) headless(content []byte, separators []rune, given Columns) error {
	var likeliest []row
	for _, separator := range separators {
		rows, err := readRows(content, separator, -1)
		if err == nil && likeliest == nil && isDividedBy(separator, content, rows) {
			likeliest = rows
		}
		if err != nil || len(given) > 0 || len(rows) == 0 || slices.ContainsFunc(rows, func(r row) bool { return len(r.cells) != 2 }) || separator == blanks && len(rows) == 1 {
			continue
		}
		return g.takePairs(rows, separator)
	}
	err := g.refuseUnknown(likeliest) // which also finds the headings to show
	if len(given) > 0 {
		return fmt.Errorf("no header has the ids, or both ends of an edge, together with all that --columns names (%s)", given)
	}
	return err
}

// isDividedBy tells a table from prose, for the sake of a guess.
func isDividedBy(separator rune, content []byte, rows []row) bool {
	if separator == blanks {
		return len(rows) > 0 && slices.ContainsFunc(rows[0].cells, isNumber)
	}
	top, _, _ := bytes.Cut(bytes.TrimSpace(content), []byte("\n"))
	return bytes.ContainsRune(top, separator) || widthOf(rows[:min(len(rows), 3)]) > 1
}

func (g *grid) takePairs(rows []row, separator rune) error {
	first := rows[0].cells
	if h, ok := readHeader(first, nil); ok && h.known == 2 {
		g.header, g.head, g.rows = h, rows[0], rows[1:]
		return nil
	}
	allNumbers := func(i int) bool {
		return !slices.ContainsFunc(rows, func(r row) bool { return !looksNumeric.MatchString(r.cells[i]) })
	}
	g.separator, g.namesLoneTasksTwice = separator, separator == blanks
	switch recurs := func(r row) bool { return slices.Contains(first, r.cells[0]) || slices.Contains(first, r.cells[1]) }; {
	case allNumbers(1) && !allNumbers(0):
		g.head = positions(2)
		return g.doubt(errors.New("the second column could hold sizes or tasks, or durations"), g.as("id", 0), g.as("duration", 1))
	case len(rows) > 1 && !slices.ContainsFunc(rows[1:], recurs):
		if g.head, g.rows = rows[0], rows[1:]; g.holdsSpans(1) && !g.holdsSpans(0) {
			return g.refuseUnknown(rows)
		}
		return g.doubt(fmt.Errorf("%q and %q could be a header or an edge", first[0], first[1]), g.guessEnds(0, 1)...)
	}
	g.header, _ = readHeader(positions(2).cells, Columns{{"from", "1"}, {"to", "2"}})
	return g.take(rows)
}
