package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/input/poolsize"
)

// columnOf is the column that is named as a pool.
func columnOf(pool string) column { return column("pool " + pool) }

func columnsOf(pools []string) (columns []column) {
	for _, pool := range pools {
		columns = append(columns, columnOf(pool))
	}
	return columns
}

// freeCells returns the places of the headings that stand for none of some columns.
func (r *reader) freeCells(taken []column) (free []int) {
	for i := range r.head.cells {
		if r.given[i] == "" && !slices.ContainsFunc(taken, func(c column) bool { return r.has(c) && r.columns[c] == i || r.links[i] == c }) {
			free = append(free, i)
		}
	}
	return free
}

// findPools looks for columns that are named as a pool, and returns those pools.
func (r *reader) findPools(taken []column) (found []string, _ error) {
	if !slices.ContainsFunc(r.Options.Pools, func(p dag.Pool) bool { return p.Bytes }) {
		r.units[slotsColumn] = "" // "slots (GB)" then counts plain slots
	} else if !r.has(slotsColumn) {
		r.claim(slotsColumn, r.cellsNamed("slots", taken))
	}
	for _, pool := range r.Options.Pools {
		cells := r.cellsNamed(pool.ID, taken)
		if !pool.Bytes { // a column of words is about something else
			cells = slices.DeleteFunc(cells, func(c namedCell) bool { return !r.holdsNumbers(c.index) })
		}
		if len(cells) > 1 {
			return nil, r.head.fault(fmt.Errorf("columns %d and %d are both named as the pool %q; pass one over with --columns ignore=HEADING", cells[0].index+1, cells[1].index+1, pool.ID))
		}
		if c := columnOf(pool.ID); !r.has(c) && r.claim(c, cells) {
			found, taken = append(found, pool.ID), append(slices.Clip(taken), c)
		}
	}
	return found, nil
}

type namedCell struct {
	index int
	unit  string
}

// cellsNamed finds a name among the free headings, with or without a unit: memory, memory (GB), memory_gb.
func (r *reader) cellsNamed(name string, taken []column) (cells []namedCell) {
	name, _ = normalize(name)
	for _, i := range r.freeCells(taken) {
		heading, stated := normalize(r.head.cells[i])
		rest, begins := strings.CutPrefix(heading, name)
		if unit := strings.TrimPrefix(rest, "in"); begins && (rest == "" || len(unit) > 1 && sizeColumn.isUnit(unit)) {
			cells = append(cells, namedCell{i, cmp.Or(stated, unit)})
		}
	}
	return cells
}

func (r *reader) claim(c column, cells []namedCell) bool {
	if len(cells) > 0 {
		r.columns[c], r.units[c] = cells[0].index, cells[0].unit
	}
	return len(cells) > 0
}

func (r *reader) holdsNumbers(cell int) bool {
	return slices.ContainsFunc(r.rows, func(row row) bool {
		_, _, err := parsePlain(row.cell(cell))
		return err == nil || looksNumeric.MatchString(row.cell(cell))
	})
}

// usesReader reads the columns pool and slots, and those that are named as a pool.
type usesReader struct {
	*reader
	named []string // the pools that have a column
	mark  string
	kinds poolsize.Kinds
}

func (u usesReader) read(row row) (map[string]int, error) {
	uses, err := u.at(row, slotsColumn).readListed(u.text(row, poolColumn), u.text(row, slotsColumn))
	if err != nil {
		return nil, fmt.Errorf("the slots of %q: %w", u.cell(row, idColumn), err)
	}
	for _, pool := range u.named {
		cell := u.text(row, columnOf(pool))
		if cell == "" {
			continue
		}
		if _, listed := uses[pool]; listed {
			return nil, fmt.Errorf("%q has the pool %q twice: in the column pool, and in a column of that name", u.cell(row, idColumn), pool)
		}
		if uses == nil {
			uses = map[string]int{}
		}
		if uses[pool], err = u.at(row, columnOf(pool)).amount(pool, cell, columnOf(pool)); err != nil {
			return nil, fmt.Errorf("the %s of %q: %w", pool, u.cell(row, idColumn), err)
		}
	}
	return uses, nil
}

// readListed reads pools such as "a|b", with slots such as "2", "2|1" or "2|7.2 GB".
func (u usesReader) readListed(pools, slots string) (map[string]int, error) {
	if pools == "" && slots == "" {
		return nil, nil
	}
	names, amounts := strings.Split(cmp.Or(pools, dag.UnnamedPool), "|"), strings.Split(slots, "|")
	if len(amounts) != 1 && len(amounts) != len(names) {
		return nil, fmt.Errorf("there are %d numbers for %d pools", len(amounts), len(names))
	}
	uses := map[string]int{}
	for i, name := range names {
		var err error
		amount, name := 1, trim(name)
		if slots == "" {
			err = u.kinds.Add(name, poolsize.Amount{Slots: amount})
		} else {
			amount, err = u.amount(name, trim(amounts[i%len(amounts)]), slotsColumn)
		}
		if err != nil {
			return nil, err
		}
		uses[name] += amount
	}
	return uses, nil
}

func (u usesReader) amount(pool, cell string, c column) (int, error) {
	cell, err := u.plainNumbers(cell, u.mark)
	if err != nil {
		return 0, err
	}
	if _, _, err := parsePlain(cell); err == nil && u.units[c] != "" && sizeColumn.isUnit(u.units[c]) {
		cell += " " + u.units[c]
	}
	amount, err := poolsize.Parse(cell)
	if err != nil {
		return 0, err
	}
	return amount.Slots, u.kinds.Add(pool, amount)
}

// at returns the reader for one cell, which has that cell's decimal mark.
func (u usesReader) at(row row, c column) usesReader {
	u.mark = row.markAt(u.columns[c], u.mark)
	return u
}
