package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ordo/ordo/internal/output/unit"
)

var (
	looksDated  = regexp.MustCompile(`^(\d{1,4}[-/.]\d\d?[-/.]\d{2,4}(\D|$)|(\pL{3,},? )?(\d\d?[- ]\pL{3,}[- ,]+|\pL{3,} \d\d?,? )\d{4})`)
	slashedDate = regexp.MustCompile(`^(\d\d?)[-/](\d\d?)[-/](\d{4}|\d\d)\b`)
)

// calendar reads the timestamps of one table.
type calendar struct {
	layouts []string // the one that last fitted stands first
	origin  time.Time
}

func newCalendar(dayFirst bool) *calendar {
	dates := []string{"2006-1-2", "2006/1/2", "2006.1.2", "2.1.2006", "2.1.06", "2 Jan 2006", "2-Jan-2006", "2 January 2006", "Jan 2, 2006", "Jan 2 2006", "January 2, 2006", "Mon, 2 Jan 2006"}
	for _, date := range []string{"1/2/2006", "1-2-2006", "1/2/06"} {
		if dayFirst {
			date = "2" + date[1:2] + "1" + date[3:]
		}
		dates = append(dates, date)
	}
	c := &calendar{}
	for _, date := range dates {
		for _, clock := range []string{" 15:04:05", "T15:04:05", " 15:04", "T15:04", " 3:04:05 PM", " 3:04 PM", ", 15:04:05", ", 3:04:05 PM", ""} {
			for _, zone := range []string{"", "Z07:00", "Z07", "Z0700", " Z07:00", " Z0700", " UTC", " GMT"} {
				c.layouts = append(c.layouts, date+clock+zone)
			}
		}
	}
	return c
}

func (c *calendar) parse(cell string) (time.Time, error) {
	for i, layout := range c.layouts {
		if at, err := time.Parse(layout, strings.ToUpper(cell)); err == nil {
			c.layouts[0], c.layouts[i] = layout, c.layouts[0]
			return at, nil
		}
	}
	return time.Time{}, fmt.Errorf("%q is not a timestamp such as 2024-03-04 10:00:00", cell)
}

// findCalendar sets time 0 for the timestamps in some columns: the last time that the clock shows the beginning, up to
// the earliest. Arrivals need no beginning, and count from the first. It returns nil if there are no timestamps.
func (r *reader) findCalendar(columns []*field) (*calendar, error) {
	var stamps []row
	for _, row := range r.rows {
		for _, c := range columns {
			if cell := r.cell(row, c); c.measure == moment && len(cell) > len("1/2/3") && looksDated.MatchString(cell) {
				row.cells = []string{cell}
				stamps = append(stamps, row)
			}
		}
	}
	if stamps == nil {
		r.beginAtFirstArrival()
		return nil, nil
	}
	dayFirst, err := isDayFirst(stamps)
	if err != nil {
		return nil, err
	}
	c := newCalendar(dayFirst)
	for i, stamp := range stamps {
		at, err := c.parse(stamp.cells[0])
		if err != nil {
			return nil, stamp.fault(err)
		}
		if i == 0 || at.Before(c.origin) {
			c.origin = at
		}
	}
	hour, minute, second := c.origin.Clock()
	if begin, known := unit.TimeOfDay(r.Begin); known {
		const day = 24 * 3600
		c.origin = c.origin.Add(-time.Duration((3600*hour+60*minute+second-int(begin)+day)%day) * time.Second)
	} else if !r.has(atColumn) {
		return nil, stamps[0].fault(fmt.Errorf("%q is a timestamp; say when the run begins, as in --begin 22:00", stamps[0].cells[0]))
	}
	c.origin = c.origin.Truncate(time.Second)
	r.Units.Begin = c.origin.Format(time.TimeOnly)
	r.note("time 0 is %s", c.origin.Format(time.DateTime))
	return c, nil
}

// beginAtFirstArrival sets time 0 for times of day, unless their order leaves open on which side of midnight they are.
func (r *reader) beginAtFirstArrival() {
	var times []float64
	for _, row := range r.rows {
		if at, isClock := unit.TimeOfDay(r.cell(row, atColumn)); isClock && !isSpan(r.cell(row, atColumn)) {
			times = append(times, at)
		}
	}
	if r.Begin == "" && times != nil && len(times) == len(r.rows) && (slices.IsSorted(times) || slices.Max(times)-slices.Min(times) < 12*3600) {
		r.Begin = r.cell(r.rows[slices.Index(times, slices.Min(times))], atColumn)
		r.Units.Begin = r.Begin
		r.note("time 0 is %s", r.Begin)
	}
}

// isDayFirst settles dates such as 3/4/2024 by one that can be read only one way. On a single day it does not matter.
func isDayFirst(stamps []row) (bool, error) {
	dates := map[string]bool{}
	for _, stamp := range stamps {
		if parts := slashedDate.FindStringSubmatch(stamp.cells[0]); parts != nil {
			first, _ := strconv.Atoi(parts[1])
			if second, _ := strconv.Atoi(parts[2]); max(first, second) > 12 {
				return first > 12, nil
			}
			dates[parts[0]] = true
		}
	}
	if len(dates) > 1 {
		return false, stamps[0].fault(errors.New("the dates could have the day or the month first; write them as 2024-03-04"))
	}
	return false, nil
}
