package effects

import (
	"strings"

	"github.com/ordo/ordo/internal/sql/syntax"
)

var upkeepWords = strings.Fields("analyze analyse vacuum cluster reindex optimize msck repair lock undrop")

// roles knows the words that can begin a statement.
var roles = func() map[string]Role {
	roles := map[string]Role{}
	for role, words := range map[Role]string{
		Query:       "select with from table values ( pivot unpivot summarize describe desc explain",
		Work:        "insert update delete merge replace upsert truncate copy unload load bulk export refresh rename exchange call exec execute do cache",
		Declaration: "create drop",
		Upkeep:      "alter grant revoke deny comment " + strings.Join(upkeepWords, " "),
		Setting:     "set reset use pragma discard unset uncache install add",
		Transaction: "begin start commit rollback abort end savepoint release",
		Message:     "show print checkpoint notify unlock exit quit",
	} {
		for word := range strings.FieldsSeq(words) {
			roles[word] = role
		}
	}
	return roles
}()

// procedural holds the words that begin a piece of a block.
var procedural = setOf(`begin declare if elsif elseif else when case while for foreach loop repeat until exception return raise assert perform open close
	fetch move get null exit continue leave iterate break let throw raiserror signal deallocate <`)

func (s *scanner) classify() {
	head := s.word(0)
	role, known := roles[head]
	switch s.Role = role; {
	case head == "begin" && (len(s.tokens) == 1 || s.is(1, "work", "isolation", "read") || s.is(1, "transaction", "tran") && len(s.tokens) <= 6):
	case procedural[head] || head == "end" && len(s.tokens) > 1 && !s.is(1, "work", "transaction"):
		s.Role, s.procedural = Work, true
	case head == "alter" && s.is(1, "session"):
		s.Role = Setting
	case head == "set" && s.is(1, "local", "transaction", "constraints"):
		s.Role = Transaction
	case known, s.at(0).Kind == syntax.Template:
	case s.depth > 0 && s.at(0).Kind != syntax.String: // an assignment, a declaration or an expression
		s.procedural = true
	default:
		s.cannotSee("a statement that begins with " + strings.ToUpper(s.at(0).Text[:min(len(s.at(0).Text), 40)]))
	}
}

func (s *scanner) ignore(i int, l *level) int {
	if s.is(i, "fetch") && s.is(i+1, "first", "next") && s.find(i, l, "only", "ties") >= 0 {
		return i
	}
	return l.end
}

func (s *scanner) explain(i int, l *level) int {
	l.from = s.skip(i+1, "analyze", "analyse", "verbose", "extended", "plan", "for")
	if s.is(l.from, "(") && !s.is(l.from+1, "select", "with") {
		l.from = s.after(l.from)
	}
	return l.from
}

func (s *scanner) upkeep(i int, l *level) int {
	next := s.skip(i+1, "full", "freeze", "verbose", "analyze", "analyse", "repair", "table", "tables", "concurrently", "sort", "delete", "reindex", "local", "no_write_to_binlog")
	if s.is(next, "(") {
		next = s.skip(s.after(next), "table", "concurrently")
	}
	if s.is(i, "reindex") && s.is(next, "index") {
		name, _ := s.name(s.skip(next+1, "concurrently"))
		s.Changes = append(s.Changes, Name{name.Text, Index})
		return l.end
	}
	names, _ := s.names(next)
	if names == nil || s.is(next, "schema", "database", "system", "compute", "statistics", "index", "buffer_usage_limit", "skip_locked") && next+1 < l.end {
		s.cannotSee(strings.ToUpper(s.word(i)) + " of all relations")
		return l.end
	}
	s.Changes = append(s.Changes, names...)
	return l.end
}

// grant reads REVOKE and COMMENT too.
func (s *scanner) grant(i int, l *level) int {
	on := s.find(i, l, "on")
	end := s.find(i, l, ";", "create", "insert", "select", "update", "delete", "drop")
	for end >= 0 && end < on {
		end = s.find(on, l, ";", "create", "insert", "select", "update", "delete", "drop")
	}
	if end < 0 || on < 0 {
		end = l.end
	}
	switch at := s.skip(on+1, "materialized", "foreign", "table", "view", "sequence", "column", "object", "::"); {
	case on < 0:
		s.Changes = append(s.Changes, Everything)
	case s.is(on+1, "all", "future", "*"):
		s.cannotSee(strings.ToUpper(s.word(i)) + " on all relations")
	case s.is(on+1, "constraint", "trigger", "policy", "rule"):
		s.change(s.find(on+2, l, "on") + 1)
	case objectKinds[s.word(on+1)] || s.is(on+1, "index"):
		if name, _ := s.name(on + 2); !s.is(on+1, "schema", "database", "extension") { // many files grant on one schema, in any order
			s.Changes = append(s.Changes, Name{name.Text, Object})
		}
	case s.is(on+1, "column"):
		name, _ := s.name(at)
		s.Changes = append(s.Changes, Name{Text: name.Text[:max(strings.LastIndexByte(name.Text, '.'), 0)]})
	default:
		names, _ := s.names(at)
		s.Changes = append(s.Changes, names...)
	}
	return end
}

func (s *scanner) refresh(i int, l *level) int {
	name, _ := s.name(s.skip(i+1, "materialized", "view", "concurrently", "table"))
	if name.Text == "" {
		return s.writeFile(i + 1)
	}
	if s.Changes = append(s.Changes, name); s.is(i+1, "materialized") && s.find(i, l, "no") < 0 {
		s.Refreshes = append(s.Refreshes, name)
	}
	return l.end
}

// rename reads MySQL's and ClickHouse's, which may swap several tables.
func (s *scanner) rename(i int, l *level) int {
	for i = s.skip(i+1, "table", "tables"); i < l.end; {
		i = max(s.skip(s.change(i), "to", "and", ","), i+1)
	}
	return i
}

// cache reads Spark's, which makes a temporary view if it has a query.
func (s *scanner) cache(i int, l *level) int {
	name, next := s.name(s.skip(i+1, "lazy", "table"))
	if s.find(next, l, "select", "with", "as") >= 0 {
		s.creates(name, true)
	} else {
		s.Reads = append(s.Reads, name)
	}
	return next
}
