package offsets

import (
	"math"
	"slices"
)

// grid cuts each minute into cells, and says how likely each job is to be under way in those after its start.
// Where durations are sure, the cells end where runs do, and the scores are exact.
type grid struct {
	widths  []float64   // of one minute's cells, as seconds a day
	covers  [][]float64 // for each job
	exact   bool
	workers float64
	// union asks for the time with any run, in place of the runs beyond the workers.
	union bool
}

// newGrid lets each run linger for some seconds after its end.
func (p *problem) newGrid(lingering float64, union bool) *grid {
	g := &grid{workers: float64(p.Workers()), union: union}
	var ends []float64
	if ends, g.exact = p.cellEnds(lingering); union {
		g.workers = 1
	}
	for i, end := range ends[1:] {
		g.widths = append(g.widths, (end-ends[i])*minutesADay/float64(p.period))
	}
	for _, j := range p.jobs {
		var cover []float64
		for cell := 0; ; cell++ {
			minute, i := float64(60*(cell/len(g.widths))), cell%len(g.widths)
			from, to := minute+ends[i]-lingering, minute+ends[i+1]-lingering
			if from >= j.longest || cell*len(j.starts[0]) >= mostCovered {
				g.exact = g.exact && from >= j.longest
				break
			}
			cover = append(cover, min(max((j.meanUpTo(to)-j.meanUpTo(from))/(to-from), 0), 1))
		}
		g.covers = append(g.covers, cover)
	}
	return g
}

// mostCovered limits the cells through which one job's runs are followed. Beyond it, they fill the period many times over.
const mostCovered = 200_000

func (p *problem) cellEnds(lingering float64) (ends []float64, exact bool) {
	const mostCells, brief = 12, 45
	shortest := math.Inf(1)
	ends = []float64{0, 60}
	for _, j := range p.jobs {
		ends, shortest = append(ends, math.Mod(j.duration+lingering, 60)), min(shortest, j.duration+lingering)
	}
	slices.Sort(ends)
	switch ends = slices.Compact(ends); {
	case !p.varies() && len(ends) <= mostCells+1:
		return ends, true
	case shortest < brief && p.period < minutesAWeek:
		return []float64{0, 8, 18, 34, 60}, false
	case shortest < brief: // a week's cells are dear
		return []float64{0, 15, 60}, false
	}
	return []float64{0, 60}, false
}

// cell describes the runs that may be under way at one time.
type cell struct {
	mean, variance float64
	// One of the sure runs is under way, or else the chance that none is, is vacancy.
	sure    int32
	vacancy float64
}

// occupancy is the expected overlap, or time awake, of the jobs that are placed.
type occupancy struct {
	*grid
	cells []cell
	total float64
	// rates holds, for each cell, what one more run there would add to the total.
	rates []float64
}

func (p *problem) newOccupancy(g *grid) *occupancy {
	o := &occupancy{grid: g, cells: slices.Repeat([]cell{{vacancy: 1}}, p.period*len(g.widths))}
	for i := range o.cells {
		o.rates = append(o.rates, o.rate(&o.cells[i])*g.widths[i%len(g.widths)])
	}
	return o
}

// value is exact for one worker. For more it goes by the mean and the variance, which is exact for sure runs and near enough for the rest.
func (o *occupancy) value(c *cell, more float64) float64 {
	if o.workers > 1 {
		excess := c.mean + more - o.workers
		return (math.Sqrt(excess*excess+c.variance*c.variance) + excess) / 2
	}
	occupied := 1.0
	if c.sure == 0 && more == 0 {
		occupied -= c.vacancy
	}
	if o.union {
		return occupied
	}
	return c.mean + more - occupied
}

func (o *occupancy) rate(c *cell) float64 { return o.value(c, 1) - o.value(c, 0) }

// add places a job's runs, or with a sign of -1 takes them away.
func (o *occupancy) add(j int32, starts []int32, sign float64) {
	const nearlySure = 0.9999
	perMinute := len(o.widths)
	for _, start := range starts {
		at, i := int(start)*perMinute, 0
		for _, chance := range o.covers[j] {
			c := &o.cells[at]
			before := o.value(c, 0)
			switch c.mean, c.variance = c.mean+sign*chance, c.variance+sign*chance*(1-chance); {
			case chance > nearlySure:
				c.sure += int32(sign)
			case sign > 0:
				c.vacancy *= 1 - chance
			default:
				c.vacancy /= 1 - chance
			}
			after := o.value(c, 0)
			o.total, o.rates[at] = o.total+(after-before)*o.widths[i], (o.value(c, 1)-after)*o.widths[i]
			if at, i = at+1, i+1; i == perMinute {
				if i = 0; at == len(o.cells) {
					at = 0
				}
			}
		}
	}
}

// price returns what placing a job would add, but for any overlap of its runs with each other.
func (o *occupancy) price(j int32, starts []int32) (price float64) {
	for _, start := range starts {
		for cover, at := o.covers[j], int(start)*len(o.widths); len(cover) > 0; at = 0 {
			rates := o.rates[at:min(at+len(cover), len(o.rates))]
			for i, rate := range rates {
				price += rate * cover[i]
			}
			cover = cover[len(rates):]
		}
	}
	return price
}
