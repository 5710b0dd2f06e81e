package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ordo/ordo/dag"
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

// advise adds the headings and a --columns line to a refusal.
func (g *grid) advise(refusal error, o Options, try func(Options) (*reader, error)) error {
	located, ok := errors.AsType[*check.Located](refusal)
	if !ok || g == nil || g.head.cells == nil {
		return refusal
	}
	const mostShown = 40
	lead, line, remaining := "they were taken as", o.Settings.Columns, error(nil)
	if errors.As(refusal, new(doubtError)) {
		lead = "if this guess is right, add"
		line, remaining = settle(refusal, o, try)
	} else if len(line) > 0 && g.columns == nil {
		lead = "compare them with"
	}
	if len(line) == 0 {
		line, _ = g.reading()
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
	if next, ok := errors.AsType[*check.Located](remaining); ok && next.Place.Line > 0 {
		found += fmt.Sprintf("\n  with the guess below, line %d is refused too: %v", next.Place.Line, next.Err)
	}
	located.Err = fmt.Errorf("%w\n  %s\n  %s", located.Err, text.Redact(found), text.Redact(advice))
	return located
}

// settle tries each guess, so that one line settles every doubt. It also returns the fault that no guess mends.
func settle(err error, o Options, try func(Options) (*reader, error)) (Columns, error) {
	const mostGuesses = 12
	for range mostGuesses {
		doubt, isDoubt := errors.AsType[doubtError](err)
		if !isDoubt {
			break
		}
		o.Settings.Columns = o.Settings.Columns.with(doubt.guess)
		var r *reader
		if r, err = try(o); err == nil && o.Known == nil && r.Tasks != nil {
			if r.has(idColumn) && !r.has(durationColumn, sizeColumn) {
				o.Settings.Columns = o.Settings.Columns.with(r.guessDuration())
			}
			err = r.checkLinks()
		}
	}
	return o.Settings.Columns, err
}

// checkLinks finds what the model would say of the ids and needs. Its other checks depend on flags.
func (r *reader) checkLinks() error {
	tasks := make([]dag.Task, len(r.Tasks))
	for v, task := range r.Tasks {
		tasks[v] = dag.Task{ID: task.ID, Needs: task.Needs}
	}
	if _, err := dag.New(dag.Spec{Tasks: tasks}); err != nil {
		return check.Locate(r.source, r.Lines, err)
	}
	return nil
}

// Locate gives its line to an error that a model found in the sheet's rows, and says how the columns were read.
func (s *Sheet) Locate(err error) error {
	if s.from == nil {
		return err
	}
	return s.from.advise(check.Locate(s.from.source, s.Lines, err), Options{}, nil)
}
