package report

import (
	"github.com/ordo/ordo/internal/numeric/queue"
	"github.com/ordo/ordo/internal/output/chart"
)

// drawRereads shows what each schedule reads again, for every size of cache.
func drawRereads(plans []plan, sides []side, cache *float64) figure {
	units := plans[0].Units()
	c, highest := chart.New("Read again, by the size of the cache", "size of the cache", "read again"), 0.0
	for i, p := range plans {
		curve := p.missCurve()
		c.Curve(sides[i].name, sides[i].colour, chart.Peaks(curve))
		highest = max(highest, curve[0].Y)
	}
	if cache != nil {
		c.Curve("your cache", chart.Red, []chart.Point{{X: *cache}, {X: *cache, Y: highest}})
	}
	c.LabelSizes(units, true)
	return figure{c, "What must be read a second time or more, if the cache drops what was used longest ago. Lower is better."}
}

// missCurve falls by a read's size where the cache reaches its distance.
func (p plan) missCurve() []chart.Point {
	var reads []queue.Entry
	missed := 0.0
	for read := range p.Reads(p.priorities()) {
		if p.Size(read.Output) > 0 {
			reads, missed = append(reads, queue.Entry{Key: read.Distance, Item: read.Output}), missed+p.Size(read.Output)
		}
	}
	queue.Sort(reads)
	points := []chart.Point{{Y: missed}}
	for _, read := range reads {
		after := max(missed-p.Size(read.Item), 0)
		points, missed = append(points, chart.Point{X: read.Key, Y: missed}, chart.Point{X: read.Key, Y: after}), after
	}
	return points
}
