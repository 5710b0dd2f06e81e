package main

import (
	"context"
	"errors"

	"github.com/ordo/ordo/internal/cli"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/output/human"
)

const command cli.Command = "ordo"

var subcommands = []struct {
	name, purpose string
	run           func(ctx context.Context, arguments []string) cli.Code
}{
	{"status", "say when each task last succeeded, and what is still due", status},
}

func main() { command.Main(run) }

func run(ctx context.Context, arguments []string) cli.Code {
	var names []string
	list := human.NewTable("Commands:", "")
	for _, s := range subcommands {
		names = append(names, s.name)
		list.Add("  "+s.name, s.purpose)
	}
	flags := command.NewFlags("Usage: ordo COMMAND [flags]\n\n" + list.String())
	flags.SetInterspersed(false)
	if code, done := flags.Read(arguments); done {
		return code
	}
	if flags.NArg() == 0 {
		return command.Fail(cli.BadInput, errors.New("expected a COMMAND; see ordo --help"))
	}
	for _, s := range subcommands {
		if s.name == flags.Arg(0) {
			return s.run(ctx, flags.Args()[1:])
		}
	}
	return command.Fail(cli.BadInput, check.Unknown("command", flags.Arg(0), names))
}
