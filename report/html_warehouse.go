package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/internal/output/chart"
	"github.com/ordo/ordo/internal/output/human"
	"github.com/ordo/ordo/warehouse"
)

func drawWarehouse(p *page, w *warehouse.Warehouse, solution *ordo.Solution) {
	sides := sidesOf(w, solution)
	staleness := figure{chart.New("How old the data is", "time", "age"), "The mean over all tables, weighted by priority. Lower is better."}
	var history *warehouse.History
	var tables [][]warehouse.TableStaleness
	var curves [][]chart.Point
	for _, s := range sides {
		history, _ = w.Replay(s.Updates)
		tables, curves = append(tables, history.ByTable()), append(curves, stalenessCurve(w, history))
	}
	for i, s := range sides {
		staleness.chart.Curve(s.name, s.colour, chart.Means(curves[i]))
	}
	if slices.ContainsFunc(curves, chart.Crowded) {
		staleness.Caption += " Short stretches are averaged."
	}
	last := tables[len(tables)-1]
	worst := rank(w.Len(), "table", "that add most to staleness", func(i int) string { return last[i].Table }, func(i int) float64 { return w.Priority(int32(i)) * last[i].Mean })
	tracks := drawTracks(w, history, worst, sides[len(sides)-1].name)
	staleness.chart.LabelTime(w.Units())
	staleness.chart.LabelHeights(w.Units())
	tracks.chart.LabelTime(w.Units())
	byTable := worst.bars("How old each table is", "age, on average", sides, func(s, i int) float64 { return tables[s][i].Mean }).inSpans(w.Units())
	byTable.Caption = "A table of low priority may get older, so that the others stay fresh. " + byTable.Caption
	p.Opening, p.Figures = []figure{staleness}, []figure{byTable, tracks}
}

// stalenessCurve rises steadily, and drops at the end of each update.
func stalenessCurve(w *warehouse.Warehouse, h *warehouse.History) []chart.Point {
	var drops []chart.Point
	level, slope := 0.0, 0.0
	for i, table := range w.Tables() {
		priority, freshness := w.Priority(int32(i)), -table.Behind
		level, slope = level+priority*table.Behind, slope+priority
		for _, r := range h.Refreshes[i] {
			if r.End < w.Horizon() {
				drops, freshness = append(drops, chart.Point{X: r.End, Y: priority * (r.UpTo - freshness)}), r.UpTo
			}
		}
	}
	slices.SortFunc(drops, func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) })
	curve := []chart.Point{{Y: level}}
	for _, drop := range append(drops, chart.Point{X: w.Horizon()}) {
		last := curve[len(curve)-1]
		before := last.Y + slope*(drop.X-last.X)
		curve = append(curve, chart.Point{X: drop.X, Y: before}, chart.Point{X: drop.X, Y: max(before-drop.Y, 0)})
	}
	for i := range curve {
		curve[i].Y /= max(slope, math.SmallestNonzeroFloat64) // the slope is the sum of the priorities
	}
	return curve
}

// drawTracks shows no more of the beginning than can be told apart.
func drawTracks(w *warehouse.Warehouse, h *warehouse.History, worst ranking, name string) figure {
	const perTrack, mostShown, coloured = 100, 5000, 6
	var starts []float64
	for _, refreshes := range h.Refreshes {
		for _, r := range refreshes {
			starts = append(starts, r.Start)
		}
	}
	slices.Sort(starts)
	tracks, until, caption := min(w.Tracks(), chart.MostRows), w.Horizon(), "A track runs one update at a time."
	if shown := min(perTrack*tracks, mostShown); len(starts) > shown && starts[shown] > 0 {
		until, caption = starts[shown], caption+" These are the first "+human.Count(shown, "update")+" of "+human.Number(float64(len(starts)))+"."
	}
	named := worst.indices[:min(len(worst.indices), coloured)]
	spans := make([][]chart.Span, len(named)+1) // the other tables' come first
	for table, refreshes := range h.Refreshes {
		series := slices.Index(named, table) + 1
		for _, r := range refreshes {
			if r.Start < until && r.Track < tracks {
				spans[series] = append(spans[series], chart.Span{Row: r.Track, From: r.Start, To: min(r.End, until)})
			}
		}
	}
	c := chart.New("Updates "+name, "time", "track")
	c.Rows(chart.Numbered(tracks), "tracks")
	c.Reach(until)
	for i := range named {
		c.Spans(worst.names[i], chart.Colour(i), spans[i+1])
	}
	c.Spans("other tables", chart.Grey, spans[0])
	return figure{c, caption}
}
