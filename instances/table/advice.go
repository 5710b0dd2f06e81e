package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/output/human"
	"github.com/ordo/ordo/internal/output/shell"
)

// doubtError is a refusal that --columns can settle. Its guess is shown, and never acted on.
type doubtError struct {
	error
	guess Columns
}

func (g *grid) doubt(err error, guess ...Column) error { return g.head.fault(doubtError{err, guess}) }

// as names a cell for --columns: by its heading, if that can be typed and is the only one.
func (g *grid) as(holds string, cell int) Column {
	c := Column{holds, g.head.cell(cell)}
	if c.Heading == "" || strings.ContainsAny(c.Heading, ",\n") || c.place(g.head.cells) != cell {
		c.Heading = strconv.Itoa(cell + 1)
	}
	return c
}

// reading returns what each column was taken for, and the headings of the others.
func (g *grid) reading() (used Columns, unused []string) {
	for i, heading := range g.head.cells {
		if k := slices.IndexFunc(knownFields, func(f *field) bool { return g.links[i] == f || g.links[i] == nil && g.has(f) && g.columns[f] == i }); k >= 0 {
			used = append(used, g.as(knownFields[k].name, i))
		} else if holds, _ := g.given[i].field(); !g.isUsed(i) && holds != ignored {
			unused = append(unused, cmp.Or(heading, strconv.Itoa(i+1)))
		}
	}
	return used, unused
}

// account says in one line how a table was read, unless that goes without saying.
func (g *grid) account() []string {
	used, unused := g.reading()
	parts := g.notes
	if unused != nil {
		parts = slices.Insert(parts, 0, "not used: "+human.Names(unused))
	}
	isPlain := func(c Column) bool { return strings.HasPrefix(strings.ToLower(c.Heading), c.Holds) }
	if used = slices.DeleteFunc(used, isPlain); len(used) > 0 {
		parts = slices.Insert(parts, 0, "read with "+human.Name(used.String()))
	}
	if parts == nil {
		return nil
	}
	return []string{strings.Join(parts, "; ")}
}

// advise adds the headings and a --columns line to a refusal. It tries each guess, so that the line settles every doubt at once.
func (g *grid) advise(refusal error, o Options, try func(Options) error) error {
	located, ok := errors.AsType[*check.Located](refusal)
	if !ok || g == nil || g.head.cells == nil {
		return refusal
	}
	const mostGuesses, mostShown = 12, 40
	lead, line := "they were taken as", slices.Clone(o.Settings.Columns)
	for err, n := refusal, 0; n < mostGuesses; n++ {
		doubt, isDoubt := errors.AsType[doubtError](err)
		if !isDoubt {
			break
		}
		line = append(slices.DeleteFunc(line, func(c Column) bool {
			return slices.ContainsFunc(doubt.guess, func(guess Column) bool { return guess.Heading == c.Heading })
		}), doubt.guess...)
		lead, o.Settings.Columns = "if this guess is right, add", line
		err = try(o)
	}
	if len(line) == 0 {
		line, _ = g.reading()
	}
	advice := lead + " --columns " + shell.Word(line.String())
	if o.Known != nil {
		advice = "--columns does not reach an amendment, so change its headings to say what is meant: " + human.Name(line.String())
	}
	found := "the headings are " + human.Names(g.head.cells[:min(len(g.head.cells), mostShown)])
	if g.head.line == 0 {
		found = "there are no headings"
	}
	located.Err = fmt.Errorf("%w\n  %s\n  %s", located.Err, found, advice)
	return located
}

// errUnknown reports content that is no table of tasks and no list of edges.
var errUnknown = errors.New("cannot tell what this is; a table needs a header such as id,size,duration,needs or from,to, " +
	"or --columns to say which is which, and JSON must begin with {, with no comment or fence before it")

func hintsAtDuration(heading string) bool {
	has := func(part string) bool { return strings.Contains(strings.ToLower(heading), part) }
	return slices.ContainsFunc(strings.Fields("dur dauer time estimat effort week days hours minutes seconds"), has) && !slices.ContainsFunc(strings.Fields("start end finish stamp"), has)
}

// refuseUnknown refuses rows that have no known header, with a guess from what their cells hold.
func (g *grid) refuseUnknown(rows []row) error {
	rows = rows[:min(len(rows), 1000)]
	width := widthOf(rows)
	first := slices.IndexFunc(rows, func(r row) bool { return len(r.cells) > 1 && 2*len(r.cells) > width })
	if first < 0 || first == len(rows)-1 {
		return errUnknown
	}
	if g.head, g.rows = rows[first], rows[first+1:]; len(g.head.cells) < width || slices.ContainsFunc(g.head.cells, isNumber) {
		g.head, g.rows = positions(width), rows[first:]
	}
	id, duration, most, guess := 0, -1, 0, Columns{}
	for i := range min(width, 50) {
		ids := g.index(i)
		for k := range min(width, 50) {
			named, filled, own := g.countTasks(k, i, func(name string) bool { _, is := ids[name]; return is })
			switch isUnique := len(ids) == len(g.rows); {
			case own > 0 || named <= most || !isUnique && g.holdsSpans(i):
			case named == filled && isUnique:
				id, most, guess = i, named, Columns{g.as("needs", k)}
			case most == 0 && !g.holdsSpans(k):
				id, most, guess = i, named, Columns{g.as("to", i), g.as("from", k)}
			}
		}
	}
	if len(guess) < 2 {
		for i, heading := range g.head.cells {
			if i != id && g.holdsSpans(i) && !slices.Contains(guess, g.as("needs", i)) && (duration < 0 || hintsAtDuration(heading)) {
				duration = i
			}
		}
		if guess = slices.Insert(guess, 0, g.as("id", id)); duration >= 0 {
			guess = append(guess, g.as("duration", duration))
		}
	}
	return g.doubt(errors.New("cannot tell what this is: no known heading says which column holds the ids"), guess...)
}
