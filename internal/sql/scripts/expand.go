package scripts

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/ordo/ordo/internal/sql/effects"
	"github.com/ordo/ordo/internal/sql/syntax"
)

// glossary holds what is known to happen when a view, a routine or a table is used.
type glossary struct {
	nameMap[[]effects.Definition]
	cascades bool
}

func (g *glossary) add(definitions []effects.Definition) {
	for _, d := range definitions {
		known := g.at(d.Of)
		*known = append(*known, d)
	}
}

func (g *glossary) isView(name effects.Name) bool {
	known := g.matches(name)
	return known != nil && !slices.ContainsFunc(known, func(definitions *[]effects.Definition) bool {
		return !slices.ContainsFunc(*definitions, func(d effects.Definition) bool { return d.IsView })
	})
}

// expansion adds to some effects all that follows from them.
type expansion struct {
	*glossary
	effects.Effects
	seen map[use]bool
}

type use struct {
	name effects.Name
	when effects.Occasion
}

func (g *glossary) expand(direct effects.Effects) effects.Effects {
	e := &expansion{glossary: g, seen: map[use]bool{}}
	for pending := []effects.Effects{direct}; len(pending) > 0; pending = pending[1:] {
		next := pending[0]
		e.Add(next)
		for when, names := range [...][]effects.Name{
			effects.OnRead: slices.Concat(next.Reads, next.MayRead), effects.OnWrite: next.Writes, effects.OnChange: next.Changes,
			effects.OnRefresh: next.Refreshes, effects.OnCall: slices.Concat(next.Calls, next.Runs), effects.OnCascade: next.Cascades,
		} {
			for _, name := range names {
				pending = append(pending, e.follow(use{name, effects.Occasion(when)})...)
			}
		}
	}
	for _, routine := range e.Runs {
		if !e.defines(use{routine, effects.OnCall}) {
			e.Unseen = cmp.Or(e.Unseen, "a call of "+routine.Text)
		}
	}
	for _, view := range e.Refreshes {
		if !e.defines(use{view, effects.OnRefresh}) {
			e.Unseen = cmp.Or(e.Unseen, "the query of "+view.Text)
		}
	}
	return e.Effects
}

func (e *expansion) follow(u use) []effects.Effects {
	if e.seen[u] || u.when == effects.OnCascade && !e.cascades {
		return nil
	}
	e.seen[u] = true
	return e.consequences(u)
}

func (g *glossary) consequences(u use) (found []effects.Effects) {
	for _, definitions := range g.matches(u.name) {
		for _, d := range *definitions {
			if d.When == u.when {
				found = append(found, d.Effects)
			}
		}
	}
	return found
}

func (g *glossary) defines(u use) bool { return g.consequences(u) != nil }

// mentions returns the objects whose names occur anywhere in a task, in its strings too.
func mentions(t *Task, objects map[string]bool) (names []effects.Name) {
	if len(objects) == 0 {
		return nil
	}
	found := map[string]bool{}
	mention := func(word string) {
		if name := (effects.Name{Text: word, Kind: effects.Object}); !found[word] && objects[name.Key()] {
			found[word], names = true, append(names, name)
		}
	}
	mention(effects.Everything.Text)
	for _, step := range slices.Concat(t.Preamble, t.Steps) {
		for _, token := range step.Tokens {
			if mention(token.Text); token.Kind == syntax.String || token.Kind == syntax.Quoted {
				for word := range strings.FieldsFuncSeq(token.Text, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
					mention(word)
				}
			}
		}
	}
	return names
}
