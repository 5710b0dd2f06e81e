package catalog

import (
	"regexp"
	"slices"

	"github.com/ordo/ordo/internal/sql/effects"
)

// evidence is how sure it is that one object reads another. Less is surer.
type evidence int

const (
	scanned   evidence = iota // it is in the FROM of a parsed query
	recorded                  // pg_depend has it, for a policy, a type or a regclass constant
	queried                   // a text has its name where a query would
	mentioned                 // a text has its name
	evidenceLevels
)

type link struct {
	to object
	evidence
}

// reading is all that a view reaches, up to tables and materialized views.
type reading struct {
	links   []link // the surest first, each with the weakest evidence on its best path
	inputs  []link // those to relations that hold data
	through []Relation
}

// walk takes the sure links first, so each object gets its best evidence.
func (c *Catalog) walk(view Relation) *reading {
	r, start := &reading{}, object{relationClass, view.OID}
	seen := map[object]bool{start: true}
	var pending [evidenceLevels][]object
	follow := func(from object, level evidence) {
		for _, l := range c.linksOf(from) {
			pending[max(level, l.evidence)] = append(pending[max(level, l.evidence)], l.to)
		}
	}
	follow(start, scanned)
	for level := range evidenceLevels {
		for len(pending[level]) > 0 {
			found := pending[level][0]
			if pending[level] = pending[level][1:]; seen[found] {
				continue
			}
			seen[found], r.links = true, append(r.links, link{found, level})
			relation, isRelation := c.relation(found)
			switch {
			case isRelation && relation.isStored():
				r.inputs = append(r.inputs, link{found, level})
			case isRelation && relation.isPlainView():
				r.through = append(r.through, relation)
			}
			if !relation.IsMaterialized() {
				follow(found, level)
			}
		}
	}
	return r
}

func (c *Catalog) relation(o object) (Relation, bool) {
	if r, known := c.byOID[o.OID]; known && o.Class == relationClass {
		return r, true
	}
	return Relation{}, false
}

func (c *Catalog) function(o object) (function, bool) {
	if f, known := c.functions[o.OID]; known && o.Class == functionClass {
		return f, true
	}
	return function{}, false
}

// linksOf returns what an object leads to directly.
func (c *Catalog) linksOf(o object) []link {
	if links, known := c.links[o]; known {
		return links
	}
	links := c.parsedLinks(o)
	if f, ok := c.function(o); ok && f.hasTextBody() {
		links = append(links, c.names.inBody(f)...)
	}
	if _, isRelation := c.relation(o); isRelation {
		links = append(links, c.names.mentions(c.remote[o.OID])...)
		for _, child := range c.children[o.OID] {
			links = append(links, link{object{relationClass, child}, scanned})
		}
	}
	c.links[o] = links
	return links
}

// parsedLinks returns those that the server has found.
func (c *Catalog) parsedLinks(o object) (links []link) {
	// A policy does not bind a table's owner, and a type's constraints may never be checked.
	sure := recorded
	if relation, _ := c.relation(o); relation.isPlainView() || relation.IsMaterialized() || o.Class == functionClass {
		sure = scanned
	}
	if t := c.trees[o]; t != nil {
		links = t.links(sure)
		if slices.ContainsFunc(t.functions, func(oid uint32) bool { return c.functions[oid].mayRunText() }) || o.Class == functionClass {
			links = append(links, c.names.mentions(t.constants)...)
		}
	}
	for _, used := range c.recorded[o] {
		links = append(links, link{used, recorded})
	}
	return links
}

var (
	readsUnnamed       = regexp.MustCompile(`\b((cursor|schema|database)_to_xml|(query|table)_to_xml_and|ts_rewrite$)`) // whatever their arguments show
	builtInQueryRunner = regexp.MustCompile(`^(query|cursor|table|schema|database)_to_xml|^ts_(stat|rewrite)$`)
	dynamicSQL         = regexp.MustCompile(`(?i)\bexecute\b|spi_|plpy\.|plv8\.|pg\.spi|_to_xml|\bts_stat\b|\bcrosstab|\bdblink`)
)

func (f function) isSQL() bool       { return f.Language == "sql" || f.Language == "plpgsql" }
func (f function) hasTextBody() bool { return !f.System && !f.Compiled && f.Source != "" }

// mayRunText reports whether the function could take an argument for a query or a relation's name.
func (f function) mayRunText() bool {
	if f.System {
		return builtInQueryRunner.MatchString(f.Name)
	}
	return !f.Compiled || !f.Immutable
}

// buildsQueries reports whether the function can read relations that no text names in full.
func (f function) buildsQueries() bool {
	if f.hasTextBody() && f.isSQL() {
		return f.body.Unseen != "" || slices.ContainsFunc(f.body.Calls, func(called effects.Name) bool { return readsUnnamed.MatchString(called.Text) })
	} else if f.hasTextBody() {
		return dynamicSQL.MatchString(f.Source)
	}
	return f.System && f.mayRunText() || !f.System && dynamicSQL.MatchString(f.Name)
}
