// Package cronline reads and writes the five time fields of a crontab's line, by the rules of Vixie cron.
package cronline

import (
	"fmt"
	"iter"
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// Values is a set of minutes, hours, days or months.
type Values uint64

// All yields the values, rising.
func (v Values) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := v; rest != 0 && yield(rest.First()); {
			rest &= rest - 1
		}
	}
}

// Len returns how many there are.
func (v Values) Len() int { return bits.OnesCount64(uint64(v)) }

// First returns the lowest.
func (v Values) First() int { return bits.TrailingZeros64(uint64(v)) }

// Turned adds an amount to each value, round a dial of some size.
func (v Values) Turned(amount, dial int) Values {
	return (v<<amount | v>>(dial-amount)) & (1<<dial - 1)
}

// Period returns the least turn, above 0, that gives the same values.
func (v Values) Period(dial int) int {
	period := 1
	for period < dial && v.Turned(period, dial) != v {
		period++
	}
	return period
}

// IsEven reports whether there are several values, evenly spaced round a dial.
func (v Values) IsEven(dial int) bool { return v.Len() > 1 && v.Period(dial)*v.Len() == dial }

// Line is a schedule.
type Line struct {
	Minutes, Hours Values
	// Weekdays holds those on which it can run, from 0 for Sunday. Days of the month can fall on any.
	Weekdays Values

	text   string
	fields [5]string
	values [5]Values
}

type field struct {
	name      string
	low, high int
	names     []string // from low on
}

var fields = [5]field{
	{name: "minute", high: 59}, {name: "hour", high: 23}, {name: "day of the month", low: 1, high: 31},
	{name: "month", low: 1, high: 12, names: strings.Fields("january february march april may june july august september october november december")},
	{name: "day of the week", high: 7, names: strings.Fields("sunday monday tuesday wednesday thursday friday saturday")},
}

var macros = map[string]string{
	"@hourly": "0 * * * *", "@daily": "0 0 * * *", "@midnight": "0 0 * * *", "@weekly": "0 0 * * 0", "@monthly": "0 0 1 * *", "@yearly": "0 0 1 1 *", "@annually": "0 0 1 1 *",
}

// Parse reads five fields, or a macro that stands for them.
func Parse(text string) (l Line, err error) {
	l.text = strings.TrimSpace(text)
	words := strings.Fields(text)
	if expanded, isMacro := macros[l.text]; isMacro {
		words = strings.Fields(expanded)
	}
	if len(words) != len(fields) {
		return l, fmt.Errorf("%q is not five fields, such as \"*/15 * * * *\", nor a macro such as @hourly", text)
	}
	for i, f := range fields {
		if l.fields[i] = words[i]; i == 2 && words[i] == "$" { // pg_cron's last day of the month
			continue
		}
		if l.values[i], err = f.parse(words[i]); err != nil {
			return l, fmt.Errorf("in %q, the %s %w", text, f.name, err)
		}
	}
	const week = 1<<7 - 1
	l.values[4] = l.values[4]&week | l.values[4]>>7 // 7 is Sunday too
	l.Minutes, l.Hours, l.Weekdays = l.values[0], l.values[1], l.values[4]
	if l.eitherDay() {
		l.Weekdays = week
	}
	return l, nil
}

// eitherDay reports whether it is enough for one of the two fields of days to fit, as it is where neither begins with a star.
func (l Line) eitherDay() bool { return l.fields[2][0] != '*' && l.fields[4][0] != '*' }

func (f field) parse(text string) (values Values, err error) {
	for item := range strings.SplitSeq(text, ",") {
		span, stride, stepped := strings.Cut(item, "/")
		from, to, ranged := strings.Cut(span, "-")
		low, high, step := f.low, f.high, 1
		if span != "*" {
			if low, err = f.value(from); err == nil && ranged {
				high, err = f.value(to)
			} else if high = low; err == nil && stepped { // some crons refuse it, some drop the step, and some go on to the end
				err = fmt.Errorf("has a step after the single value %q; write %[1]s-%d/%s", span, f.high, stride)
			}
		}
		if f.high == 7 && high == 0 && low > 0 { // as in fri-sun
			high = 7
		}
		if err == nil && stepped {
			if step, err = strconv.Atoi(stride); err != nil || step < 1 || stride[0] == '+' {
				err = fmt.Errorf("has the step %q, which is no whole number above 0", stride)
			}
		}
		if err == nil && low > high {
			err = fmt.Errorf("has the range %q, which runs backwards; write it as two", span)
		}
		if err != nil {
			return 0, err
		}
		for value := low; value <= high; value += min(step, f.high+1) {
			values |= 1 << value
		}
	}
	return values, nil
}

func (f field) value(text string) (int, error) {
	const abbreviated = 3
	if i := slices.IndexFunc(f.names, func(name string) bool {
		return len(text) >= abbreviated && strings.HasPrefix(name, strings.ToLower(text))
	}); i >= 0 {
		return f.low + i, nil
	}
	value, err := strconv.ParseUint(text, 10, 8)
	if err != nil || int(value) < f.low || int(value) > f.high {
		return 0, fmt.Errorf("%q is not from %d to %d", text, f.low, f.high)
	}
	return int(value), nil
}

// SameDays reports whether two lines differ at most in their minutes and hours.
func (l Line) SameDays(other Line) bool {
	return slices.Equal(l.values[2:], other.values[2:]) && l.eitherDay() == other.eitherDay()
}

// String returns the line as it was given.
func (l Line) String() string { return l.text }

// Fields returns the five fields as they are written, or as a macro stands for them.
func (l Line) Fields() [5]string { return l.fields }

// Turned returns the line with its minutes and hours turned. A field that stays keeps its text.
func (l Line) Turned(minutes, hours int) Line {
	turned := l
	for i, amount := range []int{minutes, hours} {
		dial := fields[i].high + 1
		if turned.values[i] = l.values[i].Turned(amount, dial); turned.values[i] != l.values[i] {
			turned.fields[i] = format(turned.values[i], dial)
			turned.text = strings.Join(turned.fields[:], " ")
		}
	}
	turned.Minutes, turned.Hours = turned.values[0], turned.values[1]
	return turned
}

// format uses only the forms that every cron knows.
func format(v Values, dial int) string {
	if v.IsEven(dial) && v.Len() > 2 {
		return fmt.Sprintf("%d-%d/%d", v.First(), dial-1, v.Period(dial))
	}
	var items []string
	for v != 0 {
		first := v.First()
		length := (^(v >> first)).First()
		if v &^= 1<<(first+length) - 1; length == 1 {
			items = append(items, strconv.Itoa(first))
		} else {
			items = append(items, fmt.Sprintf("%d-%d", first, first+length-1))
		}
	}
	return strings.Join(items, ",")
}
