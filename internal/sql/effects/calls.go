package effects

import (
	"regexp"
	"slices"
	"strings"

	"github.com/ordo/ordo/internal/sql/syntax"
)

var (
	// isBuiltIn knows the functions that make rows, or that are called on their own, and that touch no relation.
	isBuiltIn = regexp.MustCompile(`^(pg_catalog\.|sys\.|dbms_output\.)?((ml|ai)\.\w+|pg_\w+|jsonb?_\w+|regexp_\w+|generat\w+|unnest|flatten|(pos)?explode\w*|inline|stack|` +
		`range|numbers\w*|zeros|sequence|values|string_\w+|\w*split\w*|openjson|openxml|xml\w+|array\w*|date\w*|time\w*|to_\w+|st_\w+|duckdb_\w+|pragma_\w+|glob|repeat|` +
		`set_config|setseed|random|now|current_\w+|version|count|sum|avg|min|max|abs|round|coalesce|nullif|greatest|least|if|iff|cast|try_cast|convert|extract|concat\w*|` +
		`format|lower|upper|length|substr\w*|trim|replace|sleep|each|[sh]keys|svals|dblink_(dis)?connect|put_line|raiserror|print|nextval|setval|currval|view)$`).MatchString
	// takesQuery knows those that run SQL from a string.
	takesQuery = setOf("crosstab dblink dblink_exec query_to_xml ts_stat query openquery external_query postgres_query mysql_query sp_executesql")
	// takesName knows those that read a relation which a string names.
	takesName = regexp.MustCompile(`^(query_table|table_to_xml|connectby|currval|dictget\w*|dicthas|dictionary|joinget\w*|table_changes)$`).MatchString
	readsFile = regexp.MustCompile(`^(read_\w+|\w+_scan|st_read|file|s3|url)$`).MatchString
)

// call reads the arguments of a function, which begin at a bracket.
func (s *scanner) call(function Name, bracket int, l *level) int {
	name, argument := strings.TrimPrefix(function.Key(), "pg_catalog."), s.at(bracket+1)
	isLiteral := argument.Kind == syntax.String && s.is(bracket+2, ",", ")", "::")
	switch {
	case takesQuery[name]:
		s.queriesAmong(bracket, name)
	case (name == "nextval" || name == "setval") && isLiteral:
		s.Changes = append(s.Changes, nameIn(argument.Text))
	case takesName(name) && isLiteral:
		s.Reads = append(s.Reads, nameIn(argument.Text))
	case takesName(name):
		s.cannotSee("a name that is computed")
	case (strings.HasSuffix(name, "_size") || name == "object_id" || name == "to_regclass") && isLiteral:
		s.MayRead = append(s.MayRead, nameIn(argument.Text))
	case name == "set_config" && s.Role == Query && s.is(0, "select") && len(s.tokens) == s.after(bracket):
		s.Role = Setting
	}
	if s.is(bracket+1, "model") && !s.is(bracket+2, ",", ")") && !s.is(bracket+2, ".") && strings.Contains(name, ".") { // BigQuery's ML
		s.relation(bracket+2, &level{})
	}
	s.Calls = append(s.Calls, Name{function.Text, Object})
	return s.enter(bracket, l, name)
}

var isQuery = regexp.MustCompile(`(?i)^[\s(]*(select|with|from|table|insert|update|delete|create|drop|truncate|refresh|call|values)\b`).MatchString

func (s *scanner) queriesAmong(bracket int, function string) {
	found := false
	for i := bracket + 1; i < int(s.closers[bracket]); i = s.after(i) {
		if t := s.at(i); (t.Kind == syntax.String || t.Kind == syntax.Quoted) && isQuery(t.Text) {
			if found = true; !s.is(i+1, ",", ")") {
				s.cannotSee("dynamic SQL")
			}
			s.Add(s.ofText(t.Text, false))
		}
	}
	if !found {
		s.cannotSee("dynamic SQL in " + function)
	}
}

func (s *scanner) tableFunction(function Name, bracket int, l *level) int {
	switch name := function.Key(); {
	case readsFile(name):
		first := bracket + 1
		for i := s.skip(first, "["); s.at(i).Kind == syntax.String && (i == first || s.is(first, "[")); i += 2 {
			s.Reads = append(s.Reads, Name{s.at(i).Text, File})
		}
	case !isBuiltIn(name) && !takesQuery[name] && !takesName(name):
		s.Runs = append(s.Runs, Name{function.Text, Object})
	}
	return s.call(function, bracket, l)
}

// runBareCall takes a function for a procedure if it is all that a statement does.
func (s *scanner) runBareCall() {
	at := 1
	if !s.is(0, "select", "perform") {
		if at = 0; !s.procedural && s.depth == 0 {
			return
		}
		for i := 0; i < len(s.tokens); i = s.after(i) {
			if s.is(i, "begin", "then", "else", "loop") {
				at = i + 1
			}
		}
		if _, known := roles[s.word(at)]; known || procedural[s.word(at)] {
			return
		}
	}
	name, next := s.dotted(at)
	isCall := s.is(next, "(") || at != 1 && s.is(0, "begin") && next == len(s.tokens)
	if next = s.skip(s.after(next), "as"); !isCall || name.Text == "" || reserved[name.Text] || isBuiltIn(name.Key()) || takesQuery[name.Key()] {
		return
	}
	if next >= len(s.tokens)-1 || s.is(next, ",") && s.find(next, &level{end: len(s.tokens)}, "from") < 0 || s.is(next, "from") && (strings.Contains(name.Text, ".") || s.is(0, "perform")) {
		s.Runs = append(s.Runs, Name{name.Text, Object})
	}
}

func (s *scanner) perform(i int, l *level) int {
	l.selects = true
	return i + 1
}

func (s *scanner) procedure(i int, l *level) int {
	name, next := s.name(i + 1)
	switch {
	case name.Text == "":
		s.cannotSee("dynamic SQL")
	case !isBuiltIn(name.Key()):
		s.Runs = append(s.Runs, Name{name.Text, Object})
	}
	if s.opens(next) {
		return s.enter(next, l, name.Text)
	}
	return next
}

// execute sees through a string only if nothing is joined to it.
func (s *scanner) execute(i int, l *level) int {
	next := s.skip(i+1, "immediate", "sp_executesql", "(")
	switch t := s.at(next); {
	case s.is(i+1, "as", "on", ",", "from", ")", "=") || s.is(i-1, "select", ",", "as") && !s.is(0, "create", "alter") || t.Kind == syntax.End:
		return i
	case (t.Kind == syntax.String || t.Kind == syntax.Quoted && next > i+1) && (s.is(next+1, ")", "using", "into", ";", "loop") || next+1 == l.end):
		s.Add(s.ofText(t.Text, false))
	case next == i+1 && !s.hasVariables && t.Kind != syntax.String:
		return s.procedure(i, l)
	default:
		s.cannotSee("dynamic SQL")
	}
	return i + 1
}

func (s *scanner) do(i int, l *level) int {
	if code := slices.IndexFunc(s.tokens[i:], func(t syntax.Token) bool { return t.Kind == syntax.String }); code > 0 && i == l.from {
		s.Add(s.ofBody(s.languageFrom(i, l, "plpgsql"), s.at(i+code).Text))
		return l.end
	}
	return i
}

func (s *scanner) languageFrom(i int, l *level, unstated string) string {
	if at := s.find(i, l, "language"); at >= 0 {
		return strings.ToLower(s.at(at + 1).Text)
	}
	return unstated
}
