package catalog

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// Measuring a relation locks it. One that is being refreshed, or is about to be,
// gets the size that ANALYZE last saw.
const (
	estimatedSize = `c.relpages::bigint * current_setting('block_size')::bigint`
	measuredSize  = `case when c.oid in (select relation from pg_locks where mode = 'AccessExclusiveLock' and relation is not null)
	                 then ` + estimatedSize + ` else coalesce(pg_table_size(c.oid), 0) end`
	lockNotAvailable = "55P03"
)

// Measure takes the sizes of more relations than the materialized views read.
func (c *Catalog) Measure(ctx context.Context, conn *pgx.Conn, relations []Relation) error {
	return inSnapshot(ctx, conn, func(tx pgx.Tx) error { return c.loadSizes(ctx, tx, including(map[uint32]bool{}, relations)) })
}

// Sizes returns the bytes of each part that holds a measured relation's rows, by its id.
func (c *Catalog) Sizes(r Relation) map[string]float64 {
	sizes := map[string]float64{}
	for _, part := range c.storage(r, nil) {
		sizes[part.ID()] = c.sizes[part.OID]
	}
	return sizes
}

// CacheBytes returns the database's effective_cache_size.
func (c *Catalog) CacheBytes() float64 { return float64(c.cacheBytes) }

func (c *Catalog) loadSizes(ctx context.Context, tx pgx.Tx, tasks map[uint32]bool) error {
	files := []uint32{}
	for oid := range tasks {
		for _, part := range c.storage(c.byOID[oid], tasks) {
			files = append(files, part.OID)
		}
	}
	type size struct {
		OID   uint32
		Bytes int64
	}
	load := func(expression string) error {
		return each(ctx, tx, `select c.oid, `+expression+` from pg_class c join unnest($1::oid[]) wanted on c.oid = wanted`,
			func(s size) { c.sizes[s.OID] = float64(s.Bytes) }, files)
	}
	if _, err := tx.Exec(ctx, "set local lock_timeout = '50ms'; savepoint sizes"); err != nil {
		return err
	}
	err := load(measuredSize)
	if refused, ok := errors.AsType[*pgconn.PgError](err); !ok || refused.Code != lockNotAvailable {
		return err
	}
	if _, err := tx.Exec(ctx, "rollback to savepoint sizes"); err != nil {
		return err
	}
	return load(estimatedSize)
}
