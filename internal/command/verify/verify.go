// Package verify is the command that checks schedules.
package verify

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/internal/cli"
	"github.com/ordo/ordo/internal/input/jsondoc"
	"github.com/ordo/ordo/internal/output/human"
)

// Tool is the command.
var Tool = cli.Tool{
	Name: "verify", Purpose: "check and score any schedule, with no solver", Arguments: "[flags] INPUT [SOLUTION]",
	About: `Checks and scores each solution in SOLUTION, a file or "-" (the default) for stdin.
INPUT is read as by ordo solve. If it holds several instances, they pair up in order.
Exits with 0 if all are valid, 1 if one is not, and 2 on bad input.

  echo '{"order": ["a", "b", "c", "e", "d", "f"]}' | ordo verify builtin:running
`,
	Prepare: func(f *cli.Flags) func(context.Context) cli.Code {
		j := &judge{Command: f.Command}
		f.Func("workers", "dag, cron: reject runs on more than this `number` of workers, or count them as overlap", cli.SetCount(&j.input.Workers))
		f.SizeFlags(&j.sizes)
		f.InputFlags(&j.input, &j.quiet)
		f.Common("workers", "max-resident", "cache")
		return func(ctx context.Context) cli.Code { return j.run(ctx, f) }
	},
}

func (j judge) run(ctx context.Context, flags *cli.Flags) cli.Code {
	if flags.NArg() < 1 || flags.NArg() > 2 {
		return j.Fail(cli.BadInput, errors.New("expected INPUT and, unless it comes on stdin, SOLUTION; "+flags.SeeHelp()))
	}
	source := flags.Source(1)
	if flags.Arg(0) == instances.Stdin && source == instances.Stdin {
		return j.Fail(cli.BadInput, errors.New("the instance and the solution cannot both come from stdin"))
	}

	var cases []loaded
	for instance, err := range instances.Read(ctx, flags.Arg(0), j.input) {
		cases = append(cases, loaded{instance, err})
	}
	if len(cases) == 1 && cases[0].err != nil {
		return j.Fail(cli.CodeOf(cases[0].err), cases[0].err)
	}
	return j.all(ctx, cases, source)
}

type loaded struct {
	instance ordo.Instance
	err      error
}

// judge holds the limits that the user sets, beside any that a solution states.
type judge struct {
	cli.Command
	input instances.Options
	sizes cli.Sizes
	quiet bool
}

func (j judge) all(ctx context.Context, cases []loaded, source string) (code cli.Code) {
	count := 0
	for saved, err := range instances.ReadSolutions(ctx, source, instances.Options{}) {
		if count++; count > len(cases) && len(cases) > 1 {
			continue // only to count them
		}
		var verdict ordo.Verdict
		if err == nil {
			verdict, err = j.one(cases[(count-1)%len(cases)], saved)
		}
		switch {
		case err == nil:
			if !verdict.Valid {
				code = max(code, cli.Rejected)
				if !j.quiet && !cli.IsTerminal(os.Stdout) {
					j.Say("rejected: " + verdict.Violations[0])
				}
			}
			err = jsondoc.WriteLine(os.Stdout, verdict)
		case len(cases) == 1 && count == 1:
			code, err = j.Fail(cli.BadInput, err), nil
		default:
			code = max(code, j.Fail(cli.BadInput, err))
			err = jsondoc.WriteLine(os.Stdout, cli.NewErrorLine(err))
		}
		if err != nil {
			return j.Fail(cli.Failure, err)
		}
	}
	if len(cases) > 1 && count != len(cases) {
		return j.Fail(cli.BadInput, fmt.Errorf("got %s for %s", human.Count(count, "solution"), human.Count(len(cases), "instance")))
	}
	return code
}

func (j judge) one(c loaded, saved instances.SavedSolution) (ordo.Verdict, error) {
	if c.err != nil {
		return ordo.Verdict{}, c.err
	}
	solution, err := saved.For(c.instance)
	if err != nil {
		return ordo.Verdict{}, err
	}
	var sizes ordo.Options
	if err := j.sizes.Apply(&sizes, c.instance, j.input.Note); err != nil {
		return ordo.Verdict{}, err
	}
	limits := ordo.Limits{Workers: j.input.Workers, MaxResident: sizes.MaxResident, Cache: sizes.Cache}
	if c.instance.Kind() == cron.Kind {
		limits.Workers = 0 // they have become a part of the instance
	}
	if solution, err = limits.Impose(c.instance, solution); err != nil {
		return ordo.Verdict{}, err
	}
	verdict, err := ordo.Verify(c.instance, solution)
	if err != nil {
		return verdict, saved.Locate(err)
	}
	return verdict, nil
}
