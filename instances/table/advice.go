package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/input/text"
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
	return used, slices.Compact(unused) // a merged heading stands over many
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
func (g *grid) advise(refusal error, o Options, try func(Options) (*reader, error)) error {
	located, ok := errors.AsType[*check.Located](refusal)
	if !ok || g == nil || g.head.cells == nil {
		return refusal
	}
	const mostGuesses, mostShown = 12, 40
	lead := "they were taken as"
	for err, n := refusal, 0; n < mostGuesses; n++ {
		doubt, isDoubt := errors.AsType[doubtError](err)
		if !isDoubt {
			break
		}
		lead, o.Settings.Columns = "if this guess is right, add", o.Settings.Columns.with(doubt.guess)
		var settled *reader
		if settled, err = try(o); err == nil && o.Known == nil && settled.Tasks != nil && settled.has(idColumn) && !settled.has(durationColumn, sizeColumn) {
			o.Settings.Columns = o.Settings.Columns.with(settled.guessDuration())
		}
	}
	line := o.Settings.Columns
	if len(line) == 0 {
		line, _ = g.reading()
	} else if g.columns == nil && !errors.As(refusal, new(doubtError)) {
		lead = "compare them with"
	}
	advice := lead + " --columns " + shell.Word(line.String())
	if len(line) == 0 {
		advice = "none of them was taken for anything"
	} else if o.Known != nil {
		advice = "--columns does not reach an amendment, so change its headings to say what is meant: " + human.Name(line.String())
	}
	found := "the headings are " + human.Names(g.head.cells[:min(len(g.head.cells), mostShown)])
	if g.head.line == 0 {
		found = "there are no headings"
	}
	located.Err = fmt.Errorf("%w\n  %s\n  %s", located.Err, text.Redact(found), text.Redact(advice))
	return located
}

// Locate gives its line to an error that a model found in the sheet's rows, and says how the columns were read.
func (s *Sheet) Locate(err error) error {
	if s.from == nil {
		return err
	}
	return s.from.advise(check.Locate(s.from.source, s.Lines, err), Options{}, nil)
}
