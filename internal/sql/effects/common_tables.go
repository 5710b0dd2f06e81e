package effects

import (
	"slices"
	"strings"

	"github.com/ordo/ordo/internal/sql/syntax"
)

// commonTable is a common table expression in scope, with those before it.
type commonTable struct {
	name  string
	outer *commonTable
	// doubtful marks one whose name may mean a real relation here. Without a name, it marks all those before it.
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
			s.declare(l, commonTable{name: s.at(k).Text})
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
			inner.from = union
			s.declare(inner, commonTable{name: s.at(names[n]).Text, doubtful: true})
		}
		s.walk(inner.from, inner)
		s.declare(l, commonTable{name: s.at(names[n]).Text, reads: slices.Clip(s.Reads[before:])})
		next = s.after(query)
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

func (s *scanner) declare(l *level, table commonTable) {
	table.outer = l.tables
	l.tables, s.commonNames[strings.ToLower(table.name)] = &table, true
}

func (l *level) doubtTables() {
	if l.tables != nil && l.tables.name != "" {
		l.tables = &commonTable{outer: l.tables, doubtful: true}
	}
}

func (s *scanner) commonTable(name Name, l *level) (_ commonTable, found bool) {
	if !s.commonNames[strings.ToLower(name.Text)] {
		return commonTable{}, false
	}
	doubtful := false
	for table := l.tables; table != nil; table = table.outer {
		if strings.EqualFold(table.name, name.Text) {
			return commonTable{doubtful: doubtful || table.doubtful || table.name != name.Text, reads: table.reads}, true
		}
		doubtful = doubtful || table.name == ""
	}
	return commonTable{}, false
}
