package table

import (
	"errors"
	"slices"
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
	width = min(width, mostColumns)
	id, guess := g.guessLinks(width)
	if id < 0 {
		return g.doubt(errors.New("cannot tell what this is: no column has a name of its own in every row; add one headed id, or name two as from= and to="), g.as("id", 0))
	}
	if guess[0].Holds == "id" {
		guess = append(guess, g.guessDuration(func(i int) bool { return i != id && !slices.Contains(guess, g.as("needs", i)) })...)
	}
	if len(guess) == 1 {
		return g.doubt(errors.New("no column seems to hold durations or needs, and none are worked out from dates; add a column duration, or every task takes 1"), guess...)
	}
	return g.doubt(errors.New("cannot tell what this is: too few of the headings are known"), guess...)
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
		}
		for k := range width {
			named, filled, own := g.countTasks(k, i, func(name string) bool { _, is := ids[name]; return is })
			switch {
			case own > 0 || named == 0:
			case named == filled && filled < len(g.rows): // some task needs none
				guess, score = append(guess, g.as("needs", k)), score+2*named
			case most <= 1 && score == 1 && filled == len(g.rows) && (!g.holdsSpans(k) || len(ids) < len(g.rows) && g.head.line == 0):
				id, most, best = i, 2, Columns{g.as("to", i), g.as("from", k)}
			}
		}
		if score > most && (len(ids) == len(g.rows) || len(guess) > 1) {
			id, most, best = i, score, guess
		}
	}
	return id, best
}

// guessDuration returns the likeliest of the free columns, if any is likely, with the unit that its heading mentions.
func (g *grid) guessDuration(isFree func(cell int) bool) (best Columns) {
	most := 0
	for i, heading := range g.head.cells {
		likeness, holds := likenessToDuration(heading), durationColumn.name
		if g.head.line == 0 || g.anyCell(i, func(cell string) bool { return !isNumber(cell) }) {
			likeness++
		}
		for _, unit := range []string{"seconds", "minutes", "hours", "days", "weeks"} {
			if strings.Contains(strings.ToLower(heading), unit) {
				holds = durationColumn.name + ":" + unit
			}
		}
		if likeness > most && isFree(i) && g.holdsSpans(i) {
			most, best = likeness, Columns{g.as(holds, i)}
		}
	}
	return best
}

// likenessToDuration counts the words of a heading that hint at one. It serves only for guesses, which are shown and not acted on.
func likenessToDuration(heading string) (hints int) {
	count := func(parts string) int {
		return len(slices.DeleteFunc(strings.Fields(parts), func(part string) bool { return !strings.Contains(strings.ToLower(heading), part) }))
	}
	if count("start finish stamp") > 0 || strings.HasPrefix(strings.ToLower(heading), "end") {
		return 0
	}
	return count("dur duration dauer time tiempo estimat expected likely effort week days hours minutes seconds")
}
