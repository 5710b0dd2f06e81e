package table

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/ordo/ordo/internal/input/check"
)

// header says which cell holds what. A heading can stand for several fields until the table's kind is known.
type header struct {
	given      map[int]Column
	candidates map[*field][]candidate // the best first
	columns    map[*field]int
	units      map[*field]string // from a heading such as "size (GB)"
	links      map[int]*field    // every cell that holds needs or readers
	known      int               // how many headings mean something
}

// candidate is a cell whose heading suits a field. One that was given has a negative rank.
type candidate struct {
	cell, rank int
	name, unit string
}

func (h header) has(fields ...*field) bool {
	return slices.ContainsFunc(fields, func(f *field) bool { _, present := h.columns[f]; return present })
}

func (h header) isUsed(cell int) bool {
	return h.links[cell] != nil || slices.Contains(slices.Collect(maps.Values(h.columns)), cell)
}

// isEdgeList holds for both ends of an edge, unless each row is a task with needs of its own.
func (h header) isEdgeList() bool {
	for i := range h.links {
		if h.has(idColumn) && i != h.columns[fromColumn] && i != h.columns[toColumn] {
			return false
		}
	}
	return h.has(fromColumn) && h.has(toColumn)
}

// mapColumns is the one step from headings to fields. It takes the candidates that suit.
func mapColumns(cells []string, given map[int]Column, fields []*field, suits func(*field, candidate) bool) header {
	h := header{given: given, candidates: map[*field][]candidate{}, columns: map[*field]int{}, units: map[*field]string{}, links: map[int]*field{}}
	for i, cell := range cells {
		name, stated := normalize(cell)
		holds, givenUnit := given[i].field()
		isKnown := holds != nil
		for _, f := range fields {
			rank, unit, found := f.match(name)
			c := candidate{i, rank, name, cmp.Or(givenUnit, stated, unit)}
			if holds == f {
				c.rank = -1
			} else if holds != nil || !found || !suits(f, c) {
				continue
			}
			if h.candidates[f], isKnown = append(h.candidates[f], c), true; f.measure == taskLists {
				h.links[i] = f
			}
		}
		if isKnown {
			h.known++
		}
	}
	for f, found := range h.candidates {
		slices.SortStableFunc(found, func(a, b candidate) int { return a.rank - b.rank })
		h.columns[f], h.units[f] = found[0].cell, found[0].unit
	}
	return h
}

// readHeader reports whether the cells name a column of ids or of files, or both ends of an edge.
func readHeader(cells []string, given Columns) (header, bool) {
	places := map[int]Column{}
	for _, c := range given {
		if places[c.place(cells)] = c; c.place(cells) < 0 {
			return header{}, false
		}
	}
	h := mapColumns(cells, places, knownFields, func(f *field, _ candidate) bool { return f != loadColumn }) // many tasks go by that name
	return h, h.has(idColumn) || h.isEdgeList() || h.has(fileColumn) && h.has(atColumn, scanTimeColumn, pointsColumn, durationColumn)
}

// recast lets the column of one field stand for another, as if that had been given.
func (g *grid) recast(from, to *field) {
	if i, present := g.columns[from]; present {
		g.given[i] = Column{Holds: to.name + ":" + g.units[from]}
		g.columns[to] = i
		delete(g.columns, from)
	}
}

// use settles the header for the fields of one kind of table; of two with one heading, the earlier has it.
func (r *reader) use(fields ...*field) error {
	r.header = mapColumns(r.head.cells, r.given, fields, r.suits)
	var lacking []*field
	for k, f := range fields {
		found := r.candidates[f]
		switch {
		case found == nil && slices.Contains([]*field{sizeColumn, durationColumn, needsColumn, deadlineColumn, setupColumn, perUnitColumn}, f):
			lacking = append(lacking, f)
		case found == nil, f.measure == taskLists, f == outlineColumn:
		case slices.ContainsFunc(fields[:k], func(earlier *field) bool { return r.has(earlier) && r.columns[earlier] == found[0].cell }):
			delete(r.columns, f)
		case len(found) > 1 && r.areRivals(f, found[0], found[1]):
			return r.doubt(fmt.Errorf("columns %d and %d both hold the %s", found[0].cell+1, found[1].cell+1, f.name), r.as(ignored.name, found[1].cell))
		}
	}
	for i, cell := range r.head.cells {
		name, _ := normalize(cell)
		switch holds, _ := r.given[i].field(); {
		case r.isUsed(i) || holds == ignored:
		case holds != nil:
			return r.head.fault(fmt.Errorf("--columns takes %q for the %s, which this kind of table has no use for, or has twice", cell, holds.name))
		default:
			if err := r.refuseLookalike(i, name, lacking); err != nil {
				return err
			}
		}
	}
	return nil
}

// areRivals holds for two columns between which only a guess could choose. A field's own name beats any other.
func (r *reader) areRivals(f *field, best, next candidate) bool {
	if best.rank < 0 || best.name == next.name {
		return best.rank >= 0
	}
	return f.measure == poolShare || f.measure != words && best.rank > 1 && slices.Contains(f.headings, next.name) && next.name != "time" && next.name != "elapsedraw" &&
		slices.ContainsFunc(r.rows, func(row row) bool { return row.cell(best.cell) != row.cell(next.cell) })
}

// suits tells by the cells whether a heading with several meanings stands for a field.
func (r *reader) suits(f *field, c candidate) bool {
	switch {
	case f == durationColumn && c.name == "time":
		return !r.anyCell(c.cell, looksDated.MatchString)
	case f == durationColumn && c.name == "duration": // in Nextflow's trace it includes the wait in the queue
		return !slices.Contains(r.head.cells, "realtime") || !slices.Contains(r.head.cells, "native_id") || r.given[slices.Index(r.head.cells, "realtime")].Holds != ""
	case f == loadColumn:
		return slices.Contains([]string{"", "cores", "cpus"}, c.unit) &&
			(r.HasCapacity || r.anyCell(c.cell, isNumber) && !r.anyCell(c.cell, func(cell string) bool { return !isNumber(cell) }))
	case f == slotsColumn:
		return c.rank%2 == 0 || r.hasPoolOfSizes("") // slots_gb
	case f.measure == poolShare:
		return r.hasPoolOfSizes(f.name) || r.anyCell(c.cell, func(cell string) bool { return isNumber(cell) || looksNumeric.MatchString(cell) })
	}
	return true
}

// refuseLookalike refuses an unknown heading that may well mean a field which the table lacks.
func (r *reader) refuseLookalike(cell int, name string, lacking []*field) error {
	for _, f := range lacking {
		if hint := check.Hint(name, []string{f.name}); hint != "" && (f.measure == taskLists || !r.anyCell(cell, hasNoDigit)) {
			return r.doubt(fmt.Errorf("unknown column %q%s", r.head.cells[cell], hint), r.as(f.name, cell))
		}
	}
	if slices.Contains(lacking, durationColumn) && r.Known == nil && !r.has(sizeColumn, fileColumn) && r.holdsSpans(cell) && likenessToDuration(r.head.cells[cell]) > 0 {
		return r.doubt(errors.New("no known heading says which column holds the durations"), r.guessDuration()...)
	}
	return nil
}
