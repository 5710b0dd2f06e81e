package effects

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ordo/ordo/internal/sql/syntax"
)

// Of returns what a statement of SQL does, or a \copy.
func Of(statement syntax.Statement) Statement { return scan(statement.Tokens, body{}) }

// body says within what a statement stands.
type body struct {
	depth int
	// hasVariables is set where SELECT INTO fills those, and makes no table.
	hasVariables bool
}

// scanner walks one statement.
type scanner struct {
	Statement
	body
	tokens      []syntax.Token
	closers     []int32 // of each opening bracket
	procedural  bool    // statements may begin after THEN and the like
	aliases     map[string]Name
	commonNames map[string]bool // of all its common tables, in lower case
	targets     []Name          // of UPDATE and DELETE, which may be aliases
}

func scan(tokens []syntax.Token, within body) Statement {
	s := &scanner{body: within, tokens: tokens, closers: make([]int32, len(tokens)), aliases: map[string]Name{}, commonNames: map[string]bool{}}
	var open []int
	for i, t := range tokens {
		if s.opens(i) {
			open, s.closers[i] = append(open, i), int32(len(tokens))
		} else if (t.Is(")") || t.Is("]") || t.Is("}")) && len(open) > 0 {
			s.closers[open[len(open)-1]], open = int32(i), open[:len(open)-1]
		}
	}
	s.classify()
	s.walk(0, &level{end: len(tokens)})
	s.runBareCall()
	for _, target := range s.targets {
		s.writes(cmp.Or(s.aliases[target.Text], target))
	}
	for _, names := range []*[]Name{&s.Reads, &s.MayRead, &s.Changes, &s.Writes} {
		*names = slices.DeleteFunc(*names, func(n Name) bool { return n.Text == "" }) // a broken statement had none
	}
	switch acts := len(s.Changes)+len(s.Runs) > 0 || s.Unseen != ""; {
	case s.Role == Query && len(s.Creates) > 0:
		s.Role = Derivation
	case s.Role == Query && acts, s.Role >= Setting && (acts || len(s.Reads) > 0):
		s.Role = Work
	}
	return s.Statement
}

// level is the inside of one pair of brackets, or the statement itself.
type level struct {
	from, end  int
	function   string // whose arguments these are
	tables     *commonTable
	selects    bool // a SELECT has been seen
	listing    bool // a comma brings another relation
	changing   bool // the relations that are listed are changed
	takesUsing bool
}

func (s *scanner) at(i int) syntax.Token {
	if i < 0 || i >= len(s.tokens) {
		return syntax.Token{}
	}
	return s.tokens[i]
}

// word returns the keyword or the sign at an index, or "".
func (s *scanner) word(i int) string {
	if uint(i) < uint(len(s.tokens)) && (s.tokens[i].Kind == syntax.Word || s.tokens[i].Kind == syntax.Symbol) {
		return s.tokens[i].Text
	}
	return ""
}

func (s *scanner) is(i int, words ...string) bool { return slices.Contains(words, s.word(i)) }

func (s *scanner) opens(i int) bool { return s.is(i, "(", "[", "{") }

// after returns the index that follows a token, or all that it opens.
func (s *scanner) after(i int) int {
	if s.opens(i) {
		return int(s.closers[i]) + 1
	}
	return i + 1
}

// skip passes any of some words.
func (s *scanner) skip(i int, words ...string) int {
	for s.is(i, words...) {
		i++
	}
	return i
}

// find returns the index of the first of some words that is outside brackets and near enough to belong to the same clause, or -1.
func (s *scanner) find(i int, l *level, words ...string) int {
	const farthest = 2000
	for steps := 0; i < l.end && steps < farthest; i, steps = s.after(i), steps+1 {
		if s.is(i, words...) && !s.is(i-1, ".") {
			return i
		}
	}
	return -1
}

// handler acts on the keyword at an index, and returns the index to go on from. It returns the same one if the word is no keyword there.
type handler func(s *scanner, i int, l *level) int

func (s *scanner) walk(i int, l *level) {
	for i < l.end {
		next := i
		switch t := s.tokens[i]; {
		case s.opens(i):
			next = s.enter(i, l, "")
		case t.Is(",") && l.listing:
			next = s.relation(i+1, l)
		case t.Is(";"):
			*l = level{from: i + 1, end: l.end}
		case t.Kind == syntax.Template:
			next = s.template(i)
		case t.Kind == syntax.String && s.is(i+1, "::") && s.is(i+2, "regclass"):
			s.MayRead = append(s.MayRead, nameIn(t.Text))
		case t.Kind == syntax.Word || t.Kind == syntax.Quoted:
			next = s.keywordOrCall(i, l)
		}
		i = max(next, i+1)
	}
}

func (s *scanner) keywordOrCall(i int, l *level) int {
	if s.endsList(i) {
		l.listing, l.changing = false, false
	}
	if word := s.word(i); word != "" && !s.is(i-1, ".") && (!s.is(i+1, ".") || s.is(i, "from", "join")) {
		handle := clauses[word]
		if handle == nil && s.beginsStatement(i, l) {
			handle = commands[word]
		}
		if handle != nil {
			if next := handle(s, i, l); next > i {
				return next
			}
		}
	}
	if !s.is(i+1, "(", ".") {
		return i + 1
	}
	name, next := s.dotted(i)
	switch {
	case s.is(next, "(") && !reserved[s.word(i)]:
		return s.call(name, next, l)
	case strings.HasSuffix(name.Text, ".nextval"):
		s.Changes = append(s.Changes, Name{Text: strings.TrimSuffix(name.Text, ".nextval")})
	}
	return next
}

func (s *scanner) beginsStatement(i int, l *level) bool {
	return i == l.from && l.end == len(s.tokens) || s.procedural && s.is(i-1, "begin", "then", "else", "loop", "do", "atomic")
}

// enter walks what a bracket opens.
func (s *scanner) enter(i int, outer *level, function string) int {
	s.walk(i+1, s.inside(i, outer, function))
	return s.after(i)
}

func (s *scanner) inside(i int, outer *level, function string) *level {
	return &level{from: i + 1, end: int(s.closers[i]), function: function, tables: outer.tables}
}

// apart returns the effects of the tokens in a stretch, which are not the statement's own.
func (s *scanner) apart(from, to int) Effects {
	return s.nested(s.tokens[min(from, to):to], false)
}

func (s *scanner) nested(tokens []syntax.Token, hasVariables bool) Effects {
	const deepest = 8
	if s.depth == deepest {
		return Effects{Unseen: "statements nested too deeply"}
	}
	if len(tokens) == 0 {
		return Effects{}
	}
	inner := scan(tokens, body{s.depth + 1, s.hasVariables || hasVariables})
	inner.Changes = slices.DeleteFunc(inner.Changes, func(n Name) bool { return slices.Contains(inner.Temporary, n) })
	s.Definitions = append(s.Definitions, inner.Definitions...)
	return inner.Effects
}

// ofText returns the effects of SQL that is given as a string.
func (s *scanner) ofText(text string, hasVariables bool) (e Effects) {
	readings, err := syntax.BodyReadings(text)
	if err != nil {
		return Effects{Unseen: "code that could not be read"}
	}
	for _, statement := range slices.Concat(readings...) {
		e.Add(s.nested(statement.Tokens, hasVariables))
	}
	return e
}

// OfBody returns what calling a routine does, given its language and its source.
func OfBody(language, source string) Effects { return new(scanner).ofBody(language, source) }

func (s *scanner) ofBody(language, source string) Effects {
	if language != "sql" && language != "plpgsql" {
		return Effects{Unseen: "code in " + language}
	}
	return s.ofText(source, true)
}

func (s *scanner) cannotSee(what string) { s.Unseen = cmp.Or(s.Unseen, what) }

// template passes one that only qualifies a name. Any other could bring anything.
func (s *scanner) template(i int) int {
	if _, next := s.dotted(i); next > i+1 {
		return next
	}
	s.cannotSee("a template")
	return i + 1
}
