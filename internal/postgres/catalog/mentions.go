package catalog

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/ordo/ordo/internal/sql/syntax"
)

// nameIndex finds the relations and functions that a text may mean. The search path is
// unknown, and the text can be in any language or a piece of a query, so it goes by words.
type nameIndex struct {
	plain   map[string][]named
	odd     []named // names that must be quoted, and so are no words
	schemas map[string]bool
}

type named struct {
	object
	schema, name string
}

var (
	plainName = regexp.MustCompile(`^[\p{Ll}\p{Lo}_][\p{Ll}\p{Lo}\pN_]*$`)
	// A name, with the keyword and the schema before it. Escapes such as \n part words.
	reference = regexp.MustCompile(`(?i)\\[nrt]|(\b(?:from|join|table|only)\s+)?"?(?:([\pL_][\pL\pN_]*)"?\s*\.\s*"?)?([\pL_][\pL\pN_]*)`)
)

func newNameIndex(c *Catalog) *nameIndex {
	index := &nameIndex{plain: map[string][]named{}, schemas: map[string]bool{}}
	add := func(n named) {
		if plainName.MatchString(n.name) {
			index.plain[n.name] = append(index.plain[n.name], n)
		} else {
			index.odd = append(index.odd, n)
		}
	}
	for _, r := range c.relations {
		if !r.System {
			index.schemas[r.Schema] = true
			add(named{object{relationClass, r.OID}, r.Schema, r.Name})
		}
	}
	for _, oid := range slices.Sorted(maps.Keys(c.functions)) {
		if f := c.functions[oid]; !f.System {
			add(named{object: object{functionClass, oid}, name: f.Name})
		}
	}
	return index
}

func (index *nameIndex) mentions(text string) (links []link) {
	for _, match := range reference.FindAllStringSubmatch(text, -1) {
		schema, name := strings.ToLower(match[2]), strings.ToLower(match[3])
		candidates := index.plain[name]
		qualified := slices.ContainsFunc(candidates, func(n named) bool { return n.schema == schema && schema != "" })
		for _, n := range candidates {
			switch {
			case qualified && n.schema != schema && n.Class == relationClass:
			case qualified || match[1] != "" || n.Class == functionClass:
				links = append(links, link{n.object, queried})
			default:
				links = append(links, link{n.object, mentioned})
			}
		}
		if !index.schemas[schema] {
			for _, n := range index.plain[schema] { // table.column
				links = append(links, link{n.object, mentioned})
			}
		}
	}
	unquoted := strings.NewReplacer(`""`, `"`, `''`, `'`).Replace(text)
	for _, n := range index.odd {
		if strings.Contains(unquoted, n.name) || strings.Contains(text, n.name) {
			links = append(links, link{n.object, queried})
		}
	}
	return links
}

// inBody takes the surest links of a function from the reader of SQL. Its other words still count, but not its comments.
func (index *nameIndex) inBody(f function) (links []link) {
	statements, err := syntax.Split(f.Source, syntax.Postgres)
	if !f.isSQL() || err != nil {
		return index.mentions(f.Source)
	}
	for _, name := range slices.Concat(f.body.Reads, f.body.Changes, f.body.Refreshes, f.body.Calls, f.body.Runs) {
		links = append(links, atLevel(index.mentions(name.Text), queried)...)
	}
	var words strings.Builder
	for _, statement := range statements {
		words.WriteString(statement.Argument + ";")
		for _, token := range statement.Tokens {
			if token.Kind == syntax.String { // it may be run here, or by what it is passed to
				links = append(links, index.mentions(token.Text)...)
			}
			words.WriteString(statement.Text[token.From:token.To] + " ")
		}
	}
	return append(links, atLevel(index.mentions(words.String()), mentioned)...)
}

func atLevel(links []link, level evidence) []link {
	for i := range links {
		links[i].evidence = level
	}
	return links
}
