package effects

import (
	"regexp"
	"strings"

	"github.com/ordo/ordo/internal/sql/syntax"
)

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// reserved holds the words that are taken for no relation and no alias, unless they are quoted.
var reserved = setOf(`all and apply as between by case create cross default distinct drop else end except exists for from full group having in inner
	intersect into is join lateral left like limit natural not null on or order outer over returning right select set straight_join table then
	union unpivot pivot using values when where with`)

var unknownQualifiers = regexp.MustCompile(`^.*(\}|\))[^.]*\.`)

// dotted reads the parts of a name. Those that a template or a variable supplies are left out, with all before them, since they may be anything.
func (s *scanner) dotted(i int) (name Name, next int) {
	var text strings.Builder
	for next = i; ; next++ {
		switch t := s.at(next); {
		case t.Kind == syntax.Word || t.Kind == syntax.Quoted || t.Kind == syntax.Number && next > i:
			text.WriteString(t.Text)
		case (t.Kind == syntax.Template || t.Kind == syntax.Variable) && s.is(next+1, "."):
			text.WriteString("}")
		case t.Is(".") && next > i:
			text.WriteString(".")
			continue
		default:
			return Name{}, max(next-1, i)
		}
		if next++; !s.is(next, ".") || s.is(next+1, "*") {
			break
		}
		text.WriteString(".")
	}
	if name.Text = text.String(); strings.Contains(name.Text, "}") {
		name.Text = unknownQualifiers.ReplaceAllString(name.Text, "")
	}
	return name, next
}

func (s *scanner) touches(i int) bool { return i < len(s.tokens) && s.at(i-1).To == s.at(i).From }

// name reads that of a relation. It returns the same index if there is none.
func (s *scanner) name(i int) (name Name, next int) {
	if s.is(i, "identifier", "table") && s.is(i+1, "(") && s.is(i+3, ")") && (s.at(i+2).Kind != syntax.Word || s.is(i, "identifier")) {
		if s.at(i+2).Kind != syntax.String {
			s.cannotSee("a name that is computed")
			return Name{}, i + 4
		}
		return nameIn(s.at(i + 2).Text), i + 4
	}
	if isPlaceholder := s.is(i, "table", "pivot") && s.is(i-1, "from", "join", "table") && !s.is(i+1, "("); reserved[s.word(i)] && !s.is(i+1, ".") && !isPlaceholder {
		return name, i
	}
	if name, next = s.dotted(i); next > i {
		name, next = s.withDashesAndWildcard(name, next)
	}
	s.checkComputed(name, next)
	return name, next
}

// withDashesAndWildcard reads on in a name of BigQuery's.
func (s *scanner) withDashesAndWildcard(name Name, next int) (Name, int) {
	for s.is(next, "-") && s.touches(next) && s.touches(next+1) {
		part, end := s.dotted(next + 1)
		if s.at(next+1).Kind == syntax.Number {
			part, end = Name{Text: s.at(next + 1).Text}, next+2
			if s.is(end, ".") {
				rest, after := s.dotted(end + 1)
				part.Text, end = part.Text+"."+rest.Text, after
			}
		}
		name.Text, next = name.Text+"-"+part.Text, end
	}
	switch {
	case s.is(next, "*") && s.touches(next) && strings.ContainsAny(name.Text, "._"):
		return Name{Text: name.Text + "*"}, next + 1
	case s.is(next, ".") && s.is(next+1, "*") && !s.is(next+2, ",", "from", "using"):
		return Name{Text: name.Text + ".*"}, next + 2
	}
	return name, next
}

// checkComputed looks at a name and at what follows it, or stands in its place.
func (s *scanner) checkComputed(name Name, next int) {
	t := s.at(next)
	isVariable := t.Kind == syntax.Variable && !strings.HasPrefix(t.Text, "@") || t.Is("&") || t.Is("%") && name.Text == ""
	if strings.Contains(name.Text, "{") || isVariable && (name.Text == "" || s.touches(next)) {
		s.cannotSee("a name that is computed")
	}
}

// nameIn returns the name that a string holds.
func nameIn(text string) Name {
	if !strings.ContainsAny(text, "\"`[") {
		text = strings.ToLower(text)
	}
	return Name{Text: strings.NewReplacer(`"`, "", "`", "", "[", "", "]", "").Replace(text)}
}

// names reads a list of relations, each of which may have its columns.
func (s *scanner) names(i int) (names []Name, next int) {
	for {
		name, next := s.name(s.skip(i, "only"))
		if name.Text == "" {
			return names, i
		}
		if names = append(names, name); s.is(next, "(", "*") {
			next = s.after(next)
		}
		if i = next + 1; !s.is(next, ",") {
			return names, next
		}
	}
}

// file reads the name of one, or of a stage.
func (s *scanner) file(i int) (name Name, found bool) {
	switch t := s.at(i); {
	case t.Kind == syntax.String && t.Text != "":
		return Name{t.Text, File}, true
	case t.Kind == syntax.Variable && strings.HasPrefix(t.Text, "@"):
		return Name{strings.ToLower(t.Text), File}, true
	}
	return name, false
}

// skipCondition passes IF EXISTS or IF NOT EXISTS.
func (s *scanner) skipCondition(i int) int {
	if s.is(i, "if") && s.is(i+1, "not", "exists") {
		return s.skip(i+1, "not", "exists")
	}
	return i
}
