package catalog

import (
	"fmt"
	"maps"
	"slices"
	"unicode/utf8"

	"github.com/ordo/ordo/internal/output/human"
)

// notes gives one line for each kind of doubt, however many objects share it.
func (c *Catalog) notes(dropped []guess) (notes []string) {
	views := c.materializedViews()
	if len(views) == 0 {
		return []string{"the database has no materialized views"}
	}
	if note := c.hiddenReads(views); note != "" {
		notes = append(notes, note)
	}
	var cycles, undecodable []string
	for _, g := range dropped {
		cycles = append(cycles, g.view.ID()+" names "+g.input.ID())
	}
	if cycles != nil {
		notes = append(notes, fmt.Sprintf("not taken as a need, since it would close a cycle: %s", human.Some(cycles)))
	}
	for _, view := range views {
		if !utf8.ValidString(view.SQL()) {
			undecodable = append(undecodable, view.ID())
		}
	}
	if undecodable != nil {
		notes = append(notes, fmt.Sprintf("some names are in no known encoding and were read as Latin-1, so ordo apply can refresh them but a script cannot: %s", human.Some(undecodable)))
	}
	return notes
}

func (c *Catalog) hiddenReads(views []Relation) string {
	searched, unknown := map[string]bool{}, map[string]bool{}
	for _, view := range views {
		for _, l := range c.reads[view.OID].links {
			f, _ := c.function(l.to)
			switch r, _ := c.relation(l.to); {
			case r.IsForeign():
				unknown["the foreign table "+r.ID()] = true
			case f.buildsQueries():
				unknown[asUTF8(f.Signature)] = true
			case f.hasTextBody():
				searched[asUTF8(f.Signature)] = true
			}
		}
	}
	switch {
	case len(unknown) > 0:
		return fmt.Sprintf("the catalog hides what %s may read; relations named in their text were taken as needs, and any other materialized view must be added with --amend, or the data may be stale",
			human.Some(slices.Sorted(maps.Keys(unknown))))
	case len(searched) > 0:
		return fmt.Sprintf("the text of %s was searched for relations, which were taken as needs: %s",
			human.Count(len(searched), "function"), human.Some(slices.Sorted(maps.Keys(searched))))
	}
	return ""
}
