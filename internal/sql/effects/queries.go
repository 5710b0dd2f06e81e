package effects

import (
	"strings"

	"github.com/ordo/ordo/internal/sql/syntax"
)

// clauses act wherever their keyword stands, and commands only where a statement begins.
var clauses, commands map[string]handler

func init() { // the handlers lead back to the tables
	clauses = map[string]handler{
		"with": (*scanner).with, "select": (*scanner).selectClause, "from": (*scanner).fromClause, "join": (*scanner).join, "straight_join": (*scanner).join,
		"apply": (*scanner).join, "using": (*scanner).using, "table": (*scanner).tableClause, "in": (*scanner).in, "view": (*scanner).lateralView,
		"pivot": (*scanner).pivot, "unpivot": (*scanner).pivot, "next": (*scanner).nextValue, "summarize": (*scanner).describe, "describe": (*scanner).describe,
		"into": (*scanner).into, "insert": (*scanner).insert, "update": (*scanner).update, "delete": (*scanner).delete, "merge": (*scanner).merge,
		"create": (*scanner).create, "drop": (*scanner).drop, "alter": (*scanner).alter, "truncate": (*scanner).truncate,
		"exec": (*scanner).execute, "execute": (*scanner).execute,
	}
	commands = map[string]handler{
		"copy": (*scanner).copy, "unload": (*scanner).unload, "load": (*scanner).load, "bulk": (*scanner).load, "export": (*scanner).export,
		"refresh": (*scanner).refresh, "rename": (*scanner).rename, "exchange": (*scanner).rename, "replace": (*scanner).replace,
		"grant": (*scanner).grant, "revoke": (*scanner).grant, "deny": (*scanner).grant, "comment": (*scanner).grant, "cache": (*scanner).cache,
		"call": (*scanner).procedure, "perform": (*scanner).perform, "do": (*scanner).do, "fetch": (*scanner).ignore, "show": (*scanner).ignore,
		"desc": (*scanner).pivot, "uncache": (*scanner).ignore, "explain": (*scanner).explain,
	}
	for _, word := range upkeepWords {
		commands[word] = (*scanner).upkeep
	}
}

var (
	listEnds = setOf("where having qualify prewhere union intersect except select set returning into values limit")
	// Each of these ends a list of relations only before one of its words.
	listEndsBefore = map[string][]string{
		"group": {"by"}, "order": {"by"}, "cluster": {"by"}, "distribute": {"by"}, "sort": {"by"}, "connect": {"by"}, "when": {"matched", "not"},
		"for": {"update", "share", "no", "key", "xml", "json"}, "on": {"conflict", "duplicate"}, "option": {"("},
	}
)

func (s *scanner) endsList(i int) bool {
	word := s.word(i)
	return word != "" && !s.is(i-1, ".") && (listEnds[word] || s.is(i+1, listEndsBefore[word]...) || s.is(i-1, ">") && s.is(i-2, "|") ||
		word == "window" && s.is(i+2, "as") || word == "settings" && s.is(i+2, "="))
}

func (s *scanner) fromClause(i int, l *level) int {
	switch {
	case s.is(i-1, "distinct") && s.is(i-2, "is", "not"), s.is(i-1, "system_time", "business_time", "values") && s.is(i-2, "for"):
	case s.is(i-1, ")") && s.is(i+1, "first", "last") && s.is(i+2, "over", "ignore", "respect"):
	case l.function != "" && !l.selects && (i > l.from || l.function == "trim"): // EXTRACT, SUBSTRING and the like
	default:
		l.listing = true
		return s.relation(i+1, l)
	}
	return i + 1
}

func (s *scanner) join(i int, l *level) int {
	switch {
	case s.is(i, "apply") && !s.is(i-1, "cross", "outer"), s.is(i-1, "select", "distinct", "high_priority", "for"), s.is(i+1, ")", ","):
		return i
	case s.is(i-1, "array"): // ClickHouse lists columns there
		l.listing = false
		return i + 1
	}
	l.listing = true
	return s.relation(i+1, l)
}

// lateralView ends the list, since Spark's names of columns follow.
func (s *scanner) lateralView(i int, l *level) int {
	l.listing = l.listing && !s.is(i-1, "lateral")
	return i
}

func (s *scanner) using(i int, l *level) int {
	if !l.takesUsing {
		return i
	}
	l.takesUsing, l.listing, l.changing = false, true, false
	return s.relation(i+1, l)
}

func (s *scanner) tableClause(i int, l *level) int {
	if s.is(i+1, "(") || s.is(i-1, "returns") {
		return i
	}
	return s.relation(i+1, l)
}

// in reads ClickHouse's x IN relation.
func (s *scanner) in(i int, l *level) int {
	if name, next := s.dotted(i + 1); name.Text != "" && !s.is(next, "(") && !reserved[name.Text] && l.function != "position" {
		if _, common := s.commonTable(name, l); !common {
			s.MayRead = append(s.MayRead, name)
		}
	}
	return i + 1
}

// pivot reads DuckDB's statements that begin with a relation.
func (s *scanner) pivot(i int, l *level) int {
	if s.is(i+1, "(", "include", "exclude", "function", "database", "schema") {
		return i
	}
	return s.relation(s.skip(i+1, "extended", "formatted"), l)
}

func (s *scanner) describe(i int, l *level) int {
	if i != l.from {
		return i
	}
	return s.pivot(i, l)
}

func (s *scanner) nextValue(i int, _ *level) int {
	if !s.is(i+1, "value") || !s.is(i+2, "for") {
		return i
	}
	return s.change(i + 3)
}

// skipPrefix passes what may come before a relation.
func (s *scanner) skipPrefix(i int) int {
	switch i = s.skip(i, "only", "lateral"); {
	case s.is(i, "table", "stream") && s.is(i+1, "(") && s.at(i+2).Kind == syntax.Word:
		return i + 1
	case s.is(i+1, ":"): // DuckDB's alias
		return i + 2
	case s.is(i, "stream") && s.at(i+1).Kind == syntax.Word && !reserved[s.word(i+1)]: // Databricks', unless it is a table with an alias
		s.MayRead = append(s.MayRead, Name{Text: "stream"})
		return i + 1
	}
	return i
}

// bracketed reads a subquery, or relations that are joined in brackets.
func (s *scanner) bracketed(i int, l *level) int {
	inner := s.inside(i, l, "")
	if s.is(i+1, "select", "with", "values", "from", "merge", "insert", "update", "delete", "pivot", "unpivot", "describe", "summarize", "show") || s.is(i+1, "table") && !s.is(i+2, "(") {
		s.walk(i+1, inner)
	} else {
		inner.listing, inner.changing = true, l.changing
		s.walk(s.relation(i+1, inner), inner)
	}
	return s.after(i)
}

// relation reads one item of a FROM clause.
func (s *scanner) relation(i int, l *level) int {
	if s.is(i, "lateral") && s.is(i+1, "view") {
		return i
	}
	if i = s.skipPrefix(i); s.is(i, "(") {
		return s.bracketed(i, l)
	}
	if file, found := s.file(i); found {
		if s.at(i).Kind == syntax.String || s.is(i+1, "/", "(") { // or it is a variable of SQL Server's
			s.Reads, s.MayRead = append(s.Reads, file), append(s.MayRead, nameIn(file.Text))
		}
		return i + 1
	}
	name, next := s.name(i)
	switch {
	case name.Text == "":
		return next
	case name.Text == "rows" && s.is(next, "from"):
		return s.relation(next+1, l)
	case s.is(next, "(") && !s.is(next+1, "nolock") && !l.changing:
		return s.tableFunction(name, next, l)
	}
	s.use(name, l)
	if alias := s.skip(next, "as"); s.at(alias).Kind == syntax.Quoted || s.at(alias).Kind == syntax.Word && !reserved[s.word(alias)] {
		s.aliases[s.at(alias).Text] = name
	}
	if _, taken := s.aliases[name.Text]; !taken && !strings.Contains(name.Text, ".") {
		s.aliases[name.Text] = name
	}
	return next
}

func (s *scanner) use(name Name, l *level) {
	table, common := s.commonTable(name, l)
	owner, _, qualified := strings.Cut(name.Text, ".")
	_, ofAnAlias := s.aliases[owner]
	_, ofATable := s.commonTable(Name{Text: owner}, l)
	switch {
	case l.changing:
		s.targets = append(append(s.targets, name), table.reads...) // SQL Server changes a table through a common one
	case common && !table.doubtful, name.Text == "dual":
	case common, qualified && (ofAnAlias || ofATable): // the latter is mostly an array in a column
		s.MayRead = append(s.MayRead, name)
	default:
		s.Reads = append(s.Reads, name)
	}
}
