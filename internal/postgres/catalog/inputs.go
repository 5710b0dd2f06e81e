package catalog

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
)

// Inputs is all that decides a materialized view's content, beside the Settings.
type Inputs struct {
	View      Relation
	Relations []Relation
	// Definition changes with the view's query, or with any view, function, operator or type that it uses.
	Definition []byte
	// Doubt names something that the view uses and that is not known to be covered, or is empty.
	Doubt string
}

// Inputs returns those of a materialized view.
func (c *Catalog) Inputs(view Relation) Inputs {
	inputs := Inputs{View: view}
	for _, l := range c.reads[view.OID].inputs {
		inputs.Relations = append(inputs.Relations, c.byOID[l.to.OID])
	}
	definition, start := sha256.New(), object{relationClass, view.OID}
	seen := map[object]bool{start: true}
	for pending := []object{start}; len(pending) > 0; pending = pending[1:] {
		var found finding
		if pending[0] == start {
			found = c.examineQuery(start)
		} else {
			found = c.examine(pending[0])
		}
		fmt.Fprintln(definition, pending[0], found.version, found.doubt)
		inputs.Doubt = cmp.Or(inputs.Doubt, asUTF8(found.doubt))
		for _, used := range found.uses {
			if !seen[used] {
				pending, seen[used] = append(pending, used), true
			}
		}
	}
	inputs.Definition = definition.Sum(nil)
	return inputs
}

// finding is what one object adds to a view's inputs: a version and the objects that it uses in turn, or a doubt.
type finding struct {
	version string
	uses    []object
	doubt   string
}

func doubt(reason string) finding { return finding{doubt: reason} }

func objects(class uint32, oids []uint32) (list []object) {
	for _, oid := range oids {
		list = append(list, object{class, oid})
	}
	return list
}

func (c *Catalog) examine(o object) finding {
	if r, known := c.relation(o); known {
		return c.examineRelation(r)
	}
	if f, known := c.function(o); known {
		return c.examineFunction(f)
	}
	if t, known := c.types[o.OID]; known && o.Class == typeClass {
		return c.examineType(t)
	}
	if op, known := c.operators[o.OID]; known && o.Class == operatorClass {
		return finding{version: op.Version, uses: []object{{functionClass, op.Function}}}
	}
	// A collation cannot be altered; a key only lets a query group by less; a configuration counts with regconfig.
	if o.Class == collationClass || o.Class == constraintClass || o.Class == textSearchClass {
		return finding{}
	}
	return doubt(fmt.Sprintf("it depends on an object of unknown kind, pg_describe_object(%d, %d, 0)", o.Class, o.OID))
}

// examineQuery takes the parse tree of a view, of a function or of a domain's constraints.
func (c *Catalog) examineQuery(o object) finding {
	t := c.trees[o]
	if t == nil {
		return doubt("its definition cannot be read")
	}
	if t.writes {
		return doubt("it calls a function that writes")
	}
	for _, node := range t.nodes {
		if !coveredNodes[node] {
			return doubt("it uses " + cmp.Or(nodeWords[node], "an expression of the kind "+strings.ToLower(node)))
		}
	}
	for _, oid := range t.parsed {
		if target := c.types[oid]; !target.parsesAlike() {
			return doubt("it reads a " + target.Name + " from text")
		}
	}
	// The tree tells which relations and types are read; pg_depend adds those that are only named.
	others := slices.DeleteFunc(slices.Clone(c.recorded[o]), func(used object) bool { return used.Class == relationClass || used.Class == typeClass })
	return finding{
		version: fmt.Sprintf("%x", t.digest),
		uses:    slices.Concat(objects(relationClass, t.scanned), objects(functionClass, t.functions), objects(typeClass, t.types), others),
	}
}

var nodeWords = map[string]string{
	"SQLVALUEFUNCTION": "a value such as current_date", "TABLESAMPLECLAUSE": "a sample", "ROWMARKCLAUSE": "row locks", "XMLEXPR": "XML", "TABLEFUNC": "a table function",
}

// examineRelation leaves the state of rows and columns to whoever watches Inputs.Relations.
func (c *Catalog) examineRelation(r Relation) finding {
	unknown := slices.IndexFunc(c.extensions, func(name string) bool { return !coveredExtensions[name] && !harmlessExtensions[name] })
	switch {
	case r.isPlainView() && !r.System:
		return c.examineQuery(object{relationClass, r.OID})
	case !r.isStored() || r.IsForeign() || r.hasFiles() && !r.Heap:
		return doubt("it reads " + r.ID() + ", whose changes are not counted")
	case r.RowSecurity:
		return doubt("it reads " + r.ID() + ", which has row security")
	case unknown >= 0:
		return doubt("the extension " + c.extensions[unknown] + " may keep rows where they are not counted")
	}
	return finding{uses: objects(relationClass, c.children[r.OID])}
}

// examineFunction takes no user's word that a function is immutable.
func (c *Catalog) examineFunction(f function) finding {
	switch trusted := f.System || f.Compiled && coveredExtensions[f.Extension]; {
	case trusted && f.Immutable, f.System && settledFunctions.MatchString(f.Name):
		return finding{version: f.Version}
	case trusted:
		return doubt("it calls " + f.Signature + ", which is not immutable")
	case f.Source != "":
		return doubt("it calls " + f.Signature + ", which hides what it reads")
	}
	body := c.examineQuery(object{functionClass, f.OID})
	body.version += f.Version
	return body
}

func (c *Catalog) examineType(t dataType) (found finding) {
	switch self := (object{typeClass, t.OID}); {
	case t.System && t.Name == "regconfig" && c.textSearch.Custom:
		return doubt("it uses text search, and a configuration has a dictionary or parser that is not built in")
	case t.System && t.Name == "regconfig":
		found.version = c.textSearch.Version
	case c.trees[self] != nil: // a domain with constraints
		found = c.examineQuery(self)
	case len(t.Parts) > 0, t.parsesAlike(), t.System && otherTypes[t.Name]:
	default:
		return doubt("it uses the type " + t.Name)
	}
	found.version += t.Version
	found.uses = slices.Concat(found.uses, objects(typeClass, t.Parts), objects(functionClass, t.Casts))
	return found
}
