package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/internal/cli"
	"github.com/ordo/ordo/portfolio"
	"github.com/ordo/ordo/report"
)

const command cli.Command = "solve"

func main() { command.Main(run) }

func run(ctx context.Context, arguments []string) cli.Code {
	var r request
	flags := r.flags()
	if code, done := flags.Read(arguments); done {
		return code
	}
	if err := r.check(flags); err != nil {
		return command.Fail(cli.BadInput, err)
	}
	if r.list {
		return command.Print(listing())
	}
	out, err := newOutput(r.outputPath)
	if err != nil {
		return command.Fail(cli.Failure, err)
	}
	defer abandonUnless(ctx, &r.found, out)()
	if source := cmp.Or(r.input.With, flags.Arg(0)); source != instances.Stdin {
		r.script.Input = source
	}
	if out.path != "" {
		r.script.Folder = filepath.Dir(out.path)
	}
	return r.serveAll(ctx, flags.Source(0), out)
}

// serveAll answers each instance of the source in turn. A bad one does not stop the rest.
func (r *request) serveAll(ctx context.Context, source string, out *output) (code cli.Code) {
	for instance, err := range instances.Read(ctx, source, r.input) {
		if err == nil {
			err = r.serve(ctx, instance, out)
		}
		if err != nil {
			code = max(code, command.Fail(cli.CodeOf(err), err))
			if r.format.Name == "json" && !errors.Is(err, instances.ErrEmpty) && ctx.Err() == nil {
				out.stand(err, source == instances.Stdin)
			}
		}
		if out.err != nil || ctx.Err() != nil {
			break
		}
	}
	if err := out.close(); err != nil {
		return command.Fail(cli.Failure, err)
	}
	return code
}

func (r *request) serve(ctx context.Context, instance ordo.Instance, out *output) (err error) {
	options := r.optionsFor(instance)
	if r.printInstance && options.Workers != 0 {
		return errors.New("--workers does not apply with --print-instance")
	} else if r.printInstance {
		return out.add(func(w *buffer) error { return instances.Write(w, instance) })
	}
	if err := r.sizes.Apply(&options, instance, r.input.Note); err != nil {
		return err
	}
	job := report.Report{Instance: instance, Script: r.script, Model: report.Model{Objective: options.Objective, MaxResident: options.MaxResident}}
	if err := r.format.Check(job, report.Outlook{Several: r.options.Algorithm == everyAlgorithm || out.results > 0, Parallel: r.isParallel(instance)}); err != nil {
		return err
	}
	r.note(r.format.Notes(job))
	if !r.format.NeedsSolution() {
		return out.add(func(w *buffer) error { return r.format.Write(w, job) })
	}
	if g, isGraph := instance.(*dag.Graph); isGraph && r.past {
		options.Past, err = instances.LoadPastRun(r.startPath, g, r.input)
	} else if r.startPath != "" {
		options.Start, err = instances.LoadSolution(ctx, r.startPath, instance)
	}
	if err != nil {
		return &ordo.OptionError{Option: "start", Err: err}
	}
	if r.format.OnlyRanks() {
		options = r.forRanking(options, instance.(*dag.Graph))
	}
	if job.Solutions, err = r.solve(ctx, instance, options); err != nil {
		return err
	}
	if ctx.Err() != nil && !r.quiet {
		command.Say("interrupted; writing the best schedule so far")
	}
	if r.format.Name != "text" {
		r.note(job.Solutions[0].Notes)
	}
	if g, isGraph := instance.(*dag.Graph); isGraph && isScript(r.format) {
		if missed := missedDeadlines(g, job.Solutions[0]); missed != "" {
			command.Say(missed) // even with --quiet
		}
	}
	return out.add(func(w *buffer) error {
		if r.format.Name == "text" && out.results > 0 {
			w.WriteString("\n")
		}
		return r.format.Write(w, job)
	})
}

func (r *request) optionsFor(instance ordo.Instance) ordo.Options {
	options := r.options
	if instance.Kind() == cron.Kind {
		options.Workers = 0 // they have become a part of the instance
	}
	return options
}

// forRanking plans for another tool's dispatcher, whose durations vary and which takes no holds.
func (r *request) forRanking(o ordo.Options, g *dag.Graph) ordo.Options {
	const usualNoise = 0.3
	if o.NoHolds = true; o.Noise == 0 && !g.HasSpreads() {
		o.Noise = usualNoise
	}
	if o.Workers == 0 && o.Past == nil {
		o.Workers = map[string]int{"dbt": 4, "airflow": 16}[r.format.Name]
		r.input.Note(fmt.Sprintf("planned for %d at once; give --workers if %s runs more or fewer", o.Workers, r.format.Name))
	}
	return o
}

func (r *request) isParallel(instance ordo.Instance) bool {
	g, isGraph := instance.(*dag.Graph)
	return isGraph && portfolio.Request{Workers: r.options.Workers}.Parallel(g)
}

func (r *request) note(notes []string) {
	for _, note := range notes {
		r.input.Note(note)
	}
}

func (r *request) solve(ctx context.Context, instance ordo.Instance, options ordo.Options) ([]*ordo.Solution, error) {
	if !r.quiet {
		defer showProgress(&options)()
	}
	show := options.Progress
	options.Progress = func(value float64) {
		if r.found.Store(true); show != nil {
			show(value)
		}
	}
	if options.Algorithm == everyAlgorithm {
		return ordo.Compare(ctx, instance, options)
	}
	solution, err := ordo.Solve(ctx, instance, options)
	return []*ordo.Solution{solution}, err
}
