// Package apply is the command that runs a refresh.
package apply

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/execute"
	"github.com/ordo/ordo/internal/cli"
)

// Tool is the command.
var Tool = cli.Tool{
	Name: "apply", Purpose: "run a refresh in parallel, and learn its times", Arguments: "[flags] INPUT [SOLUTION]",
	About: `Refreshes the materialized views of a PostgreSQL database, runs SQL files on one, or
runs --command for each task of any graph. Without SOLUTION it plans for itself, from
the times of earlier runs.
Exits with 0 if all is fresh, 1 if a task failed, 2 on bad input, and 3 otherwise.

  ordo apply postgres://localhost/shop --workers 4
  ordo apply sql/ --db postgres://localhost/shop --workers auto
  ordo apply tasks.csv --workers 4 --command './refresh.sh {}'
`,
	Prepare: func(f *cli.Flags) func(context.Context) cli.Code {
		r := new(request)
		r.addFlags(f)
		return func(ctx context.Context) cli.Code { return r.run(ctx, f) }
	},
}

// request is what the command line asks for.
type request struct {
	execute.Options
	sizes         cli.Sizes
	dryRun, quiet bool
	planning      []string // the flags that mean nothing beside a solution
}

func (r *request) addFlags(f *cli.Flags) {
	f.Func("workers", "the `number` of tasks that can run at once, or auto to choose it from the history (default: 1)", r.setWorkers)
	f.Func("max-workers", fmt.Sprintf("the highest `number` that --workers auto may choose (default: %d)", execute.DefaultMaxWorkers), cli.SetCount(&r.MaxWorkers))
	f.SizeFlags(&r.sizes)
	r.Tailor = func(plan *ordo.Options, g *dag.Graph) error { return r.sizes.Apply(plan, g, r.Input.Note) }
	f.StringVar(&r.Command, "command", "", "the shell `template` for each task; {} becomes its quoted id, and {file} its SQL file")
	f.StringVar(&r.State, "state", execute.DefaultState, "the `folder` for history, progress and logs (default: "+execute.DefaultState+")")
	f.BoolVar(&r.Resume, "resume", false, "run only what earlier runs left undone")
	f.Func("wait", "the most `time` to queue behind another run (default: none)", cli.SetDuration(&r.Wait))
	f.BoolVar(&r.OnlyChanged, "only-changed", false, "pass over views whose inputs have not changed since their last refresh")
	f.BoolVar(&r.Concurrently, "concurrently", false, "refresh CONCURRENTLY where the view allows it")
	f.BoolVar(&r.FailFast, "fail-fast", false, "start nothing more after a failure")
	f.Func("retries", "the `number` of retries after a deadlock or lock timeout (default: 2), or of a failed command (default: 0)", cli.SetWhole(&r.Retries))
	f.Func("timeout", "the most `time` for one task (default: no limit)", cli.SetDuration(&r.Timeout))
	f.Func("lock-timeout", "the most `time` to wait for a lock (default: 1m)", cli.SetDuration(&r.LockTimeout))
	f.BoolVar(&r.dryRun, "dry-run", false, "print what would be run, and change nothing")
	f.InputFlags(&r.Input, &r.quiet)
	r.planning = f.Added(func() {
		f.StringVarP(&r.Plan.Algorithm, "algorithm", "a", "auto", "search: the `name` of an algorithm for graphs, as ordo solve --list has them (default: auto)")
		f.SearchFlags(&r.Plan, "0.5% of the run")
	})
	f.Common("workers", "command", "resume", "only-changed", "dry-run", "state", "concurrently", "fail-fast")
}

func (r *request) setWorkers(text string) error {
	r.Plan.Workers, r.AutoWorkers = 0, text == cli.AutoWorkers
	if !r.AutoWorkers && cli.SetCount(&r.Plan.Workers)(text) != nil {
		return errors.New("it must be a whole number above 0, or auto")
	}
	return nil
}

func (r *request) check(f *cli.Flags) (err error) {
	if f.NArg() < 1 || f.NArg() > 2 {
		return errors.New("expected INPUT, and at most one SOLUTION; " + f.SeeHelp())
	}
	r.Solution = f.Arg(1)
	f.Visit(func(flag *pflag.Flag) {
		switch {
		case flag.Value.Type() == "string" && strings.TrimSpace(flag.Value.String()) == "":
			err = fmt.Errorf("--%s needs a value", flag.Name)
		case r.Solution != "" && slices.Contains(r.planning, flag.Name):
			err = fmt.Errorf("--%s does not apply with a SOLUTION, which is a plan already", flag.Name)
		}
	})
	return err
}

func (r *request) run(ctx context.Context, flags *cli.Flags) cli.Code {
	if err := r.check(flags); err != nil {
		return flags.Fail(cli.BadInput, err)
	}
	out := newOutput(flags.Command, r)
	summary, err := execute.Apply(ctx, flags.Arg(0), r.Options)
	out.finish(summary)
	switch _, stopped := errors.AsType[*execute.RunError](err); {
	case stopped:
		return flags.Fail(cli.Failure, err)
	case err != nil:
		return flags.Fail(cli.CodeOf(err), err)
	case summary != nil && summary.Count(execute.Failed) > 0:
		return cli.Rejected
	case out.err != nil:
		return flags.Fail(cli.Failure, out.err)
	}
	return cli.Success
}
