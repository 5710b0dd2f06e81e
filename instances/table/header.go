package table

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ordo/ordo/internal/input/check"
)

// Columns settles what detection cannot: it says which heading stands for what.
type Columns []Column

// Column names a heading. Holds is such as "id" or "needs"; "ignore" passes the column over.
type Column struct{ Holds, Heading string }

// ParseColumns reads a text such as "id=Task,needs=Blocked".
func ParseColumns(text string) (columns Columns, _ error) {
	known := []string{string(ignored), string(loadColumn)}
	for c := range headings {
		known = append(known, string(c))
	}
	for pair := range strings.SplitSeq(text, ",") {
		holds, heading, _ := strings.Cut(pair, "=")
		if holds, heading = strings.ToLower(trim(holds)), trim(heading); heading == "" {
			return nil, fmt.Errorf("%q is not a pair such as id=Task", pair)
		}
		if !slices.Contains(known, holds) {
			return nil, check.Unknown("column", holds, slices.Sorted(slices.Values(known)))
		}
		columns = append(columns, Column{holds, heading})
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

// header says which cell may hold what. A heading can stand for several columns until the table's kind is known.
type header struct {
	columns   map[column]int
	units     map[column]string // from a heading such as "size (GB)"
	links     map[int]column    // every cell that holds needs or readers
	given     map[int]column
	known     int  // how many headings mean something
	canonical bool // the ids go by that very name
}

func (h header) has(columns ...column) bool {
	return slices.ContainsFunc(columns, func(c column) bool { _, present := h.columns[c]; return present })
}

// isEdgeList holds for both ends of an edge, unless each row is a task with needs of its own.
func (h header) isEdgeList() bool {
	if !h.has(fromColumn) || !h.has(toColumn) {
		return false
	}
	for i := range h.links {
		if h.has(idColumn) && i != h.columns[fromColumn] && i != h.columns[toColumn] {
			return false
		}
	}
	return true
}

// readHeader reports whether the cells name a column of ids or of files, or both ends of an edge.
func readHeader(cells []string, given Columns) (header, bool) {
	h := header{columns: map[column]int{}, units: map[column]string{}, links: map[int]column{}, given: map[int]column{}}
	for _, g := range given {
		wanted, _ := normalize(g.Heading)
		i := slices.Index(cells, g.Heading)
		if i < 0 {
			i = slices.IndexFunc(cells, func(cell string) bool { name, _ := normalize(cell); return name == wanted })
		}
		if i < 0 {
			return h, false
		}
		h.given[i] = column(g.Holds)
	}
	ranks := map[column]int{}
	for i, cell := range cells {
		name, stated := normalize(cell)
		_, known := h.given[i]
		for c := range maps.Keys(headings) {
			rank, unit, found := c.match(name)
			if holds, isGiven := h.given[i]; isGiven {
				if rank = -1; !found {
					unit = ""
				}
				found = holds == c
			}
			if !found {
				continue
			}
			if known = true; c == needsColumn || c == readersColumn {
				h.links[i] = c
			}
			if !h.has(c) || rank < ranks[c] {
				h.columns[c], h.units[c], ranks[c] = i, unit, rank
				if stated != "" {
					h.units[c] = stated
				}
			}
		}
		if known {
			h.known++
		}
	}
	h.canonical = h.has(idColumn) && ranks[idColumn] <= 0
	return h, h.has(idColumn) || h.isEdgeList() || h.has(fileColumn) && h.has(atColumn, scanTimeColumn, pointsColumn, durationColumn)
}

// use drops all columns but some, and returns the cells that are left over. It refuses a repeated or misspelt heading.
func (g *grid) use(columns ...column) (others []int, _ error) {
	maps.DeleteFunc(g.columns, func(c column, i int) bool {
		return !slices.Contains(columns, c) || c == labelColumn && i == g.columns[idColumn]
	})
	maps.DeleteFunc(g.links, func(_ int, c column) bool { return !slices.Contains(columns, c) })
	var lacking []string
	for _, c := range columns {
		if !g.has(c) && slices.Contains([]column{sizeColumn, durationColumn, needsColumn, deadlineColumn, setupColumn, perUnitColumn}, c) {
			lacking = append(lacking, string(c))
		}
	}
	for i, cell := range g.head.cells {
		if g.links[i] != "" || g.given[i] == ignored || slices.Contains(slices.Collect(maps.Values(g.columns)), i) {
			continue
		}
		if holds := g.given[i]; holds != "" {
			return nil, g.head.fault(fmt.Errorf("--columns takes %q for the %s, which this kind of table has no use for, or has twice", cell, holds))
		}
		name, _ := normalize(cell)
		for _, c := range columns {
			if first, _ := normalize(g.head.cell(g.columns[c])); g.has(c) && first == name {
				return nil, g.head.fault(fmt.Errorf("columns %d and %d both hold the %s", g.columns[c]+1, i+1, c))
			}
		}
		if hint := check.Hint(name, lacking); hint != "" {
			return nil, g.head.fault(fmt.Errorf("unknown column %q%s", cell, hint))
		}
		others = append(others, i)
	}
	return others, nil
}

func (g *grid) noteUnused(cells []int) {
	for _, i := range cells {
		g.notes = append(g.notes, fmt.Sprintf("column %d, %q, is not used", i+1, g.head.cells[i]))
	}
}
