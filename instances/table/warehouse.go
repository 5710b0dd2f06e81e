package table

import (
	"cmp"
	"errors"
	"math"

	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/warehouse"
)

func (r *reader) readWarehouse() error {
	numbers := []*field{periodColumn, offsetColumn, setupColumn, perUnitColumn, priorityColumn, behindColumn, disorderColumn}
	errOfHeader := r.use(append([]*field{idColumn, needsColumn, readersColumn}, numbers...)...)
	errOfTotal := r.dropTotal(setupColumn, periodColumn)
	values, errOfCells := r.numbers(numbers...)
	horizon, err := r.setting("horizon", r.Settings.Horizon)
	if err := cmp.Or(errOfHeader, errOfTotal, errOfCells, err); err != nil {
		return err
	}
	if math.IsNaN(horizon) {
		return errors.New("this is a table of a warehouse, which also needs the time up to which staleness counts: give --horizon, such as 8h, and --tracks if there are several")
	}
	r.Warehouse = &warehouse.Spec{Horizon: horizon, Tables: make([]warehouse.Table, len(r.rows))}
	if r.Settings.Tracks > 0 {
		r.Warehouse.Tracks = &r.Settings.Tracks
	}
	tables := r.Warehouse.Tables
	for i, row := range r.rows {
		value := func(c *field) float64 { return check.Or(values[c][i], 0) }
		tables[i] = warehouse.Table{
			ID: r.cell(row, idColumn), Period: value(periodColumn), Offset: value(offsetColumn), Setup: value(setupColumn), PerUnit: value(perUnitColumn),
			Priority: values[priorityColumn][i], Behind: value(behindColumn), Disorder: value(disorderColumn),
		}
		r.ids[tables[i].ID], r.Lines = i, append(r.Lines, row.line)
	}
	return r.eachLink(func(_ row, need, reader string) {
		tables[r.ids[reader]].Needs = append(tables[r.ids[reader]].Needs, need)
	})
}
