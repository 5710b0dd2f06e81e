package server

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
)

// ErrShared says that a pooler hands a connection's session to other clients.
var ErrShared = errors.New("a pooler in transaction or statement mode shares this connection, and would hand the run's locks to other clients; " +
	"connect directly, or through a pooler in session mode")

// CheckUnshared returns [ErrShared] unless a connection has its backend to itself. It sets nothing.
//
// A pooler gives itself away by announcing a process id of its own. If it shares backends, it
// either hands out the one that came back last, which a second client then gets, or takes turns.
func (s *Server) CheckUnshared(ctx context.Context, conn *pgx.Conn) error {
	const rounds, forSecondClient = 3, time.Second
	own, err := backend(ctx, conn, s.ConnectTimeout())
	if err != nil || own == conn.PgConn().PID() {
		return err
	}
	// A pooler in session mode may have no room for the second client, so its failures prove nothing.
	second, secondErr := s.Connect(ctx)
	if secondErr == nil {
		defer second.Close(ctx)
	}
	for range rounds {
		var theirs uint32
		if secondErr == nil {
			theirs, secondErr = backend(ctx, second, forSecondClient)
		}
		for range 2 {
			if ours, err := backend(ctx, conn, s.ConnectTimeout()); err != nil {
				return err
			} else if ours != own || theirs == own {
				return ErrShared
			}
		}
	}
	return nil
}

func backend(ctx context.Context, conn *pgx.Conn, patience time.Duration) (pid uint32, _ error) {
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	err := conn.QueryRow(limited, "select pg_catalog.pg_backend_pid()", pgx.QueryExecModeExec).Scan(&pid)
	if err != nil && ctx.Err() == nil && limited.Err() != nil {
		err = fmt.Errorf("a new connection got no answer within %s", patience)
	}
	return pid, err
}
