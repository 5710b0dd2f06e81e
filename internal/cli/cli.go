// Package cli holds what the commands share: exit codes, signals and messages.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"golang.org/x/term"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/internal/input/memory"
	"github.com/ordo/ordo/internal/input/text"
)

// Code is an exit code.
type Code int

// The exit codes.
const (
	Success  Code = 0
	Rejected Code = 1 // verify found a violation, or a task of apply failed
	BadInput Code = 2
	Failure  Code = 3
)

// Command is a program's name, which begins each of its messages.
type Command string

// Main runs the command and exits with its code. The first Ctrl-C or SIGTERM
// cancels the context; a second one ends the program.
func (c Command) Main(run func(ctx context.Context, arguments []string) Code) {
	defer func() {
		if cause := recover(); cause != nil {
			c.Say(fmt.Sprintf("internal error, please report it: %v", cause))
			os.Exit(int(Failure))
		}
	}()
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(50) // large instances are mostly arrays, which are cheap to collect
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(memory.Room() / 4 * 3)
	}
	signal.Ignore(syscall.SIGPIPE) // a closed pipe is then an error like any other
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	if code := run(ctx, os.Args[1:]); code != Success {
		defer os.Exit(int(code))
	}
}

// Say writes a message to standard error.
func (c Command) Say(message string) {
	fmt.Fprintf(os.Stderr, "%s: %s\n", c, text.WithoutPassword(message))
}

// Fail reports an error and returns the code, or Failure after an interruption.
func (c Command) Fail(code Code, err error) Code {
	switch {
	case errors.Is(err, context.Canceled):
		c.Say("interrupted")
		return Failure
	case errors.Is(err, syscall.EPIPE): // the reader has what it wanted
	default:
		c.Say(message(err))
	}
	return code
}

// Print writes text to standard output.
func (c Command) Print(output string) Code {
	if _, err := os.Stdout.WriteString(output); err != nil {
		return c.Fail(Failure, err)
	}
	return Success
}

// IsTerminal reports whether a person is at the other end of the file.
func IsTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

// ErrorLine stands in a stream of results for one that could not be made.
type ErrorLine struct {
	Error string `json:"error"`
}

// NewErrorLine words an error as [Command.Fail] does.
func NewErrorLine(err error) ErrorLine { return ErrorLine{text.WithoutPassword(message(err))} }

// message names a faulty option as the flag that set it.
func message(err error) string {
	if option, ok := errors.AsType[*ordo.OptionError](err); ok {
		return "--" + option.Error()
	}
	return err.Error()
}
