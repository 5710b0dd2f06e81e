package execute

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/ordo/ordo/internal/postgres/catalog"
)

// refresh is what to do about one view, as decided just before it runs.
type refresh struct {
	view         catalog.Relation
	stamp        stamp
	concurrently bool
	unchanged    bool
}

func (r refresh) statement() string {
	if r.concurrently {
		return "REFRESH MATERIALIZED VIEW CONCURRENTLY " + r.view.SQL()
	}
	return "REFRESH MATERIALIZED VIEW " + r.view.SQL()
}

// decide connects anew if the worker's connection was lost while it was idle.
func (r *refresher) decide(ctx context.Context, worker int, task int32) (conn *pgx.Conn, next refresh, err error) {
	next.view = r.views[task]
	for range 2 {
		if conn, err = r.sessions.of(ctx, worker); err != nil {
			return nil, next, err
		}
		if next.stamp, next.concurrently, err = r.changes.inspect(ctx, conn, next.view); err == nil || !conn.IsClosed() {
			break
		}
	}
	next.concurrently = next.concurrently && r.options.Concurrently
	next.unchanged = r.options.OnlyChanged && r.changes.isUnchanged(next.view, next.stamp)
	return conn, next, err
}

func (r *refresher) describe(ctx context.Context, task int32, afterChange bool) (string, error) {
	_, next, err := r.decide(ctx, 0, task)
	if err != nil || next.unchanged && !afterChange {
		return "", runError(err)
	}
	return next.statement() + "; ANALYZE " + next.view.SQL() + ";", nil
}

func (r *refresher) run(ctx context.Context, worker int, task int32) outcome {
	conn, next, err := r.decide(ctx, worker, task)
	if err != nil || next.unchanged {
		return outcome{err: err, unchanged: true}
	}
	// One transaction, so the version is that of this very refresh.
	statements, versionAt, counting := next.statement()+"; "+versionQuery(next.view), 1, r.options.Plan.Cache != nil
	if counting {
		count := blocksQuery(r.changes.inputs[next.view.OID].Relations)
		statements, versionAt = count+"; "+statements+"; "+count, 3
	}
	results, err := conn.PgConn().Exec(ctx, statements).ReadAll()
	if err == nil {
		next.stamp.Version = string(results[versionAt].Rows[0][0])
		_, err = conn.Exec(ctx, "ANALYZE "+next.view.SQL())
	}
	if err != nil {
		return failure(err)
	}
	r.changes.remember(next.view, next.stamp)
	var done outcome
	if counting {
		done.blocks = blocksBetween(results)
	}
	if r.options.Concurrently && !next.concurrently {
		done.note = next.view.ID() + " blocked its readers: CONCURRENTLY needs a populated view, with a unique index on plain columns that covers all rows"
	}
	return done
}

func failure(err error) outcome {
	const deadlock, lockTimeout, serialization = "40P01", "55P03", "40001"
	refused, ok := errors.AsType[*pgconn.PgError](err)
	if !ok {
		return outcome{err: fmt.Errorf("the connection was lost: %w", err)}
	}
	return outcome{
		err:       fmt.Errorf("%s (SQLSTATE %s)", refused.Message, refused.Code),
		transient: refused.Code == deadlock || refused.Code == lockTimeout || refused.Code == serialization,
	}
}
