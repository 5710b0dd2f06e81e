package postgres

import (
	"cmp"
	"context"

	"github.com/jackc/pgx/v5"
)

// object is a row of a catalog. Oids are unique only within one.
type object struct {
	Class string // "relation", "function" or "operator"
	OID   uint32
}

type relation struct {
	OID          uint32
	Schema, Name string
	Kind         string // relkind
	Concurrent   bool
}

// CONCURRENTLY needs a populated view and a unique index on plain columns that covers all rows.
const relationsQuery = `
select c.oid, n.nspname, c.relname, c.relkind::text,
       c.relkind = 'm' and c.relispopulated and exists (
         select from pg_index i
         where i.indrelid = c.oid and i.indisunique and i.indimmediate and i.indisvalid
           and i.indpred is null and i.indexprs is null)
from pg_class c join pg_namespace n on n.oid = c.relnamespace
where c.relkind in ('r', 'p', 'f', 'm', 'v') and c.relpersistence <> 't'
order by n.nspname, c.relname`

// A view's dependencies hang on its rewrite rule, once for each column, and
// include the view itself. Other rules say what writes do, not what is read.
const usesQuery = `
with class(oid, name) as (values
  ('pg_class'::regclass, 'relation'), ('pg_proc'::regclass, 'function'), ('pg_operator'::regclass, 'operator'))
select 'relation', r.ev_class, used.name, d.refobjid
from pg_rewrite r
join pg_depend d on d.classid = 'pg_rewrite'::regclass and d.objid = r.oid
join class used on used.oid = d.refclassid
where r.ev_type = '1' and (used.name, d.refobjid) <> ('relation', r.ev_class)
union
select using_.name, d.objid, used.name, d.refobjid
from pg_depend d
join class using_ on using_.oid = d.classid and using_.name <> 'relation'
join class used on used.oid = d.refclassid
where d.deptype = 'n'
order by 1, 2, 3, 4`

// Only a BEGIN ATOMIC body, which leaves prosrc empty, records what it reads.
// Compiled functions, and those of the system or of extensions, know no user's tables.
const opaqueQuery = `
select p.oid, p.oid::regprocedure::text
from pg_proc p
join pg_language l on l.oid = p.prolang
join pg_namespace n on n.oid = p.pronamespace
where p.prosrc <> '' and l.lanname not in ('internal', 'c')
  and n.nspname not in ('pg_catalog', 'information_schema')
  and not exists (select from pg_depend d where d.classid = 'pg_proc'::regclass and d.objid = p.oid and d.deptype = 'e')`

const (
	childrenQuery = `select inhparent, inhrelid from pg_inherits order by 1, 2`
	sizesQuery    = `select oid, coalesce(pg_table_size(oid), 0) from unnest($1::oid[]) oid`
)

// catalog is what a database says about its relations.
type catalog struct {
	relations []relation
	byOID     map[uint32]relation
	uses      map[object][]object
	opaque    map[object]string   // the signatures of functions that hide what they read
	children  map[uint32][]uint32 // partitions, and tables that inherit
}

func readCatalog(ctx context.Context, tx pgx.Tx) (*catalog, error) {
	c := &catalog{byOID: map[uint32]relation{}, uses: map[object][]object{}, opaque: map[object]string{}, children: map[uint32][]uint32{}}
	type use struct {
		Class     string
		OID       uint32
		UsedClass string
		UsedOID   uint32
	}
	type function struct {
		OID       uint32
		Signature string
	}
	type child struct{ Parent, Child uint32 }
	return c, cmp.Or(
		each(ctx, tx, relationsQuery, nil, func(r relation) { c.relations, c.byOID[r.OID] = append(c.relations, r), r }),
		each(ctx, tx, usesQuery, nil, func(u use) {
			user := object{u.Class, u.OID}
			c.uses[user] = append(c.uses[user], object{u.UsedClass, u.UsedOID})
		}),
		each(ctx, tx, opaqueQuery, nil, func(f function) { c.opaque[object{"function", f.OID}] = f.Signature }),
		each(ctx, tx, childrenQuery, nil, func(i child) { c.children[i.Parent] = append(c.children[i.Parent], i.Child) }),
	)
}

// readSizes asks only about the given relations, since asking takes a lock on each.
func readSizes(ctx context.Context, tx pgx.Tx, oids []uint32) (map[uint32]float64, error) {
	type size struct {
		OID   uint32
		Bytes int64
	}
	sizes := map[uint32]float64{}
	return sizes, each(ctx, tx, sizesQuery, append([]uint32{}, oids...), func(s size) { sizes[s.OID] = float64(s.Bytes) })
}

// each runs a query, with a list of oids as its argument unless that is nil.
func each[Row any](ctx context.Context, tx pgx.Tx, query string, oids []uint32, visit func(Row)) error {
	var rows pgx.Rows
	if oids == nil {
		rows, _ = tx.Query(ctx, query) // the rows carry any error
	} else {
		rows, _ = tx.Query(ctx, query, oids)
	}
	all, err := pgx.CollectRows(rows, pgx.RowToStructByPos[Row])
	for _, row := range all {
		visit(row)
	}
	return err
}

// reads returns the tables and materialized views behind a view, through plain
// views, functions and operators, and the functions on the way that hide something.
func (c *catalog) reads(view relation) (stored []relation, hiding []string) {
	start := object{"relation", view.OID}
	seen := map[object]bool{start: true}
	for queue := []object{start}; len(queue) > 0; queue = queue[1:] {
		for _, used := range c.uses[queue[0]] {
			if seen[used] {
				continue
			}
			seen[used] = true
			if signature, hides := c.opaque[used]; hides {
				hiding = append(hiding, signature)
			}
			if r, known := c.byOID[used.OID]; used.Class != "relation" || r.Kind == "v" {
				queue = append(queue, used)
			} else if known {
				stored = append(stored, r)
			}
		}
	}
	return stored, hiding
}

// storage returns the relations with files that a scan of r reads.
func (c *catalog) storage(r relation) (parts []relation) {
	if r.Kind == "r" || r.Kind == "m" {
		parts = append(parts, r)
	}
	for _, child := range c.children[r.OID] {
		parts = append(parts, c.storage(c.byOID[child])...)
	}
	return parts
}
