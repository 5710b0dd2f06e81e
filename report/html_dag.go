package report

import (
	"slices"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/output/chart"
)

func drawGraph(p *page, g *dag.Graph, solution *ordo.Solution) {
	sides := sidesOf(g, solution)
	plans, end := make([]plan, len(sides)), 0.0
	axis := "time"
	if solution.Objective == string(dag.TMB) || solution.Objective == string(dag.WTMB) || solution.Scores[string(dag.Makespan)] == 0 {
		axis = "step"
	}
	for i, s := range sides {
		plans[i], _ = newPlan(g, &ordo.Solution{Schedule: s.Schedule}, Script{})
		for k := range plans[i].steps {
			if axis == "step" {
				plans[i].steps[k].start, plans[i].steps[k].finish = float64(k), float64(k+1)
			}
			end = max(end, plans[i].steps[k].finish)
		}
	}

	held := chart.New("Size held", axis, "size")
	held.LabelSizes(g.Units(), false)
	figures := []figure{{held, "An output is held from its start until its last reader has finished."}}
	for i, s := range sides {
		held.Curve(s.name, s.colour, chart.Peaks(plans[i].heldCurve()))
		figures = append(figures, plans[i].drawLifetimes(s.name, axis))
		if axis == "time" {
			figures = append(figures, plans[i].drawDeadlines(s.name)...)
		}
	}
	if axis == "time" {
		figures = append(figures, drawPools(plans, sides)...)
	}
	if solution.MaxResident != nil {
		held.Curve("ceiling", chart.Red, []chart.Point{{Y: *solution.MaxResident}, {X: end, Y: *solution.MaxResident}})
	}
	for _, f := range figures {
		if f.chart.Reach(end); axis == "time" {
			f.chart.LabelTime(g.Units())
		}
	}
	p.Figures, p.Timelines = slices.Insert(figures, 0, drawRereads(plans, sides, solution.Cache)), timelinesOf(g, sides, solution)
}

// heldCurve keeps each step's level until the next one starts.
func (p plan) heldCurve() (points []chart.Point) {
	for k, s := range p.steps {
		until := s.finish
		if k+1 < len(p.steps) {
			until = p.steps[k+1].start
		}
		points = append(points, chart.Point{X: s.start, Y: s.held}, chart.Point{X: until, Y: s.held})
	}
	return points
}

func (p plan) drawLifetimes(name, axis string) figure {
	released := make([]float64, p.Len())
	var sizes []float64
	for _, s := range p.steps {
		released[s.task], sizes = s.finish, append(sizes, p.Size(s.task))
		for _, u := range s.releases {
			released[u] = s.finish
		}
	}
	slices.Sort(sizes)
	var names []string
	var running, small, large []chart.Span
	shown := rank(p.Len(), "task", "whose outputs cost most to hold", func(int) string { return "" }, func(k int) float64 {
		s := p.steps[k]
		return p.Size(s.task) * (released[s.task] - s.finish)
	})
	for row, k := range slices.Sorted(slices.Values(shown.indices)) {
		s := p.steps[k]
		names, running = append(names, p.Title(s.task)), append(running, chart.Span{Row: row, From: s.start, To: s.finish})
		switch life := (chart.Span{Row: row, From: s.finish, To: released[s.task]}); {
		case life.From >= life.To:
		case p.Size(s.task) > sizes[(len(sizes)-1)*9/10]:
			large = append(large, life)
		default:
			small = append(small, life)
		}
	}
	c := chart.New("Lifetimes "+name, axis, "")
	c.Rows(names, "tasks, as they start")
	c.Spans("output kept", chart.Sky, small)
	c.Spans("kept, and among the largest tenth", chart.Red, large)
	c.Spans("running", chart.Black, running)
	return figure{c, shown.caption}
}
