package table

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/ordo/ordo/internal/output/human"
	"github.com/ordo/ordo/internal/output/unit"
)

var (
	looksNumeric = regexp.MustCompile(`^[\d.,]+(\s*\pL{1,3})?$`)
	digits       = regexp.MustCompile(`\d[\d.,]*\d|[.,]\d+`)
	spacedGroups = regexp.MustCompile(`(\d)[ '’\x{a0}\x{202f}\x{2009}](\d{3}\b)`)
	// grouped matches, for each mark, a number that it divides into thousands.
	grouped = map[string]*regexp.Regexp{
		",": regexp.MustCompile(`^[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d+)?$`),
		".": regexp.MustCompile(`^[1-9]\d{0,2}(\.\d{3})+(,\d+)?$`),
	}
	otherMark = map[string]string{",": ".", ".": ","}
)

// decimalMarkOf returns the decimal mark that a number's own form proves, or "".
func decimalMarkOf(number string) string {
	last := strings.LastIndexAny(number, ".,")
	if last < 0 {
		return ""
	}
	switch mark := number[last : last+1]; {
	case !grouped[mark].MatchString(number):
		return mark
	case strings.Count(number, mark) > 1:
		return otherMark[mark]
	}
	return "" // such as 1.234
}

// decimalMark returns the mark that the file's numbers prove, or "" if they
// prove none or both.
func (r *reader) decimalMark(columns []column) string {
	proved := map[string]bool{}
	for _, row := range r.rows {
		for _, c := range columns {
			if cell := r.cell(row, c); strings.ContainsAny(cell, ".,") && !looksDated.MatchString(cell) && !row.storesNumber(r.columns[c]) {
				proved[decimalMarkOf(digits.FindString(cell))] = true
			}
		}
	}
	for mark, other := range otherMark {
		if proved[mark] && !proved[other] {
			return mark
		}
	}
	return ""
}

// plainNumbers rewrites a cell's numbers with a decimal point and no grouping.
func (r *reader) plainNumbers(cell, fileMark string) (_ string, err error) {
	for before := ""; before != cell && strings.ContainsFunc(cell, func(r rune) bool { return r == ' ' || r == '\'' || r > '~' }); {
		before, cell = cell, spacedGroups.ReplaceAllString(cell, "$1$2")
	}
	if !strings.ContainsAny(cell, ".,") || strings.Contains(cell, ":") && !strings.Contains(cell, ",") { // a clock has no thousands
		return cell, nil
	}
	usual := "."
	if r.separator == ';' {
		usual = ","
	}
	return digits.ReplaceAllStringFunc(cell, func(number string) string {
		mark := cmp.Or(decimalMarkOf(number), fileMark)
		if mark == "" {
			if mark = usual; strings.Contains(number, otherMark[usual]) {
				err = fmt.Errorf("%q could have decimals or a thousands separator; write it without the separator, or with a fourth decimal", number)
			}
		}
		if grouped[otherMark[mark]].MatchString(number) {
			number = strings.ReplaceAll(number, otherMark[mark], "")
		}
		return strings.Replace(number, mark, ".", 1)
	}), err
}

// text returns a cell, or "" if that says nothing.
func (r *reader) text(row row, c column) string {
	if cell := r.cell(row, c); !isNull(cell) {
		return cell
	}
	return ""
}

func (c column) isMoment() bool { return c == releaseColumn || c == deadlineColumn || c == atColumn }

// numbers reads some columns. An empty cell, and every cell of an absent column, is nil.
func (r *reader) numbers(columns ...column) (map[column][]*float64, error) {
	dates, err := r.findCalendar(columns)
	values, mark := map[column][]*float64{}, r.decimalMark(columns)
	for _, c := range columns {
		if err == nil {
			values[c], err = r.readColumn(c, mark, dates)
		}
	}
	return values, err
}

func parsePlain(text string) (float64, bool, error) {
	number, hasUnit, err := human.ParseSize(text)
	if err != nil || hasUnit {
		return 0, false, fmt.Errorf("%q is not a number of 0 or more", text)
	}
	return number, false, nil
}

var twoFields = regexp.MustCompile(`^\d+:\d\d(\.\d+)?$`)

func (r *reader) parseCell(c column, cell, mark string, dates *calendar) (value float64, hasUnit bool, err error) {
	if dates != nil && c.isMoment() && looksDated.MatchString(cell) {
		moment, err := dates.parse(cell)
		return moment.Sub(dates.origin).Seconds(), true, err
	}
	if cell, err = r.plainNumbers(cell, mark); err != nil {
		return 0, false, err
	}
	parse, stated := parsePlain, r.units[c]
	switch {
	case c == sizeColumn:
		parse = human.ParseSize
	case c.isMoment():
		parse = func(text string) (float64, bool, error) { return unit.ParseMoment(text, r.Begin) }
	case c.isTime():
		if parse = human.ParseDuration; strings.Count(stated, ":") == 1 && twoFields.MatchString(cell) { // the heading says which two
			cell = strings.Replace(cell, ":", stated[:1], 1) + stated[len(stated)-1:]
		}
	}
	if value, hasUnit, err = parse(cell); err == nil && !hasUnit && stated != "" {
		return parse(cell + " " + stated)
	}
	return value, hasUnit, err
}

func (r *reader) readColumn(c column, mark string, dates *calendar) ([]*float64, error) {
	values, withUnit, firstBare := make([]*float64, len(r.rows)), false, 0
	for i, row := range r.rows {
		cell := r.text(row, c)
		if cell == "" {
			continue
		}
		value, hasUnit, err := r.parseCell(c, cell, row.markAt(r.columns[c], mark), dates)
		if err != nil {
			return nil, row.fault(fmt.Errorf("the %s of %q: %w", c, cmp.Or(r.cell(row, idColumn), r.cell(row, fileColumn)), err))
		}
		if values[i], withUnit = &value, withUnit || hasUnit; !hasUnit && value != 0 && firstBare == 0 {
			firstBare = row.line
		}
	}
	isFilled := func(v *float64) bool { return v != nil }
	if blank := slices.Index(values, nil); blank >= 0 && r.Known == nil && r.Cron == nil && !r.has(fileColumn) && (c == sizeColumn || c == durationColumn) && slices.ContainsFunc(values, isFilled) {
		r.Notes = append(r.Notes, fmt.Sprintf("some %ss are empty, as on line %d; those were read as 1", c, r.rows[blank].line))
	}
	if withUnit {
		r.adoptUnit(c, firstBare)
	} else if c.isMoment() && firstBare > 0 && areSerialDates(values) {
		r.Notes = append(r.Notes, fmt.Sprintf("the column %q looks like a spreadsheet's dates, which count days, but was read as plain times; format it as dates", r.head.cell(r.columns[c])))
	}
	return values, nil
}

// areSerialDates holds for the years 2009 to 2064, with a time of day.
func areSerialDates(values []*float64) bool {
	return !slices.ContainsFunc(values, func(v *float64) bool { return v != nil && (*v < 40_000 || *v > 60_000) }) &&
		slices.ContainsFunc(values, func(v *float64) bool { return v != nil && *v != math.Trunc(*v) })
}

func (r *reader) adoptUnit(c column, firstBare int) {
	base, stated := unit.Seconds, &r.Units.Time
	if c == sizeColumn {
		base, stated = unit.Bytes, &r.Units.Size
	}
	if *stated = base; firstBare > 0 {
		r.Notes = append(r.Notes, fmt.Sprintf("some %ss have a unit and some, as on line %d, have none; those were read as %s", c, firstBare, base))
	}
	endsIn := func(suffixes ...string) bool {
		return slices.ContainsFunc(r.rows, func(row row) bool {
			return slices.ContainsFunc(suffixes, func(suffix string) bool { return strings.HasSuffix(r.cell(row, c), suffix) })
		})
	}
	if c == sizeColumn && endsIn(" bytes") && endsIn(" kB", " MB", " GB", " TB") {
		r.Notes = append(r.Notes, "the sizes look like those of pg_size_pretty, which counts in 1024s; kB, MB and GB were read as thousands")
	}
}
