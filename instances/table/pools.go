package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/input/poolsize"
)

// poolFields returns a field for each pool, which a column may be named as.
func (r *reader) poolFields() (fields []*field) {
	for _, pool := range r.Options.Pools {
		name, _ := normalize(pool.ID)
		fields = append(fields, newField(pool.ID, poolShare, name))
	}
	return fields
}

// hasPoolOfSizes looks for one with an id, or for any.
func (r *reader) hasPoolOfSizes(id string) bool {
	return slices.ContainsFunc(r.Options.Pools, func(p dag.Pool) bool { return p.Bytes && (id == "" || id == p.ID) })
}

// usesReader reads the columns pool and slots, and those that are named as a pool.
type usesReader struct {
	*reader
	named []*field // one for each pool
	mark  string
	kinds poolsize.Kinds
}

func (u usesReader) read(row row) (map[string]int, error) {
	uses, err := u.at(row, slotsColumn).readListed(u.text(row, poolColumn), u.text(row, slotsColumn))
	if err != nil {
		return nil, fmt.Errorf("the slots of %q: %w", u.cell(row, idColumn), err)
	}
	for _, f := range u.named {
		pool, cell := f.name, u.text(row, f)
		if cell == "" {
			continue
		}
		if _, listed := uses[pool]; listed {
			return nil, fmt.Errorf("%q has the pool %q twice: in the column pool, and in a column of that name", u.cell(row, idColumn), pool)
		}
		if uses == nil {
			uses = map[string]int{}
		}
		if uses[pool], err = u.at(row, f).amount(pool, cell, f); err != nil {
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

func (u usesReader) amount(pool, cell string, c *field) (int, error) {
	cell, err := u.plainNumbers(cell, u.mark)
	if err != nil {
		return 0, err
	}
	if _, _, err := parsePlain(cell); err == nil && u.units[c] != "" && sizeColumn.isUnit(u.units[c]) && (c != slotsColumn || u.hasPoolOfSizes("")) {
		cell += " " + u.units[c]
	}
	amount, err := poolsize.Parse(cell)
	if err != nil {
		return 0, err
	}
	return amount.Slots, u.kinds.Add(pool, amount)
}

// at returns the reader for one cell, which has that cell's decimal mark.
func (u usesReader) at(row row, c *field) usesReader {
	u.mark = row.markAt(u.columns[c], u.mark)
	return u
}
