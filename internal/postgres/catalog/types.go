package catalog

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"
)

type dataType struct {
	OID             uint32
	Name, Extension string
	System, Enum    bool
	Version         string   // changes with its labels and attributes too
	Parts           []uint32 // the types that an array, a domain, a range or a row is made of
	Casts           []uint32 // users' functions that || and to_json find for it as they run
}

// parsesAlike reports whether a text always stands for the same value of the type.
func (t dataType) parsesAlike() bool {
	return t.System && parsedTypes[t.Name] || t.Enum || coveredExtensions[t.Extension]
}

// loadTypes reads the types in the trees, then their parts, and so on.
func (c *Catalog) loadTypes(ctx context.Context, tx pgx.Tx) error {
	wanted := c.inTrees(func(t *tree) []uint32 { return t.types })
	for len(wanted) > 0 {
		var parts []uint32
		err := each(ctx, tx, typesQuery, func(t dataType) { c.types[t.OID], parts = t, append(parts, t.Parts...) }, wanted)
		if err != nil {
			return err
		}
		wanted = slices.DeleteFunc(parts, func(oid uint32) bool { return c.types[oid].OID != 0 })
	}
	return nil
}
