package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ordo/ordo/internal/output/chart"
	"github.com/ordo/ordo/internal/output/human"
	"github.com/ordo/ordo/internal/output/unit"
)

// ranking is the few items, of perhaps thousands, that bar charts show.
type ranking struct {
	names   []string
	indices []int
	caption string
}

func rank(n int, noun, reason string, name func(int) string, weight func(int) float64) (r ranking) {
	const most = 15
	for i := range n {
		r.indices = append(r.indices, i)
	}
	slices.SortStableFunc(r.indices, func(a, b int) int { return cmp.Compare(weight(b), weight(a)) })
	if n > most {
		r.indices, r.caption = r.indices[:most], fmt.Sprintf("Of %s, the %d %s.", human.Count(n, noun), most, reason)
	}
	for _, i := range r.indices {
		r.names = append(r.names, name(i))
	}
	return r
}

// bars compares the sides on one figure for each item.
func (r ranking) bars(title, axis string, sides []side, value func(side, item int) float64) figure {
	c := chart.New(title, axis, "")
	c.Rows(r.names, "")
	for k, s := range sides {
		values := make([]float64, len(r.indices))
		for row, i := range r.indices {
			values[row] = value(k, i)
		}
		c.Bars(s.name, s.colour, values, k, len(sides))
	}
	return figure{c, r.caption}
}

// inSpans marks the bars' axis in lengths of time.
func (f figure) inSpans(units unit.Units) figure {
	f.chart.LabelLengths(units)
	return f
}
