package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/output/human"
)

// Tool is a subcommand, which can also be a program of its own.
type Tool struct {
	Name, Purpose string
	// Arguments follow the name in the help's first line, and About comes below it.
	Arguments, About string
	// Prepare adds the flags, and returns what to do once they are read.
	Prepare func(*Flags) func(context.Context) Code
}

// Main runs the tool under its own name, and exits.
func (t Tool) Main() {
	Command(t.Name).Main(func(ctx context.Context, arguments []string) Code { return t.run(ctx, Command(t.Name), arguments) })
}

func (t Tool) flags(c Command) *Flags {
	return c.NewFlags(fmt.Sprintf("Usage: %s %s\n\n%s", c, t.Arguments, t.About))
}

func (t Tool) run(ctx context.Context, c Command, arguments []string) Code {
	flags := t.flags(c)
	act := t.Prepare(flags)
	if code, done := flags.Read(arguments); done {
		return code
	}
	return act(ctx)
}

// Program is several tools under one name.
type Program struct {
	Command
	About string
	Tools []Tool
}

// Main runs the tool that the first argument names, and exits.
func (p Program) Main() {
	p.Tools = append(slices.Clip(p.Tools),
		Tool{Name: "completion", Purpose: "print the completion script for bash, zsh or fish", Arguments: "SHELL", About: "  source <(" + string(p.Command) + " completion bash)\n",
			Prepare: func(f *Flags) func(context.Context) Code {
				return func(context.Context) Code { return f.printCompletion(f.Arg(0), p.completions()) }
			}},
		Tool{Name: "version", Purpose: "print the version, with its commit", About: "Prints the version, with its commit.\n",
			Prepare: func(*Flags) func(context.Context) Code {
				return func(context.Context) Code { return p.Print(p.version()) }
			}})
	p.Command.Main(p.run)
}

func (p Program) names() (names []string) {
	for _, t := range p.Tools {
		names = append(names, t.Name)
	}
	return names
}

func (p Program) run(ctx context.Context, arguments []string) Code {
	list := human.NewTable("Commands:", "")
	for _, t := range p.Tools {
		list.Add("  "+t.Name, t.Purpose)
	}
	flags := p.NewFlags(fmt.Sprintf("Usage: %s COMMAND [flags]\n\n%s\n%s", p.Command, p.About, list))
	flags.SetInterspersed(false)
	flags.completions = p.completions
	if len(arguments) > 0 && arguments[0] == "help" {
		arguments = append(slices.Clone(arguments[1:min(len(arguments), 2)]), "--help")
	}
	if code, done := flags.Read(arguments); done {
		return code
	}
	if flags.NArg() == 0 {
		return p.Fail(BadInput, errors.New("expected a COMMAND, such as solve; "+flags.SeeHelp()))
	}
	i := slices.Index(p.names(), flags.Arg(0))
	if i < 0 {
		return p.Fail(BadInput, check.Unknown("command", flags.Arg(0), p.names()))
	}
	return p.Tools[i].run(ctx, p.Command+" "+Command(flags.Arg(0)), flags.Args()[1:])
}

func (p Program) completions() completions {
	all := completions{program: p.Command}
	for _, t := range p.Tools {
		flags := t.flags(Command(t.Name))
		t.Prepare(flags)
		flags.addStandard()
		all.tools = append(all.tools, completed{t.Name, t.Purpose, flags})
	}
	return all
}
