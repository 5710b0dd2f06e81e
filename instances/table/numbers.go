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
func (r *reader) decimalMark(columns []*field) string {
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
func (r *reader) text(row row, c *field) string {
	if cell := r.cell(row, c); !isNull(cell) {
		return cell
	}
	return ""
}

func isNumber(cell string) bool {
	_, _, err := parsePlain(strings.Replace(cell, ",", ".", 1))
	return err == nil
}

// isBare holds for a number to which a unit would make a difference.
func isBare(cell string) bool { return isNumber(cell) && strings.Trim(cell, "0.,") != "" }

func hasNoDigit(cell string) bool { return !strings.ContainsAny(cell, "0123456789") }

func isSpan(cell string) bool {
	_, _, err := human.ParseDuration(strings.Replace(cell, ",", ".", 1))
	return err == nil
}

func (g *grid) holdsSpans(cell int) bool {
	return g.anyCell(cell, isSpan) && !g.anyCell(cell, func(cell string) bool { return !isSpan(cell) })
}

// numbers reads some columns. An empty cell, and every cell of an absent column, is nil.
func (r *reader) numbers(columns ...*field) (map[*field][]*float64, error) {
	dates, err := r.findCalendar(columns)
	values, mark := map[*field][]*float64{}, r.decimalMark(columns)
	for _, c := range columns {
		if err == nil {
			values[c], err = r.readColumn(c, mark, dates)
		}
	}
	for _, c := range columns {
		bare := slices.IndexFunc(r.rows, func(row row) bool { return r.has(c) && r.units[c] == "" && isBare(r.cell(row, c)) })
		if stated := r.unitOf(c); bare >= 0 && *stated != "" {
			r.note("some %ss, as on line %d, have no unit; those were read as %s", c.name, r.rows[bare].line, *stated)
		}
	}
	return values, cmp.Or(err, r.checkBareTimes(columns))
}

// checkBareTimes refuses to take a bare time for seconds where a heading, here or in the amended table, has another unit.
func (r *reader) checkBareTimes(columns []*field) error {
	base := *cmp.Or(r.Amended, &Sheet{})
	var guess Columns
	var stated string
	for _, c := range columns {
		if each, _, _ := human.ParseDuration("1 " + r.units[c]); r.has(c) && c.isTime() && r.units[c] != "" && (each > 0 && each != 1 || strings.Contains(r.units[c], ":")) {
			r.statedTime, stated = fmt.Sprintf("%q", r.head.cell(r.columns[c])), r.units[c]
		}
	}
	for _, c := range columns {
		if i, present := r.columns[c]; present && c.isTime() && r.units[c] == "" && r.anyCell(i, isBare) {
			if r.bareTime = fmt.Sprintf("%q", r.head.cell(i)); !c.isUnit(stated) {
				stated = "min"
			}
			guess = append(guess, r.as(c.name+":"+stated, i))
		}
	}
	const elsewhere = " of the amended table"
	bare, withUnit := cmp.Or(r.bareTime, base.bareTime+elsewhere), cmp.Or(r.statedTime, base.statedTime+elsewhere)
	if bare == elsewhere || withUnit == elsewhere {
		return nil
	}
	return r.doubt(fmt.Errorf("the column %s has times with no unit, but %s is not in seconds; state the unit, as in the heading \"duration (min)\"", bare, withUnit), guess...)
}

func parsePlain(text string) (float64, bool, error) {
	number, hasUnit, err := human.ParseSize(text)
	if err != nil || hasUnit {
		return 0, false, fmt.Errorf("%q is not a number of 0 or more", text)
	}
	return number, false, nil
}

var twoFields = regexp.MustCompile(`^\d+:\d\d(\.\d+)?$`)

func (r *reader) parseCell(c *field, cell, mark string, dates *calendar) (value float64, hasUnit bool, err error) {
	if dates != nil && c.measure == moment && looksDated.MatchString(cell) {
		at, err := dates.parse(cell)
		return at.Sub(dates.origin).Seconds(), true, err
	}
	if cell, err = r.plainNumbers(cell, mark); err != nil {
		return 0, false, err
	}
	parse, stated := parsePlain, r.units[c]
	switch {
	case c == sizeColumn:
		parse = human.ParseSize
	case c.measure == moment:
		parse = func(text string) (float64, bool, error) { return unit.ParseMoment(text, r.Begin) }
	case c.isTime() && strings.Count(stated, ":") != 1 && twoFields.MatchString(cell):
		return 0, false, doubtError{fmt.Errorf("%q is not a duration by itself: it could be h:mm or m:ss", cell), Columns{r.as(c.name+":h:mm", r.columns[c])}}
	case c.isTime():
		cell = strings.Replace(strings.TrimSuffix(cell, "?"), "wk", "week", 1)                           // as MS Project writes estimates and weeks
		if parse = human.ParseDuration; strings.Count(stated, ":") == 1 && twoFields.MatchString(cell) { // the heading says which two
			cell = strings.Replace(cell, ":", stated[:1], 1) + stated[len(stated)-1:]
		}
	}
	if value, hasUnit, err = parse(cell); err == nil && !hasUnit && stated != "" {
		if value, hasUnit, err = parse(human.Exact(value) + " " + stated); err != nil && c.isTime() {
			err = fmt.Errorf("the heading's unit %q is unknown; name it in --columns, as in %s:days=%d", stated, c.name, r.columns[c]+1)
		}
	}
	return value, hasUnit, err
}

func (r *reader) readColumn(c *field, mark string, dates *calendar) ([]*float64, error) {
	values, withUnit := make([]*float64, len(r.rows)), false
	for i, row := range r.rows {
		cell := r.cell(row, c)
		if isMissing(cell) {
			continue
		}
		value, hasUnit, err := r.parseCell(c, cell, row.markAt(r.columns[c], mark), dates)
		if err != nil && c != durationColumn && c != atColumn && hasNoDigit(cell) && !slices.ContainsFunc(values, isFilled) {
			err = doubtError{err, Columns{r.as(ignored.name, r.columns[c])}} // words, such as High for a priority
		}
		if err != nil {
			return nil, row.fault(fmt.Errorf("the %s of %q: %w", c.name, cmp.Or(r.cell(row, idColumn), r.cell(row, fileColumn)), err))
		}
		values[i], withUnit = &value, withUnit || hasUnit
	}
	r.noteBlanks(c, values)
	if withUnit {
		r.adoptUnit(c)
	} else if c.measure == moment && areSerialDates(values) {
		r.note("the column %q looks like a spreadsheet's dates, which count days, but was read as plain times; format it as dates", r.head.cell(r.columns[c]))
	}
	return values, nil
}

func (r *reader) noteBlanks(c *field, values []*float64) {
	if blank := slices.Index(values, nil); blank >= 0 && r.Known == nil && r.Cron == nil && !r.has(fileColumn) && (c == sizeColumn || c == durationColumn) && slices.ContainsFunc(values, isFilled) {
		r.note("some %ss are empty, as on line %d; those were read as 1", c.name, r.rows[blank].line)
	}
}

func isFilled(v *float64) bool { return v != nil }

// areSerialDates holds for the years 2009 to 2064, with a time of day.
func areSerialDates(values []*float64) bool {
	return !slices.ContainsFunc(values, func(v *float64) bool { return v != nil && (*v < 40_000 || *v > 60_000) }) &&
		slices.ContainsFunc(values, func(v *float64) bool { return v != nil && *v != math.Trunc(*v) })
}

// unitOf returns where the sheet states the unit of a field; a plain number has none.
func (r *reader) unitOf(c *field) *string {
	switch {
	case c == sizeColumn:
		return &r.Units.Size
	case c.isTime():
		return &r.Units.Time
	}
	return new("")
}

func (r *reader) adoptUnit(c *field) {
	if *r.unitOf(c) = unit.Seconds; c == sizeColumn {
		r.Units.Size = unit.Bytes
	}
	endsIn := func(suffixes ...string) bool {
		return slices.ContainsFunc(r.rows, func(row row) bool {
			return slices.ContainsFunc(suffixes, func(suffix string) bool { return strings.HasSuffix(r.cell(row, c), suffix) })
		})
	}
	if c == sizeColumn && endsIn(" bytes") && endsIn(" kB", " MB", " GB", " TB") {
		r.note("the sizes look like those of pg_size_pretty, which counts in 1024s; kB, MB and GB were read as thousands")
	}
}
