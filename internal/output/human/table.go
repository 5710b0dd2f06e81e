package human

import (
	"strings"

	"github.com/rivo/uniseg"
)

// Table is text in aligned columns.
type Table struct {
	right []bool
	rows  [][]string
}

// NewTable starts a table. A heading that begins with ">" aligns its column to the right.
func NewTable(headings ...string) *Table {
	t := &Table{right: make([]bool, len(headings)), rows: [][]string{make([]string, len(headings))}}
	for i, heading := range headings {
		t.rows[0][i], t.right[i] = strings.CutPrefix(heading, ">")
	}
	return t
}

// Add appends a row with one cell for each heading.
func (t *Table) Add(cells ...string) { t.rows = append(t.rows, cells) }

// Rows returns the headings, and then each row.
func (t *Table) Rows() [][]string { return t.rows }

// widestColumn keeps one very long name from padding every other row.
const widestColumn = 100

func (t *Table) String() string {
	widths := make([]int, len(t.right))
	for _, row := range t.rows {
		for i, cell := range row {
			widths[i] = min(max(widths[i], width(cell)), widestColumn)
		}
	}
	var text, line strings.Builder
	for _, row := range t.rows {
		line.Reset()
		for i, cell := range row {
			padding := strings.Repeat(" ", max(widths[i]-width(cell), 0))
			if t.right[i] {
				line.WriteString(padding + cell + "  ")
			} else {
				line.WriteString(cell + padding + "  ")
			}
		}
		text.WriteString(strings.TrimRight(line.String(), " ") + "\n")
	}
	return text.String()
}

func width(cell string) int {
	if strings.ContainsFunc(cell, func(r rune) bool { return r > '~' }) {
		return uniseg.StringWidth(cell)
	}
	return len(cell)
}

// Truncate cuts a text to so many columns of a terminal.
func Truncate(text string, columns int) string {
	for letters := uniseg.NewGraphemes(text); letters.Next(); {
		if columns -= letters.Width(); columns < 0 {
			end, _ := letters.Positions()
			return text[:end]
		}
	}
	return text
}

// Wrap breaks a paragraph at its spaces into lines of at most so many columns. A longer word has a line to itself.
func Wrap(text string, columns int) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && width(lines[last])+1+width(word) <= columns {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
