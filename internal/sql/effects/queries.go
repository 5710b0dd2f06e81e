package effects

import (
	"slices"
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

// commonTable is a common table expression in scope.
type commonTable struct {
	name string
	// doubtful marks one whose name may mean a real relation here.
	doubtful bool
	reads    []Name
}

// definedAt returns the bracket that opens the query of a common table expression, if one begins at an index.
func (s *scanner) definedAt(i int) (query int, found bool) {
	if kind := s.at(i).Kind; kind != syntax.Word && kind != syntax.Quoted {
		return 0, false
	}
	if s.is(i+1, "(") && s.is(i+2, "select") && !s.is(s.after(i+1), "as") { // Spark needs no AS
		return i + 1, true
	}
	for i++; s.is(i, "(", "using", "key"); {
		i = s.after(i)
	}
	query = s.skip(i+1, "not", "materialized")
	return query, s.is(i, "as") && s.is(query, "(")
}

func (s *scanner) with(i int, l *level) int {
	var names, queries []int
	recursive, next := s.is(i+1, "recursive"), s.skip(i+1, "recursive")
	if _, found := s.definedAt(next); !found && i != l.from {
		return i
	}
	// Between them may come SEARCH and CYCLE, or ClickHouse's named values.
	for k := next; k < l.end && !s.is(k, "select", "insert", "update", "delete", "merge", "from", "table", "values", ";"); k = s.after(k) {
		if query, found := s.definedAt(k); found && (k == next || s.is(k-1, ",", "with", "recursive")) {
			names, queries = append(names, k), append(queries, query)
		}
	}
	for _, k := range names {
		if recursive {
			l.tables = append(l.tables, commonTable{name: s.at(k).Text})
		}
	}
	for n, query := range queries {
		between := *l
		between.from, between.end = next, names[n]
		s.walk(next, &between)
		inner, before := s.inside(query, l, ""), len(s.Reads)
		if union := s.find(query+1, inner, "union"); union >= 0 && !recursive { // several engines need no RECURSIVE
			inner.end = union
			s.walk(inner.from, inner)
			inner = s.inside(query, l, "")
			inner.from, inner.tables = union, append(inner.tables, commonTable{name: s.at(names[n]).Text, doubtful: true})
		}
		s.walk(inner.from, inner)
		l.tables, next = append(l.tables, commonTable{name: s.at(names[n]).Text, reads: slices.Clip(s.Reads[before:])}), s.after(query)
	}
	l.selects = false
	return next
}

// selectClause doubts the common tables where a new statement may have begun without a semicolon.
func (s *scanner) selectClause(i int, l *level) int {
	if l.selects && !s.is(i-1, "union", "intersect", "except", "minus", "all", "distinct", "name", ">") {
		l.doubtTables()
	}
	l.selects = true
	return i + 1
}

func (l *level) doubtTables() {
	l.tables = slices.Clone(l.tables)
	for k := range l.tables {
		l.tables[k].doubtful = true
	}
}

func (l *level) commonTable(name Name) (table commonTable, found bool) {
	for _, table := range slices.Backward(l.tables) {
		if strings.EqualFold(table.name, name.Text) {
			table.doubtful = table.doubtful || table.name != name.Text
			return table, true
		}
	}
	return table, false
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
		if _, common := l.commonTable(name); !common {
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

// relation reads one item of a FROM clause.
func (s *scanner) relation(i int, l *level) int {
	if s.is(i, "lateral") && s.is(i+1, "view") {
		return i
	}
	if i = s.skip(i, "only", "lateral"); s.is(i, "table", "stream") && s.is(i+1, "(") && s.at(i+2).Kind == syntax.Word {
		i++
	}
	if s.is(i+1, ":") { // DuckDB's alias comes first
		i += 2
	} else if s.is(i, "stream") && s.is(i+2, "(", ".") { // Databricks reads a table as one
		i++
	} else if s.is(i, "stream") && s.at(i+1).Kind == syntax.Word && !reserved[s.word(i+1)] { // or it is an alias of a table of that name
		s.MayRead, i = append(s.MayRead, Name{Text: "stream"}), i+1
	}
	if file, found := s.file(i); found {
		if s.at(i).Kind == syntax.String || s.is(i+1, "/", "(") {
			s.Reads, s.MayRead = append(s.Reads, file), append(s.MayRead, nameIn(file.Text))
		}
		return i + 1
	}
	if s.is(i, "(") {
		inner := s.inside(i, l, "")
		if inner.changing = l.changing; s.is(i+1, "select", "with", "values", "from", "merge", "insert", "update", "delete", "pivot", "unpivot", "describe", "summarize", "show") || s.is(i+1, "table") && !s.is(i+2, "(") {
			inner.changing = false
			s.walk(i+1, inner)
		} else {
			inner.listing = true
			s.walk(s.relation(i+1, inner), inner)
		}
		return s.after(i)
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
	table, common := l.commonTable(name)
	owner, _, qualified := strings.Cut(name.Text, ".")
	_, ofAnAlias := s.aliases[owner]
	_, ofATable := l.commonTable(Name{Text: owner})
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
