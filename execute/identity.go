package execute

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// identity tells what a run works on from anything else of the same name.
type identity struct {
	server  string
	objects map[string]string // by task
	empty   map[string]bool   // tasks whose output is gone, whatever was done before
}

const (
	// A server that was restored or promoted keeps its identifier, but begins a new timeline.
	serverQuery = `
select pg_catalog.concat_ws(':', system_identifier, case when not pg_catalog.pg_is_in_recovery()
       then pg_catalog.left(pg_catalog.pg_walfile_name(pg_catalog.pg_current_wal_lsn()), 8) end)
from pg_catalog.pg_control_system()`
	serverStartQuery = `select extract(epoch from pg_catalog.pg_postmaster_start_time())::text`
	emptyViewsQuery  = `select oid from pg_catalog.pg_class where relkind = 'm' and not relispopulated`
)

func (r *refresher) identify(ctx context.Context) (identity, error) {
	conn, err := r.sessions.of(ctx, 0)
	if err != nil {
		return identity{}, err
	}
	var server string
	err = conn.QueryRow(ctx, serverQuery).Scan(&server)
	if _, refused := errors.AsType[*pgconn.PgError](err); refused {
		err = conn.QueryRow(ctx, serverStartQuery).Scan(&server)
	}
	if err != nil {
		return identity{}, r.sessions.fatal(err)
	}
	found := identity{server: fmt.Sprint(server, ":", r.catalog.OID), objects: map[string]string{}, empty: map[string]bool{}}
	var oid uint32
	empty := map[uint32]bool{}
	rows, _ := conn.Query(ctx, emptyViewsQuery) // the rows carry any error
	_, err = pgx.ForEachRow(rows, []any{&oid}, func() error {
		empty[oid] = true
		return nil
	})
	for id, view := range r.catalog.Relations() {
		if view.IsMaterialized() {
			found.objects[id], found.empty[id] = r.object(view.OID, fmt.Sprintf("%x", r.catalog.Inputs(view).Definition)), empty[view.OID]
		}
	}
	return found, r.sessions.fatal(err)
}

// object includes the address, since a copy of a server's files is like it in all else.
func (r *refresher) object(oid uint32, definition string) string {
	digest := sha256.Sum256(fmt.Appendf(nil, "%s %d %s", r.location, oid, definition))
	return fmt.Sprintf("%x", digest[:12])
}
