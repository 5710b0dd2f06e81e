package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ordo/ordo/internal/input/check"
)

// Columns settles what detection cannot: it says which heading stands for what.
type Columns []Column

// Column names a heading, or a position from 1. Holds is such as "id", "needs" or,
// with a unit, "duration:min"; "ignore" passes the column over.
type Column struct{ Holds, Heading string }

// ParseColumns reads a text such as "id=Task,needs=Blocked,duration:min=3".
func ParseColumns(text string) (columns Columns, _ error) {
	for pair := range strings.SplitSeq(text, ",") {
		holds, heading, _ := strings.Cut(pair, "=")
		c := Column{strings.ToLower(trim(holds)), trim(heading)}
		switch f, unit := c.field(); {
		case c.Heading == "":
			return nil, fmt.Errorf("%q is not a pair such as id=Task", pair)
		case f == nil:
			return nil, check.Unknown("column", c.Holds, slices.Sorted(slices.Values(namesOf(knownFields))))
		case unit != "" && !f.isUnit(unit) && (f.measure != span || !slices.Contains([]string{"h:mm", "hh:mm", "m:ss", "mm:ss"}, unit)):
			return nil, fmt.Errorf("%q is not a unit of the %s; write such as duration:min, duration:h:mm or size:GB", unit, f.name)
		}
		columns = append(columns, c)
	}
	return columns, nil
}

func (columns Columns) String() string {
	var pairs []string
	for _, c := range columns {
		pairs = append(pairs, c.Holds+"="+c.Heading)
	}
	return strings.Join(pairs, ",")
}

// with returns the columns with some more, which replace those of the same headings.
func (columns Columns) with(more Columns) Columns {
	return append(slices.DeleteFunc(slices.Clone(columns), func(c Column) bool {
		return slices.ContainsFunc(more, func(other Column) bool { return other.Heading == c.Heading })
	}), more...)
}

func (c Column) field() (_ *field, unit string) {
	name, unit, _ := strings.Cut(c.Holds, ":")
	if i := slices.Index(namesOf(knownFields), name); i >= 0 {
		return knownFields[i], unit
	}
	return nil, ""
}

// position returns 0 for a heading, which may well be a year.
func (c Column) position() int {
	if n, err := strconv.Atoi(c.Heading); err == nil && n > 0 && n < 1000 {
		return n
	}
	return 0
}

// place returns the column's cell in a header, or -1.
func (c Column) place(cells []string) int {
	if n := c.position(); n > 0 && n <= len(cells) {
		return n - 1
	} else if i := slices.Index(cells, c.Heading); i >= 0 {
		return i
	}
	wanted, _ := normalize(c.Heading)
	return slices.IndexFunc(cells, func(cell string) bool { name, _ := normalize(cell); return name == wanted })
}

func namesOf(fields []*field) (names []string) {
	for _, f := range fields {
		names = append(names, f.name)
	}
	return names
}
