package table

import (
	"errors"
	"slices"
	"strconv"
	"strings"
)

// errUnknown reports content that is no table of tasks and no list of edges.
var errUnknown = errors.New("cannot tell what this is; a table needs a header such as id,size,duration,needs or from,to, " +
	"or --columns to say which is which, and JSON must begin with {, with no comment or fence before it")

// refuseUnknown refuses rows that have no known header, with a guess from what their cells hold.
func (g *grid) refuseUnknown(rows []row) error {
	const mostRows, mostColumns = 1000, 30
	rows = rows[:min(len(rows), mostRows)]
	width := widthOf(rows)
	first := slices.IndexFunc(rows, func(r row) bool { return len(r.cells) > 1 && 2*len(r.cells) > width })
	if first < 0 || len(rows) < 2 {
		return errUnknown
	}
	if g.head, g.rows = rows[first], rows[first+1:]; len(g.head.cells) < width || slices.ContainsFunc(g.head.cells, isNumber) || isNumber(rows[0].cell(1)) {
		g.head, g.rows = positions(width), rows
	}
	if g.isMatrix() {
		return errors.New("this is a matrix of links, which does not say whether rows or columns run first; list them under the header from,to")
	}
	id, guess := g.guessLinks(min(width, mostColumns))
	if id < 0 {
		return g.doubt(errors.New("cannot tell what this is: no column has a name of its own in every row; add one headed id, or name two as from= and to="), g.as("id", g.mostVaried()))
	}
	if len(guess) == 1 && g.guessDuration(id) == nil {
		return g.doubt(errors.New("no column seems to hold durations or needs, and none are worked out from dates; add a column duration, or every task takes 1"), guess...)
	}
	return g.doubt(errors.New("cannot tell what this is: too few of the headings are known"), guess...)
}

// isMatrix holds if the rows begin with the headings, in their order.
func (g *grid) isMatrix() bool {
	for i, row := range g.rows {
		if row.cell(0) != g.head.cell(i+1) {
			return false
		}
	}
	return g.head.line > 0 && len(g.rows) > 1
}

// guessLinks returns the likeliest column of ids, or -1, and a guess that begins with it: the ids and needs, or the ends of edges.
func (g *grid) guessLinks(width int) (id int, best Columns) {
	id, most := -1, 0
	for i := range width {
		ids := g.index(i)
		if _, hasBlank := ids[""]; hasBlank || g.anyCell(i, looksDated.MatchString) {
			continue
		}
		name, _ := normalize(g.head.cells[i])
		guess, score := Columns{g.as("id", i)}, 1
		if slices.Contains(idColumn.headings, name) {
			score++
		} else if name == "" && g.countsRows(i) { // the index that pandas writes
			continue
		}
		for k := range width {
			named, filled, own := g.countTasks(k, i, func(name string) bool { _, is := ids[name]; return is })
			switch {
			case 10*own >= named:
			case 10*named >= 9*filled && filled < len(g.rows): // some task needs none, and a few cells may be wrong
				guess, score = append(guess, g.as("needs", k)), score+2*named
			case most <= 1 && score == 1 && filled == len(g.rows) && (!g.anyCell(k, isSpan) || len(ids) < len(g.rows) && g.head.line == 0):
				id, most, best = i, 2, g.guessEnds(k, i)
			}
		}
		if score > most && (len(ids) == len(g.rows) || len(guess) > 1) {
			id, most, best = i, score, guess
		}
	}
	return id, best
}

// guessEnds takes two columns for the ends of edges, in the order given unless their headings hint at the other.
func (g *grid) guessEnds(from, to int) Columns {
	const early = "from source src parent upstream depends pred prereq need referenced"
	if countHints(g.head.cell(to), early) > countHints(g.head.cell(from), early) {
		from, to = to, from
	}
	return Columns{g.as("from", from), g.as("to", to)}
}

// mostVaried returns the column with most different names.
func (g *grid) mostVaried() (best int) {
	most := 0
	for i := range g.head.cells {
		if names := len(g.index(i)); names > most && !g.anyCell(i, looksDated.MatchString) {
			best, most = i, names
		}
	}
	return best
}

// guessDuration returns the likeliest of the columns that are still free, if any holds times, with the unit that its heading mentions.
func (g *grid) guessDuration(taken ...int) (best Columns) {
	most := -1
	for i, heading := range g.head.cells {
		likeness, holds := likenessToDuration(heading), durationColumn.name
		if likeness >= 0 && g.anyCell(i, func(cell string) bool { return !isNumber(cell) }) {
			likeness++
		}
		for _, unit := range []string{"seconds", "minutes", "hours", "days", "weeks"} {
			if strings.Contains(strings.ToLower(heading), unit) {
				holds = durationColumn.name + ":" + unit
			}
		}
		if _, hasBlank := g.index(i)[""]; hasBlank && likeness == 0 {
			continue
		}
		if likeness > most && !g.isUsed(i) && g.given[i].Holds == "" && !slices.Contains(taken, i) && g.holdsSpans(i) && !g.countsRows(i) {
			most, best = likeness, Columns{g.as(holds, i)}
		}
	}
	return best
}

// countsRows holds for a column that numbers the rows, from 0 or 1.
func (g *grid) countsRows(cell int) bool {
	countsFrom := func(first int) bool {
		for i, row := range g.rows {
			if row.cell(cell) != strconv.Itoa(first+i) {
				return false
			}
		}
		return true
	}
	return len(g.rows) > 2 && (countsFrom(0) || countsFrom(1))
}

// likenessToDuration counts the words of a heading that hint at one, and is negative if it speaks of something else.
// It serves only for guesses, which are shown and not acted on.
func likenessToDuration(heading string) (hints int) {
	if countHints(heading, "start finish stamp complet done progress % prio rank level cost number") > 0 || strings.HasPrefix(strings.ToLower(heading), "end") {
		return -1
	}
	return countHints(heading, "dur duration dauer time tiempo estimat expected likely effort week days hours minutes seconds")
}

func countHints(heading, hints string) int {
	return len(slices.DeleteFunc(strings.Fields(hints), func(hint string) bool { return !strings.Contains(strings.ToLower(heading), hint) }))
}
