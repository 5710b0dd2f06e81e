package effects

import (
	"strings"

	"github.com/ordo/ordo/internal/sql/syntax"
)

// change reads the name of a relation that is changed.
func (s *scanner) change(i int) int {
	name, next := s.name(i)
	if name.Text != "" {
		s.Changes = append(s.Changes, name)
	}
	return next
}

// write reads the name of a relation whose rows are changed.
func (s *scanner) write(i int) int {
	name, next := s.name(i)
	if name.Text != "" {
		s.writes(name)
	}
	return next
}

func (s *scanner) writes(names ...Name) {
	s.Changes, s.Writes = append(s.Changes, names...), append(s.Writes, names...)
}

func (s *scanner) writeFile(i int) int {
	if file, found := s.file(i); found {
		s.Changes = append(s.Changes, file)
	}
	return i + 1
}

// namesAnEvent reports whether INSERT, UPDATE or DELETE is only spoken of, as by a trigger or a lock.
func (s *scanner) namesAnEvent(i int) bool {
	return s.is(i-1, "on", "or", "of", "for", "before", "after", "key", "commit", ",") && !s.is(i-2, "nocount", "xact_abort") || s.is(i+1, "(", ",", "=")
}

// skipHints passes what may come between a verb and its relation.
func (s *scanner) skipHints(i int) int {
	if i = s.skip(i, "low_priority", "high_priority", "delayed", "ignore", "quick"); s.is(i, "top") && s.is(i+1, "(") {
		return s.skip(s.after(i+1), "percent")
	}
	return i
}

func (s *scanner) into(i int, l *level) int {
	inserts := !l.selects && s.find(l.from, l, "insert", "merge", "replace", "upsert", "output") >= 0 || s.is(i-1, "insert", "merge")
	switch next := s.skip(i+1, "temp", "temporary", "unlogged", "local", "global", "table"); {
	case s.is(next, "outfile", "dumpfile"):
		return s.writeFile(next + 1)
	case s.is(next, "function"):
		s.cannotSee("a table function that is written to")
		return next + 1
	case inserts && s.hasVariables && s.is(i-2, "returning"), !inserts && (s.hasVariables || !l.selects || s.is(i-1, "collect")), s.at(next).Kind == syntax.Variable && !inserts:
		return i + 1
	case next > i+1 && (s.is(next, "(", "from", "select", "values") || next == l.end): // the table's own name was passed
		return s.target(next-1, inserts, false)
	default:
		return s.target(next, inserts, s.find(i+1, &level{end: next}, "temp", "temporary") >= 0)
	}
}

func (s *scanner) target(i int, inserts, temporary bool) int {
	if inserts {
		return s.write(i)
	}
	name, next := s.name(i)
	if name.Text != "" {
		s.creates(name, temporary)
	}
	return next
}

func (s *scanner) creates(name Name, temporary bool) {
	s.Changes, s.Creates = append(s.Changes, name), append(s.Creates, name)
	if temporary || strings.HasPrefix(name.Text, "#") || strings.HasPrefix(name.Text, "pg_temp.") {
		s.Temporary = append(s.Temporary, name)
	}
}

func (s *scanner) insert(i int, l *level) int {
	if s.namesAnEvent(i) && !s.is(i+1, "into") {
		return i
	}
	if l.selects && !s.is(l.from, "from") {
		l.doubtTables()
	}
	l.listing, l.selects = false, false
	switch next := s.skip(s.skipHints(i+1), "overwrite", "local"); {
	case s.is(next, "directory"):
		return s.writeFile(next + 1)
	case s.is(next, "row", "first") && s.is(next+1, "when", "into", ""), s.is(next, "into", "or"):
		return next
	default:
		if s.is(next, "table") {
			next++
		}
		return s.write(next)
	}
}

func (s *scanner) replace(i int, l *level) int {
	if s.is(i+1, "table", "view") {
		return s.create(i, l)
	}
	return s.insert(i, l)
}

func (s *scanner) update(i int, l *level) int {
	switch {
	case s.is(i+1, "statistics"):
		return s.change(i + 2)
	case s.namesAnEvent(i) && !s.is(i+2, "select") || s.is(i+1, "set") || s.find(i+1, l, "set") < 0 || s.is(i+2, "="):
		return i
	}
	l.listing, l.changing, l.selects = true, true, true
	next := s.skipHints(i + 1)
	if s.is(next, "(") { // Oracle updates through a query
		s.writes(s.apart(next+1, int(s.closers[next])).Reads...)
	}
	return s.relation(next, l)
}

func (s *scanner) delete(i int, l *level) int {
	next := s.skipHints(i + 1)
	if !s.is(next, "from") && (s.namesAnEvent(i) || s.is(i-1, "then") && !s.procedural) {
		return i
	}
	targets, next := s.names(s.skip(next, "from"))
	for _, target := range targets {
		table, _ := s.commonTable(target, l)
		s.targets = append(append(s.targets, target), table.reads...)
	}
	l.takesUsing, l.selects = true, true
	return s.skip(next, ".", "*")
}

func (s *scanner) merge(i int, l *level) int {
	if !s.is(i+1, "into", "top") && (s.is(i+1, "(", "join") || !s.beginsStatement(i, l) && !s.is(s.find(i+1, l, "using", "from", "where", ","), "using")) {
		return i
	}
	l.takesUsing, l.selects = true, false
	return s.write(s.skip(s.skipHints(i+1), "into"))
}

func (s *scanner) truncate(i int, l *level) int {
	if !s.is(i+1, "table") && !s.beginsStatement(i, l) {
		return i
	}
	if s.is(i+1, "database", "all") {
		s.cannotSee("TRUNCATE of all relations")
	}
	names, next := s.names(s.skipCondition(s.skip(i+1, "table")))
	if s.writes(names...); s.is(s.skip(next, "restart", "continue", "identity"), "cascade") {
		s.Cascades = append(s.Cascades, names...)
	}
	return next
}

func (s *scanner) copy(i int, l *level) int {
	if s.is(i+1, "into") { // Snowflake's and Databricks' go from right to left
		next := s.write(i + 2)
		if next == i+2 {
			next = s.writeFile(next)
		} else if from := s.find(next, l, "from"); from >= 0 {
			if stage, found := s.file(from + 1); found {
				s.Reads, next = append(s.Reads, stage), from+2
			}
		}
		return next
	}
	direction := s.find(i+1, l, "from", "to")
	switch {
	case direction <= i+1 || s.is(direction+1, "program"):
		s.cannotSee("a COPY that is not between a table and a file")
	case s.is(direction, "to"):
		if name, _ := s.name(i + 1); name.Text != "" {
			s.Reads = append(s.Reads, name)
		} else if s.opens(i + 1) {
			s.enter(i+1, l, "")
		}
		s.copiedFile(direction+1, &s.Changes)
	default:
		s.write(s.skip(i+1, "binary"))
		s.copiedFile(direction+1, &s.Reads)
	}
	return l.end
}

// copiedFile takes psql's names without quotes too.
func (s *scanner) copiedFile(i int, list *[]Name) {
	text := s.at(i).Text
	for k := i + 1; s.touches(k) && !s.opens(k); k++ {
		text += s.at(k).Text
	}
	if text != "" && !s.is(i, "stdin", "stdout", "pstdin", "pstdout") {
		*list = append(*list, Name{text, File})
	}
}

// unload reads Redshift's, whose query is a string.
func (s *scanner) unload(i int, l *level) int {
	if s.at(i+2).Kind == syntax.String {
		s.Add(s.ofText(s.at(i+2).Text, false))
	}
	if to := s.find(i+1, l, "to"); to >= 0 {
		s.writeFile(to + 1)
	}
	return i + 1
}

func (s *scanner) export(i int, _ *level) int {
	if !s.is(i+1, "data") {
		s.cannotSee("an export of all relations")
	}
	return i + 1
}

// load reads LOAD DATA and BULK INSERT. Any other LOAD is of a library.
func (s *scanner) load(i int, l *level) int {
	if !s.is(i+1, "data", "xml", "insert") {
		s.Role = Setting
		return l.end
	}
	if source := s.find(i+1, l, "infile", "inpath", "from"); source >= 0 && s.at(source+1).Kind == syntax.String {
		s.copiedFile(source+1, &s.Reads)
	}
	if target := s.find(i+1, l, "into", "insert", "overwrite"); target >= 0 {
		s.write(s.skip(target+1, "into", "temp", "table"))
	}
	return l.end
}
