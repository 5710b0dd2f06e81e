package table

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/input/workbook"
	"github.com/ordo/ordo/internal/output/human"
)

// IsWorkbook reports whether content begins as an .xlsx file does.
func IsWorkbook(content []byte) bool { return workbook.Is(content) }

// inCells stands for a separator in a workbook.
const inCells = '▦'

// parseWorkbook returns the one sheet that holds a table, and another if that holds scan times.
func parseWorkbook(content []byte, source string, settings Settings) (main, files *grid, _ error) {
	book, err := workbook.Open(content)
	if err != nil {
		return nil, nil, check.AtLine(source, 0, err)
	}
	if names := book.Names(); settings.Sheet != "" && !slices.Contains(names, settings.Sheet) {
		return nil, nil, check.AtLine(source, 0, check.Unknown("sheet", settings.Sheet, names))
	}
	var tables []*grid
	var unknown *grid // the first sheet that shows rows with no known header
	for _, sheet := range book.Sheets {
		name := sheet.Name
		g := &grid{source: source + "[" + name + "]", sheet: name, separator: inCells}
		rows, err := sheetRows(book, sheet)
		if !g.findHeader(rows, settings.Columns) {
			g.findHeader(rows, nil)
		}
		chosen := settings.choose(sheet, g)
		switch {
		case g.has(scanTimeColumn) && !g.has(atColumn, deadlineColumn) && name != settings.Sheet:
			files = g
		case chosen && g.columns == nil:
			return g, nil, g.locate(cmp.Or(err, g.refuseUnknown(rows)))
		case chosen:
			tables = append(tables, g)
		default:
			if unknown == nil && !sheet.Hidden && len(rows) > 1 {
				unknown, g.rows = g, rows
			}
			continue
		}
		if err := g.locate(cmp.Or(err, g.take(rows))); err != nil {
			return g, nil, err
		}
	}
	if main, err = onlyPlan(tables); err != nil {
		return nil, nil, check.AtLine(source, 0, err)
	}
	return pickMain(main, files, cmp.Or(unknown, &grid{source: source}))
}

// onlyPlan passes over the sheets that only list names, such as a project's resources.
func onlyPlan(tables []*grid) (main *grid, _ error) {
	isList := func(g *grid) bool {
		return len(g.links) == 0 && !g.isEdgeList() && !g.has(sizeColumn, durationColumn, deadlineColumn, periodColumn, scheduleColumn, fileColumn)
	}
	if plans := slices.DeleteFunc(slices.Clone(tables), isList); len(plans) == 1 && len(tables) > 1 {
		plans[0].note("of the sheets, only %s holds a plan", human.Name(plans[0].sheet))
		return plans[0], nil
	}
	var names []string
	for _, g := range tables {
		main, names = g, append(names, g.sheet)
	}
	if len(names) > 1 {
		return nil, fmt.Errorf("the sheets %s each hold a table; pick one with --sheet", human.Names(names))
	}
	return main, nil
}

func (s Settings) choose(sheet workbook.Sheet, g *grid) bool {
	return sheet.Name == s.Sheet || s.Sheet == "" && !sheet.Hidden && g.columns != nil && (len(s.Columns) == 0 || len(g.given) > 0)
}

// pickMain falls back on the table of files, and then refuses the sheet that has no known header.
func pickMain(main, files, unknown *grid) (_, _ *grid, _ error) {
	switch {
	case main == nil && files == nil:
		return unknown, nil, unknown.locate(unknown.refuseUnknown(unknown.rows))
	case main == nil:
		return files, nil, nil
	}
	return main, files, nil
}

func sheetRows(book *workbook.Book, sheet workbook.Sheet) (rows []row, _ error) {
	shown, err := book.Rows(sheet)
	for _, r := range shown {
		before := len(rows)
		if rows = appendRow(rows, r.Line, r.Cells); len(rows) > before {
			rows[before].isNumber = r.IsNumber
		}
	}
	return rows, err
}

// storesNumber reports whether a workbook holds a cell as a number, not as text.
func (r row) storesNumber(i int) bool { return i < len(r.isNumber) && r.isNumber[i] }

// markAt returns a cell's decimal mark, given that of the file's text.
func (r row) markAt(i int, ofText string) string {
	if r.storesNumber(i) {
		return "."
	}
	return ofText
}
