package report

import (
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"image/color"
	"io"
	"strings"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/internal/output/chart"
	"github.com/ordo/ordo/internal/output/human"
)

//go:embed page.html
var pageTemplate string

//go:embed page.js
var pageScript string

type page struct {
	account
	Name      string
	Timelines []timeline
	Opening   []figure // these come before all else
	Figures   []figure
}

func (page) Script() template.JS { return template.JS(pageScript) }

// ScriptHash lets the page run its own script and no other.
func (page) ScriptHash() string {
	hash := sha256.Sum256([]byte(pageScript))
	return base64.StdEncoding.EncodeToString(hash[:])
}

type figure struct {
	chart   *chart.Chart
	Caption string
}

// SVG can go into the page as it is, since charts escape their text.
func (f figure) SVG() template.HTML { return template.HTML(f.chart.SVG()) }

// side is one of the schedules that a page sets side by side.
type side struct {
	ordo.Schedule
	name   string
	colour color.RGBA
}

// sidesOf returns the baseline, unless its schedule was not kept, and then the solution.
func sidesOf(instance ordo.Instance, s *ordo.Solution) (sides []side) {
	if s.Baseline != nil {
		if verdict, err := ordo.Verify(instance, &ordo.Solution{Schedule: s.Baseline.Schedule}); err == nil && verdict.Valid {
			sides = append(sides, side{s.Baseline.Schedule, "before (" + s.Baseline.Algorithm + ")", chart.Grey})
		}
	}
	return append(sides, side{s.Schedule, "after (" + s.Algorithm + ")", chart.Blue})
}

func writeHTML(w io.Writer, r Report) error {
	k, solution := kinds[r.kind()], r.Solutions[0]
	a, err := k.account(r.Instance, solution)
	if err != nil {
		return err
	}
	p := page{account: a, Name: cmp.Or(solution.Instance, solution.Kind)}
	p.Details = firstLines(p.Details)
	k.illustrate(&p, r.Instance, solution)
	return template.Must(template.New("page").Parse(pageTemplate)).Execute(w, p)
}

func firstLines(text string) string {
	const most = 12_000
	lines := strings.SplitAfterN(text, "\n", most+1)
	if len(lines) <= most || lines[most] == "" {
		return text
	}
	return fmt.Sprintf("%s… and %s, which --format text shows\n", strings.Join(lines[:most], ""), human.Count(strings.Count(lines[most], "\n"), "more line"))
}

// thinned says, if it is so, that a chart shows only some rows.
func thinned(rows int, noun, choice string) string {
	if rows <= chart.MostRows {
		return ""
	}
	return fmt.Sprintf(" Of %s, each row shows %s among its neighbours.", human.Count(rows, noun), choice)
}
