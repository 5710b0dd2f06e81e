package table

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/ordo/ordo/internal/check"
)

// grid is a file's rows of data, and which cell of a row holds what.
type grid struct {
	separator rune
	header
	rows  []row
	notes []string
}

type row struct {
	line  int
	cells []string // trimmed, and without empty ones at the end
}

func (r row) fault(err error) error { return check.AtLine("", r.line, err) }

func (g *grid) cell(r row, c column) string {
	if i, present := g.columns[c]; present && i < len(r.cells) {
		return r.cells[i]
	}
	return ""
}

// trim also removes no-break and zero-width spaces.
func trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' })
}

// mostTitleRows is how far down a header is looked for.
const mostTitleRows = 20

var declaredSeparator = regexp.MustCompile(`^"?sep=(.)"?\n`)

// findGrid picks the separator with which the first header has most known columns.
func findGrid(content []byte) (*grid, error) {
	if bytes.Contains(content, []byte("\r")) {
		content = bytes.ReplaceAll(bytes.ReplaceAll(content, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	content = bytes.TrimSuffix(content, []byte("\x1a")) // DOS ends a file with it
	separators := []rune{',', ';', '\t', '|'}
	if match := declaredSeparator.FindSubmatch(content); match != nil {
		separators, content = bytes.Runes(match[1]), content[len(match[0])-1:]
	}
	var best *grid
	titles := 0
	for _, separator := range separators {
		rows, _ := readRows(content, separator, mostTitleRows) // a wrong separator may well break quotes
		for i, r := range rows {
			if h, ok := readHeader(r.cells); ok && (best == nil || len(h.columns) > len(best.columns)) {
				best, titles = &grid{separator: separator, header: h}, i
			}
		}
	}
	if err := checkCounts(content, best); err != nil {
		return nil, err
	}
	if best == nil {
		return headless(content, separators)
	}
	rows, err := readRows(content, best.separator, -1)
	if err != nil {
		return nil, err
	}
	if titles > 0 {
		best.notes = append(best.notes, fmt.Sprintf("the header is on line %d; what stands above it was passed over", rows[titles].line))
	}
	return best, best.take(rows[titles], rows[titles+1:])
}

// checkCounts refuses too large a graph before its rows take up memory. Without
// a grid, the content can only be a list of edges.
func checkCounts(content []byte, g *grid) error {
	lines, bars := 0, 0
	for line := range bytes.Lines(content) {
		if len(bytes.TrimLeft(line, ",;| \t\n")) > 0 {
			lines++
		}
	}
	if g == nil || g.isEdgeList() {
		return check.AtMost("lines of edges", lines-1, check.MostLinks)
	}
	if g.separator != '|' {
		bars = bytes.Count(content, []byte("|"))
	}
	return cmp.Or(check.AtMost("lines of tasks", lines-1, check.MostItems), check.AtMost("needs or more", bars, check.MostLinks))
}

func (g *grid) take(head row, rows []row) error {
	notes, err := g.checkOthers(head.cells)
	if g.notes = append(g.notes, notes...); err != nil {
		return head.fault(err)
	}
	for _, r := range rows {
		switch {
		case slices.Equal(r.cells, head.cells): // files that were joined repeat it
		case len(r.cells) > len(head.cells):
			return r.fault(fmt.Errorf("the row has %d cells, but the header has %d; separate needs with |, and quote a cell that holds %q", len(r.cells), len(head.cells), g.separator))
		default:
			g.rows = append(g.rows, r)
		}
	}
	return nil
}

// readRows returns up to most rows that are not empty, or all if most is negative.
func readRows(content []byte, separator rune, most int) (rows []row, _ error) {
	reader := csv.NewReader(bytes.NewReader(content))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, !unicode.IsSpace(separator)
	for len(rows) != most {
		cells, err := reader.Read()
		if parse, ok := errors.AsType[*csv.ParseError](err); ok {
			return rows, check.AtLine("", parse.StartLine, fmt.Errorf(`broken CSV: %w; put a cell that holds " in quotes, and double the " within it`, parse.Err))
		} else if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return rows, err
		}
		for i := range cells {
			cells[i] = trim(cells[i])
		}
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		if line, _ := reader.FieldPos(0); len(cells) > 0 {
			rows = append(rows, row{line, cells})
		}
	}
	return rows, nil
}

// errUnknown reports content that is no table of tasks and no list of edges.
var errUnknown = errors.New("cannot tell what this is; a table needs a header such as id,size,duration,needs or from,to, and JSON must begin with {, with no comment or fence before it")

// headless takes two columns for edges, unless they may be something else.
func headless(content []byte, separators []rune) (*grid, error) {
	for _, separator := range separators {
		rows, err := readRows(content, separator, -1)
		if err != nil || len(rows) == 0 || slices.ContainsFunc(rows, func(r row) bool { return len(r.cells) != 2 }) {
			continue
		}
		first := rows[0].cells
		allNumbers := func(i int) bool {
			return !slices.ContainsFunc(rows, func(r row) bool { return !looksNumeric.MatchString(r.cells[i]) })
		}
		switch recurs := func(r row) bool { return slices.Contains(first, r.cells[0]) || slices.Contains(first, r.cells[1]) }; {
		case len(rows) > 1 && !slices.ContainsFunc(rows[1:], recurs):
			return nil, rows[0].fault(fmt.Errorf("%q and %q could be a header or an edge; begin the file with the header from,to or id,needs", first[0], first[1]))
		case allNumbers(1) && !allNumbers(0):
			return nil, rows[0].fault(errors.New("the second column could hold sizes or tasks; begin the file with the header id,size or from,to"))
		}
		return &grid{
			separator: separator, rows: rows, header: header{columns: map[column]int{fromColumn: 0, toColumn: 1}},
			notes: []string{"there is no header, so each row was read as an edge from a task to its reader"},
		}, nil
	}
	return nil, errUnknown
}
