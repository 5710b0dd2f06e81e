package effects

import (
	"slices"
	"strings"

	"github.com/ordo/ordo/internal/sql/syntax"
)

var (
	relationKinds = setOf("table view sequence dictionary synonym stream model")
	routineKinds  = setOf("function procedure proc macro aggregate")
	objectKinds   = setOf("function procedure proc routine macro aggregate schema namespace database extension type domain role user collation server secret stage tablespace")
	// attachedKinds belong to the table that they are ON.
	attachedKinds = setOf("index trigger policy rule statistics")
)

// kindAfter returns the index of the word that says what is created, dropped or altered, or -1.
func (s *scanner) kindAfter(i int) int {
	const mostModifiers = 14
	for k := i + 1; k <= i+mostModifiers && !s.is(k, "(", "as", "on", "column", "partition", "select") && (!s.is(k, "constraint") || s.is(k+1, "trigger")); k++ {
		if word := s.word(k); (relationKinds[word] || objectKinds[word] || attachedKinds[word]) && !s.is(k+1, "function") {
			return k
		}
	}
	return -1
}

func (s *scanner) define(of Name, when Occasion, e Effects) {
	s.Definitions = append(s.Definitions, Definition{Of: of, When: when, Effects: e})
}

// definable reports whether CREATE, DROP or ALTER at an index begins a statement of a known kind, and says so if the kind is unknown.
func (s *scanner) definable(i int, l *level) (kind int, known bool) {
	if kind = s.kindAfter(i); kind < 0 && s.beginsStatement(i, l) && s.Role != Setting {
		s.cannotSee(strings.ToUpper(s.word(i) + " " + s.word(s.skip(i+1, "or", "replace"))))
	}
	return kind, kind >= 0 && (s.beginsStatement(i, l) || kind <= i+4 && !s.is(i-1, ",", "commit", "or"))
}

func (s *scanner) create(i int, l *level) int {
	kind, known := s.definable(i, l)
	if !known {
		return i
	}
	*l = level{from: l.from, end: l.end}
	at := s.skipCondition(s.skip(kind+1, "concurrently"))
	s.IfAbsent = s.is(at-1, "exists")
	has := func(words ...string) bool { return s.find(i+1, &level{end: kind}, words...) >= 0 }
	switch word := s.word(kind); {
	case attachedKinds[word]:
		return s.attach(word, at, l)
	case routineKinds[word]:
		if name, _ := s.name(at); has("temp", "temporary") {
			s.Temporary = append(s.Temporary, Name{name.Text, Object})
		}
		return s.routine(at, l)
	case objectKinds[word]:
		name, next := s.name(s.skip(at, "authorization"))
		if name.Kind = Object; word == "extension" {
			name = Everything
		}
		if s.Changes = append(s.Changes, name); s.is(next, "clone") {
			s.cannotSee("a clone of all relations")
		}
		return next
	}
	name, next := s.name(at)
	if name.Text == "" {
		return next
	}
	s.creates(name, has("temp", "temporary", "volatile") && (!has("global") || !s.is(kind, "table")))
	if s.is(kind, "view", "synonym", "stream") {
		return s.view(name, next, l, has("materialized"))
	}
	if s.find(next, l, "select", "from", "table", "values") >= 0 || s.is(s.find(next, l, "as")+1, "(", "with") {
		s.Role = Derivation
	}
	return s.tableLinks(name, next, l)
}

func (s *scanner) view(name Name, i int, l *level, materialized bool) int {
	query := Effects{}
	if to := s.find(i, l, "to", "as", "for", "table", "view"); s.is(to, "for") || s.is(to-1, "on") && !s.is(to, "to", "as") { // a synonym, or a stream
		base, _ := s.name(to + 1)
		query.Reads = []Name{base}
	} else if as := s.find(i, l, "as"); as >= 0 {
		if query = s.apart(as+1, l.end); s.is(to, "to") { // ClickHouse's passes new rows on to a table
			target, _ := s.name(to + 1)
			query.MayRead = append(query.MayRead, target)
			for _, base := range query.Reads {
				s.define(base, OnWrite, Effects{Changes: []Name{target}, Writes: []Name{target}})
			}
		}
	}
	if s.is(i-2, "view") && s.is(i-3, "recursive") {
		query.Reads = slices.DeleteFunc(query.Reads, func(n Name) bool { return n == name })
	}
	for _, base := range query.Reads {
		s.define(base, OnCascade, Effects{Changes: []Name{name}, Cascades: []Name{name}})
	}
	if materialized {
		s.Role = Derivation
		s.define(name, OnRefresh, query)
		s.Add(query)
	} else {
		s.Definitions = append(s.Definitions, Definition{Of: name, When: OnRead, IsView: true, Effects: query})
		s.define(name, OnWrite, Effects{Changes: query.Reads, Writes: query.Reads})
		s.Add(Effects{Reads: query.Reads, MayRead: query.MayRead, Changes: query.Changes, Unseen: query.Unseen})
	}
	return l.end
}

// tableLinks finds the other tables that a definition or an alteration names, up to any query.
func (s *scanner) tableLinks(table Name, i int, l *level) int {
	for ; i < l.end && !s.endsDefinition(i); i++ {
		if s.is(i, "execute") && s.is(i-1, "as") {
			s.cannotSee("a prepared statement")
		}
		if link := s.linkAt(i, l); link != nil {
			others, next := s.names(s.skip(i+1, "(", "table", "="))
			if !s.is(i, "inherits") {
				others = others[:min(len(others), 1)]
				_, next = s.name(s.skip(i+1, "table"))
			}
			for _, other := range others {
				link(table, other, next)
			}
		}
	}
	return i
}

// linkAt returns what to do with the table that follows a word, or nil.
func (s *scanner) linkAt(i int, l *level) func(table, other Name, next int) {
	_, afterName := s.dotted(i + 1)
	isLast := afterName == l.end || s.is(afterName, "engine")
	switch word, pair := s.word(i), s.word(i-1)+" "+s.word(i); {
	case word == "references":
		return s.foreignKey
	case word == "inherits", word == "inherit", pair == "partition of":
		return func(table, parent Name, _ int) {
			s.Reads = append(s.Reads, parent)
			s.partition(parent, table)
		}
	case pair == "attach partition", pair == "detach partition", word == "history_table":
		return func(table, child Name, _ int) {
			s.Changes = append(s.Changes, child)
			s.partition(table, child)
		}
	case word == "like" && s.is(i-1, "(", ",") || isLast && s.is(i, "like", "as") && !s.is(i-1, "stored"), s.is(i, "clone", "copy") && !s.is(i+1, "grants") && !s.is(i-1, "(", ","):
		return func(_, model Name, _ int) { s.Reads = append(s.Reads, model) }
	case slices.Contains([]string{"rename to", "switch to", "swap with"}, pair), word == "with" && s.is(i+1, "table"), word == "rename" && isLast:
		return func(_, other Name, _ int) { s.Role, s.Changes = Work, append(s.Changes, other) }
	case pair == "set schema":
		return func(table, schema Name, _ int) {
			s.Role, s.Changes = Work, append(s.Changes, Name{Text: schema.Text + "." + table.Text[strings.LastIndexByte(table.Text, '.')+1:]})
		}
	}
	return nil
}

func (s *scanner) foreignKey(table, parent Name, next int) {
	s.Reads = append(s.Reads, parent)
	s.define(parent, OnCascade, Effects{Changes: []Name{table}, Cascades: []Name{table}})
	s.define(table, OnWrite, Effects{Reads: []Name{parent}})
	s.define(parent, OnWrite, Effects{MayRead: []Name{table}})
	if s.cascadesAt(next) {
		s.define(parent, OnWrite, Effects{Changes: []Name{table}, Writes: []Name{table}})
	}
}

// endsDefinition tells a query, or a statement that follows without a semicolon, from a clause of a table's definition.
func (s *scanner) endsDefinition(i int) bool {
	switch s.word(i) {
	case "select", ";", "create", "insert", "exec", "merge", "truncate":
		return true
	case "with":
		_, isCommon := s.definedAt(s.skip(i+1, "recursive"))
		return isCommon
	case "drop", "alter":
		return s.is(i+1, "table", "view")
	case "update", "delete":
		return !s.is(i-1, "on", "commit")
	case "from":
		return !s.is(i-1, "values")
	case "as":
		return s.is(i+1, "(", "table", "values", "with", "pivot") && !s.is(i-1, "always")
	}
	return false
}

func (s *scanner) cascadesAt(i int) bool {
	for i = s.skip(i, "match", "full"); s.is(i, "(", "on", "delete", "update", "no", "action", "restrict"); {
		i = s.after(i)
	}
	return s.is(i, "cascade", "set")
}

func (s *scanner) partition(parent, child Name) {
	s.define(parent, OnRead, Effects{MayRead: []Name{child}})
	s.define(parent, OnWrite, Effects{Changes: []Name{child}, Writes: []Name{child}})
	s.define(parent, OnCascade, Effects{Changes: []Name{child}, Cascades: []Name{child}})
}

// attach reads what belongs to a table: an index, a trigger, a rule, a policy or statistics.
func (s *scanner) attach(kind string, i int, l *level) int {
	on := s.find(i, l, "on")
	if kind == "rule" || kind == "statistics" {
		on = max(on, s.find(i, l, "to", "from"))
	}
	table, next := s.name(s.skip(on+1, "only", "table"))
	if on < 0 || table.Text == "" {
		s.cannotSee("a " + kind + " on no table")
		return l.end
	}
	s.Role, s.Changes = Upkeep, append(s.Changes, table)
	switch name, _ := s.name(i); kind {
	case "index":
		if name.Text != "" {
			s.define(Name{name.Text, Index}, OnChange, Effects{Changes: []Name{table}})
		}
	case "policy":
		s.define(table, OnRead, s.apart(max(s.find(next, l, "("), next), l.end))
		return l.end
	case "trigger", "rule":
		if function := s.find(next, l, "function", "procedure"); function >= 0 {
			routine, _ := s.name(function + 1)
			s.define(table, OnWrite, Effects{Runs: []Name{{routine.Text, Object}}})
		} else {
			s.define(table, OnWrite, s.apart(max(s.find(next, l, "begin", "as", "row", "do")+1, next), l.end))
		}
		return l.end
	}
	return next
}

func (s *scanner) routine(i int, l *level) int {
	name, next := s.name(i)
	name.Kind, s.Changes = Object, append(s.Changes, Name{name.Text, Object})
	var body Effects
	language, as := s.languageFrom(next, l, "sql"), s.find(next, l, "as", "is", "begin", "return")
	if s.at(as+1).Kind == syntax.String && s.is(as, "as") {
		body = s.ofBody(language, s.at(as+1).Text)
	} else {
		for from := s.skip(max(as, next), "as", "is", "begin", "atomic", "return", "table"); from < l.end; {
			end := from
			for end < l.end && !s.is(end, ";") {
				end = s.after(end)
			}
			body.Add(s.apart(from, min(end, l.end)))
			from = end + 1
		}
	}
	if s.define(name, OnCall, body); language == "sql" && s.find(next, l, "function", "language") >= 0 { // it is checked as it is made
		s.MayRead = append(s.MayRead, body.Reads...)
	}
	return l.end
}

func (s *scanner) drop(i int, l *level) int {
	kind, known := s.definable(i, l)
	if !known {
		return i
	}
	names, next := s.names(s.skipCondition(s.skip(kind+1, "concurrently")))
	switch word := s.word(kind); {
	case relationKinds[word]:
		if s.Changes, s.Drops = append(s.Changes, names...), append(s.Drops, names...); s.is(next, "cascade") {
			s.Cascades = append(s.Cascades, names...)
		}
	case s.is(next, "on"):
		s.Role, next = Upkeep, s.change(next+1)
	case s.is(next, "cascade") && word != "index" || word == "schema" || word == "database":
		s.cannotSee("DROP " + strings.ToUpper(word) + " with all that depends on it")
	default:
		for _, name := range names {
			if name.Kind = Object; word == "index" {
				s.Role, name.Kind = Upkeep, Index
			}
			s.Changes = append(s.Changes, name)
		}
	}
	return next
}

func (s *scanner) alter(i int, l *level) int {
	if s.is(i+1, "default") && s.is(i+2, "privileges") {
		s.Changes = append(s.Changes, Everything)
		return l.end
	}
	kind, known := s.definable(i, l)
	if !known {
		return i
	}
	at := s.skip(s.skipCondition(kind+1), "only")
	name, next := s.name(at)
	switch word := s.word(kind); {
	case routineKinds[word] && s.find(next, l, "as") >= 0:
		return s.routine(at, l)
	case word == "view" && s.is(next, "as"):
		s.Changes = append(s.Changes, name)
		return s.view(name, next, l, false)
	case relationKinds[word]:
		s.Changes = append(s.Changes, name)
		return s.tableLinks(name, next, l)
	case s.is(next, "on"):
		return s.change(next + 1)
	case word == "index":
		s.Changes = append(s.Changes, Name{name.Text, Index})
	case s.is(next, "rename", "swap"):
		s.cannotSee("a " + word + " that is renamed")
	default:
		s.Changes = append(s.Changes, Name{name.Text, Object})
	}
	return next
}
