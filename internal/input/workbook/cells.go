package workbook

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/ordo/ordo/internal/input/check"
)

// Row is a row that holds something.
type Row struct {
	Line  int
	Cells []string
	// IsNumber marks the cells that are stored as numbers. Their decimal mark is a point, whatever that of the text is.
	IsNumber []bool
}

// Rows returns what a sheet shows. With an error it also returns the rows that could
// be read, from which a caller can tell whether the sheet matters.
func (b *Book) Rows(sheet Sheet) ([]Row, error) {
	type mergeCell struct {
		Range string `xml:"ref,attr"`
	}
	r := sheetReader{Book: b}
	broken := b.walk(sheet.part, visitors{"row": each(r.addRow), "mergeCell": each(func(m mergeCell) error { return r.addMerge(m.Range) })})
	rows, err := r.layOut()
	if broken != nil {
		err = fmt.Errorf("the workbook is damaged: %w", broken)
	}
	return rows, cmp.Or(err, r.unknown)
}

type storedRow struct {
	Line  int          `xml:"r,attr"`
	Cells []storedCell `xml:"c"`
}

type storedCell struct {
	Name    string    `xml:"r,attr"`
	Type    string    `xml:"t,attr"`
	Style   uint      `xml:"s,attr"`
	Formula *string   `xml:"f"`
	Value   *string   `xml:"v"`
	Inline  *richText `xml:"is"`
}

type richText struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

func (t richText) String() string { return unescape(t.Plain + strings.Join(t.Runs, "")) }

var escape = regexp.MustCompile(`_x[[:xdigit:]]{4}_`)

func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escape.ReplaceAllStringFunc(text, func(code string) string {
		character, _ := strconv.ParseUint(code[2:6], 16, 16)
		return string(rune(character))
	})
}

type sheetReader struct {
	*Book
	sparseSheet
	line    int   // of the last row; one with no number follows it
	unknown error // for the first formula with no value
}

func (r *sheetReader) addRow(stored storedRow) error {
	r.line = cmp.Or(stored.Line, r.line+1)
	row, column := sparseRow{line: r.line}, 0
	for _, c := range stored.Cells {
		if column++; c.Name != "" {
			at, err := parsePlace(c.Name)
			if column = at.column; err != nil {
				return err
			}
		}
		if r.unknown == nil && r.lacksValue(c) {
			r.unknown = check.AtLine("", r.line, fmt.Errorf("the formula in %s has no stored value; open the workbook in a spreadsheet program, recalculate it and save it", cmp.Or(c.Name, "this row")))
		}
		text, isNumber, err := r.show(c)
		if err != nil {
			return fmt.Errorf("cell %s: %w", c.Name, err)
		}
		if strings.TrimSpace(text) != "" {
			row.cells = append(row.cells, cell{column, text, isNumber})
		}
	}
	if row.cells != nil {
		r.rows = append(r.rows, row)
	}
	return nil
}

// lacksValue also holds for the 0 that libraries store in place of a result.
func (b *Book) lacksValue(c storedCell) bool {
	return c.Formula != nil && c.Inline == nil && (c.Value == nil || *c.Value == "" && c.Type != "str" || *c.Value == "0" && c.Type != "s" && b.uncalculated)
}

func (b *Book) show(c storedCell) (text string, isNumber bool, _ error) {
	value := check.Or(c.Value, "")
	switch {
	case c.Inline != nil:
		return c.Inline.String(), false, nil
	case value == "":
		return "", false, nil
	case c.Type == "s":
		i, err := strconv.Atoi(strings.TrimSpace(value))
		if err != nil || i < 0 || i >= len(b.texts) {
			return "", false, errors.New("its text is missing")
		}
		return b.texts[i], false, nil
	case c.Type != "" && c.Type != "n":
		return unescape(value), false, nil
	}
	var f format
	if c.Style < uint(len(b.formats)) {
		f = b.formats[c.Style]
	}
	return f.show(value, b.from1904), true, nil
}

// place counts from 1.
type place struct{ line, column int }

func parsePlace(name string) (at place, err error) {
	digits := strings.TrimLeft(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	letters := name[:len(name)-len(digits)]
	if at.line, err = strconv.Atoi(digits); err != nil || letters == "" || len(letters) > len("XFD") {
		return at, fmt.Errorf("%q is not the name of a cell", name)
	}
	for _, letter := range letters {
		at.column = 26*at.column + int(letter-'A') + 1
	}
	return at, nil
}
