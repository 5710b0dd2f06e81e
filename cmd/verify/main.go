package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/internal/cli"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/input/jsondoc"
	"github.com/ordo/ordo/internal/output/human"
)

const command cli.Command = "verify"

const usage = `Usage: verify [flags] INPUT [SOLUTION]

Checks and scores each solution in SOLUTION, a file or "-" (the default) for stdin.
INPUT is read as by solve. If it holds several instances, they pair up in order.
Exits with 0 if all are valid, 1 if one is not, and 2 on bad input.

  echo '{"order": ["a", "b", "c", "e", "d", "f"]}' | verify builtin:running
`

func main() { command.Main(run) }

func run(ctx context.Context, arguments []string) cli.Code {
	var input instances.Options
	flags := command.NewFlags(usage)
	var j judge
	flags.Func("workers", "dag, cron: reject runs on more than this `number` of workers, or count them as overlap", cli.SetCount(&j.workers))
	flags.SizeFlags(&j.sizes)
	flags.InputFlags(&input, &j.quiet)
	j.note = input.Note
	flags.Common("workers", "max-resident", "cache")
	if code, done := flags.Read(arguments); done {
		return code
	}
	if flags.NArg() < 1 || flags.NArg() > 2 {
		return command.Fail(cli.BadInput, errors.New("expected INPUT and, unless it comes on stdin, SOLUTION; see verify --help"))
	}
	source := flags.Source(1)
	if flags.Arg(0) == instances.Stdin && source == instances.Stdin {
		return command.Fail(cli.BadInput, errors.New("the instance and the solution cannot both come from stdin"))
	}

	input.Workers = j.workers
	var cases []loaded
	for instance, err := range instances.Read(ctx, flags.Arg(0), input) {
		cases = append(cases, loaded{instance, err})
	}
	if len(cases) == 1 && cases[0].err != nil {
		return command.Fail(cli.CodeOf(cases[0].err), cases[0].err)
	}
	return j.all(ctx, cases, source)
}

type loaded struct {
	instance ordo.Instance
	err      error
}

// judge holds the limits that the user sets, beside any that a solution states.
type judge struct {
	workers int
	sizes   cli.Sizes
	note    func(string)
	quiet   bool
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
					command.Say("rejected: " + verdict.Violations[0])
				}
			}
			err = jsondoc.WriteLine(os.Stdout, verdict)
		case len(cases) == 1 && count == 1:
			code, err = command.Fail(cli.BadInput, err), nil
		default:
			code = max(code, command.Fail(cli.BadInput, err))
			err = jsondoc.WriteLine(os.Stdout, cli.NewErrorLine(err))
		}
		if err != nil {
			return command.Fail(cli.Failure, err)
		}
	}
	if len(cases) > 1 && count != len(cases) {
		return command.Fail(cli.BadInput, fmt.Errorf("got %s for %s", human.Count(count, "solution"), human.Count(len(cases), "instance")))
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
	if err := j.impose(solution, c.instance); err != nil {
		return ordo.Verdict{}, err
	}
	verdict, err := ordo.Verify(c.instance, solution)
	if err != nil {
		return verdict, saved.Locate(err)
	}
	return verdict, nil
}

// impose adds the user's limits to a solution's own.
func (j judge) impose(solution *ordo.Solution, instance ordo.Instance) error {
	var given ordo.Options
	if err := j.sizes.Apply(&given, instance, j.note); err != nil {
		return err
	}
	if instance.Kind() == cron.Kind {
		j.workers = 0 // they have become a part of the instance
	}
	if (j.workers > 0 || given.MaxResident != nil || given.Cache != nil) && instance.Kind() != dag.Kind {
		return fmt.Errorf("--workers and --max-resident do not apply to instances of kind %s, nor does --cache", instance.Kind())
	}
	if j.workers > 0 {
		solution.Workers = min(j.workers, cmp.Or(solution.Workers, j.workers))
	}
	if ceiling := given.MaxResident; ceiling != nil {
		solution.MaxResident = new(min(*ceiling, check.Or(solution.MaxResident, *ceiling)))
	}
	if given.Cache != nil && solution.Cache != nil && *given.Cache != *solution.Cache {
		for _, score := range []dag.Objective{dag.Rereads, dag.LeastRereads} { // its claims are for another cache
			if delete(solution.Scores, string(score)); solution.Objective == string(score) {
				solution.Objective = ""
			}
		}
	}
	solution.Cache = cmp.Or(given.Cache, solution.Cache)
	return nil
}
