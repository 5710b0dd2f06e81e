package report

import (
	"cmp"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/output/chart"
	"github.com/ordo/ordo/internal/output/human"
)

// timeline is rows of named bars. It is HTML and not a chart, so that it can be searched and zoomed.
type timeline struct {
	Title, Caption string
	units          dag.Units
	lanes          [][]bar
	finish, pauses float64 // the pauses are drawn as one block, after the last task
	end            float64 // of the axis
}

type bar struct {
	task          int32
	name          string
	start, finish float64
	critical      bool
}

// mostBars keeps a page small, and quick on a phone.
const mostBars = 10_000

// timelines returns, on one scale, the plan's, a small baseline's and the last run's.
// Plans have no pauses between tasks, so beside a real run each is charged with that run's.
func (c compared) timelines(s *ordo.Solution) (timelines []timeline) {
	critical := make([]bool, c.Len())
	if isParallel(s) {
		path, _ := c.CriticalPath(c.Duration, c.Release)
		for _, v := range path {
			critical[v] = true
		}
	}
	pauses, end := 0.0, 0.0
	if s.LastRun != nil {
		pauses = s.LastRun.Overhead
	}
	add := func(title string, runs []dag.PastTask, pauses float64) {
		var bars []bar
		for _, run := range runs {
			if v, err := c.Find(run.Task); err == nil && run.Duration > 0 {
				bars = append(bars, bar{v, shortTitle(c.Graph, v), run.Start, run.Start + run.Duration, critical[v]})
			}
		}
		if bars != nil {
			t := newTimeline(c.Graph, title, bars, pauses)
			timelines, end = append(timelines, t), max(end, t.finish+t.pauses)
		}
	}
	add("The plan", c.plans[len(c.plans)-1].runs(), pauses)
	if len(c.plans) > 1 && 2*c.Len() <= mostBars {
		add("With "+describeBaseline(c.Graph, s), c.plans[0].runs(), pauses)
	}
	if s.LastRun != nil {
		add("The last run, as it happened", oneAtATime(s.LastRun.Runs), 0)
	}
	for i := range timelines {
		timelines[i].end = end
	}
	return timelines
}

func (p plan) runs() (runs []dag.PastTask) {
	for _, v := range p.timetable.Order {
		start := p.timetable.Start[v]
		runs = append(runs, dag.PastTask{Task: p.ID(v), Start: start, Duration: p.Finish(p.timetable, v) - start})
	}
	return runs
}

// oneAtATime ends each run when its worker starts the next. The durations that dbt records can reach past that.
func oneAtATime(runs []dag.PastTask) []dag.PastTask {
	runs = slices.SortedStableFunc(slices.Values(runs), func(a, b dag.PastTask) int {
		return cmp.Or(cmp.Compare(a.Worker, b.Worker), cmp.Compare(a.Start, b.Start))
	})
	for i := 1; i < len(runs); i++ {
		if previous := &runs[i-1]; previous.Worker == runs[i].Worker {
			previous.Duration = min(previous.Duration, runs[i].Start-previous.Start)
		}
	}
	return runs
}

func newTimeline(g *dag.Graph, title string, bars []bar, pauses float64) timeline {
	t := timeline{units: g.Units(), pauses: pauses}
	for _, b := range bars {
		t.finish = max(t.finish, b.finish)
	}
	t.Title = title + ": " + t.units.FormatSpan(t.finish)
	if pauses > 0 {
		t.Title += ", and " + t.units.FormatSpan(pauses) + " of pauses"
		t.Caption = "The hatched end is what the last run lost between tasks, which any plan would lose too. "
	}
	if len(bars) > mostBars {
		slices.SortStableFunc(bars, func(a, b bar) int { return cmp.Compare(b.finish-b.start, a.finish-a.start) })
		t.Caption, bars = t.Caption+fmt.Sprintf("Of %s, these are the %s longest.", human.Count(len(bars), "task"), human.Number(mostBars)), bars[:mostBars]
	}
	t.lanes = inLanes(g, bars)
	return t
}

// Lanes writes the bars and ticks itself, since the template's own escaping of styles is slow for so many.
func (t timeline) Lanes() template.HTML {
	var text strings.Builder
	escape := template.HTMLEscapeString
	place := func(from, to float64) string {
		return fmt.Sprintf(`style="left:%.4f%%;width:%.4f%%"`, 100*from/t.end, 100*(to-from)/t.end)
	}
	for _, lane := range t.lanes {
		text.WriteString(`<div class="lane">`)
		for _, b := range lane {
			class := ""
			if b.critical {
				class = ` class="critical"`
			}
			fmt.Fprintf(&text, `<b%s %s title="%s"><i>%s</i></b>`, class, place(b.start, b.finish),
				escape(b.name+": from "+t.units.FormatMoment(b.start)+", for "+t.units.FormatSpan(b.finish-b.start)), escape(b.name))
		}
		if t.pauses > 0 {
			fmt.Fprintf(&text, `<span class="pauses" %s></span>`, place(t.finish, t.finish+t.pauses))
		}
		text.WriteString("</div>\n")
	}
	text.WriteString(`<div class="ticks">`)
	for _, tick := range chart.Moments(t.units, t.end) {
		fmt.Fprintf(&text, `<span %s><i>%s</i></span>`, place(tick.Value, t.end), escape(tick.Label))
	}
	return template.HTML(text.String() + "</div>")
}
