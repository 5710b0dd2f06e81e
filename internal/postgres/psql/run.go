package psql

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgproto3"
)

// Run does the step, and writes its rows, notices and messages to a log. The log keeps any error of its own.
func (s Step) Run(ctx context.Context, conn *pgconn.PgConn, log io.Writer) error {
	switch {
	case s.transfer != nil:
		return s.transfer.run(ctx, conn, s.Data, log)
	case s.Command == `\echo` || s.Command == `\qecho` || s.Command == `\warn`:
		fmt.Fprintln(log, quoted.ReplaceAllStringFunc(s.Argument, func(text string) string { return strings.ReplaceAll(text[1:len(text)-1], "''", "'") }))
		return nil
	case s.Command != "":
		return nil
	}
	show := func(row [][]byte) { fmt.Fprintf(log, "%s\n", bytes.Join(row, []byte("|"))) }
	if !s.runsResult {
		return send(ctx, conn, s.Text, log, show)
	}
	var statements []string
	err := send(ctx, conn, s.Text, io.Discard, func(row [][]byte) {
		for _, cell := range row {
			statements = append(statements, string(cell))
		}
	})
	for i := 0; err == nil && i < len(statements); i++ {
		fmt.Fprintln(log, statements[i])
		err = send(ctx, conn, statements[i], log, show)
	}
	return err
}

// send reads the server's messages itself, since the driver's own loop drops the notices.
func send(ctx context.Context, conn *pgconn.PgConn, statement string, log io.Writer, row func([][]byte)) (refusal error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	conn.Frontend().Send(&pgproto3.Query{String: statement})
	for err := conn.Frontend().Flush(); ; {
		var message pgproto3.BackendMessage
		if err == nil {
			message, err = conn.ReceiveMessage(ctx)
		}
		if err != nil {
			abandon(conn)
			return err
		}
		switch m := message.(type) {
		case *pgproto3.RowDescription:
			names := make([]string, len(m.Fields))
			for i, field := range m.Fields {
				names[i] = string(field.Name)
			}
			fmt.Fprintln(log, strings.Join(names, "|"))
		case *pgproto3.DataRow:
			row(m.Values)
		case *pgproto3.CommandComplete:
			fmt.Fprintf(log, "%s\n", m.CommandTag)
		case *pgproto3.NoticeResponse:
			fmt.Fprintf(log, "%s: %s\n", m.Severity, m.Message)
		case *pgproto3.CopyInResponse:
			conn.Frontend().Send(&pgproto3.CopyFail{Message: "the script has no data for it"})
			err = conn.Frontend().Flush()
		case *pgproto3.ErrorResponse:
			refusal = pgconn.ErrorResponseToPgError(m)
		case *pgproto3.ReadyForQuery:
			return refusal
		}
	}
}

// abandon gives up a connection in the middle of a statement.
func abandon(conn *pgconn.PgConn) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	_ = conn.CancelRequest(ctx) // else the server stops when it finds the client gone
	_ = conn.Close(ctx)
}

// PlaceOf returns the file and the line at which the server found an error, or else those of the step.
func (s Step) PlaceOf(err error) string {
	if refused, ok := errors.AsType[*pgconn.PgError](err); ok && refused.Position > 0 && !s.runsResult {
		text := []rune(s.Text)
		s.Line += strings.Count(string(text[:min(int(refused.Position)-1, len(text))]), "\n")
	}
	return s.Place()
}
