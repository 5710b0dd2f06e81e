package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/internal/cli"
	"github.com/ordo/ordo/report"
)

const usage = `Usage: solve [flags] [INPUT]

Finds a schedule for INPUT: a file, a dbt folder, a postgres:// URL, builtin:NAME,
or "-" (the default) for stdin.

  solve builtin:tpc-ds-99q
  cat graph.json | solve | verify graph.json
  solve postgres://localhost/shop -o refresh.sql
`

const everyAlgorithm = "all"

// request is what the command line asks for.
type request struct {
	options ordo.Options
	input   instances.Options
	format  report.Format
	script  report.Script

	formatName, outputPath, startPath string
	printInstance, list, quiet        bool

	solving []string // the flags that mean nothing unless a schedule is sought
}

func (r *request) flags() *cli.Flags {
	f, o := command.NewFlags(usage), &r.options
	f.StringVarP(&o.Algorithm, "algorithm", "a", "auto", "an algorithm's `name` from --list, or all to compare them (default: auto)")
	f.StringVar(&o.Objective, "objective", "", "the `score` to optimize (default: by the instance)")
	f.FuncP("time-limit", "t", "wall `time` for each instance (default: 5s)", cli.SetDuration(&o.TimeLimit))
	f.Func("iterations", "a work `limit` in place of time: same seed and limit, same schedule", cli.SetCount(&o.Iterations))
	f.Func("memory-limit", "the `size` that exact search may grow to (default: 2GiB)", cli.SetBytes(&o.MemoryLimit))
	f.Uint64Var(&o.Seed, "seed", 1, "the `number` that random choices follow from (default: 1)")
	f.Func("threads", "the `number` of cores to use (default: all)", cli.SetCount(&o.Threads))
	f.StringVar(&r.startPath, "start", "", "begin from the solution in this `file`, and never return worse")
	f.Func("workers", "dag: the `number` of tasks that can run at once (default: 1)", cli.SetCount(&o.Workers))
	f.Func("slack", "dag: the `share` of makespan to give up for lower residency, such as 5%", cli.SetShare(&o.Slack))
	f.Func("max-resident", "dag: the most `size` to hold at once", cli.SetSize(&o.MaxResident))
	f.StringVar((*string)(&o.Order), "order", "", "jobs: sort by this `rule`: earliest (default), drop, slope, normalized, arrival")
	f.Func("alpha", "files: hybrid's `weight` on average against maximum wait (default: 0.99)", cli.SetNumber(&o.Alpha))
	f.Func("batch", "files: the `number` of jobs that mrshare waits for (default: all)", cli.SetCount(&o.Batch))
	f.StringVar((*string)(&o.Estimator), "estimator", "", "files: the `form` of a queue's pressure: size (default), wait, product, max")
	f.BoolVar(&o.JobTimes, "job-times", false, "files: let the policy know job times")
	f.BoolVar(&o.EstimateRates, "estimate-rates", false, "files: estimate rates even where they are given")
	f.StringVar((*string)(&o.Refresh.Partition), "partition", "", "warehouse: the `way` to reserve tracks: none (default), edf, proportional")
	f.BoolVar(&o.Refresh.Aggressive, "aggressive", false, "warehouse: lend a track even while its own updates wait")
	f.BoolVar(&o.Refresh.AllTracks, "all-tracks", false, "warehouse: the proportional partition leaves no track free")
	f.Func("cluster-factor", "warehouse: the proportional partition's `k` (default: 1)", cli.SetPositive(&o.Refresh.ClusterFactor))
	f.StringVar((*string)(&o.Refresh.Inherit), "inherit", "", "warehouse: the `way` to inherit priority: none, sum, max (default), max-plus")
	f.Func("inherit-factor", "warehouse: the `factor` of max-plus (default: 2)", cli.SetPositive(&o.Refresh.InheritFactor))
	f.Func("chop", "warehouse: load at most this `number` of periods at once", cli.SetPositive(&o.Refresh.Chop))
	f.Func("slice", "warehouse: load at most what takes this `time` at once", cli.SetPositive(&o.Refresh.Slice))
	f.Func("sweep-tracks", "warehouse: also try each `number` of tracks from 1 to this", cli.SetCount(&o.SweepTracks))
	f.StringVarP(&r.formatName, "format", "f", "", "the output's `format`: "+strings.Join(report.Formats(), ", ")+" (default: text on a terminal, else json)")
	f.StringVar(&r.script.Command, "command", "", "make: the shell `template` for each task; {} becomes its quoted id")
	f.BoolVar(&r.script.Concurrently, "concurrently", false, "sql, make: refresh CONCURRENTLY where the view allows it")
	f.BoolVar(&r.script.Evict, "evict", false, "sql: drop a table from the system's cache after its last reader (needs pgfincore)")
	f.VisitAll(func(flag *pflag.Flag) { r.solving = append(r.solving, flag.Name) })

	f.StringVarP(&r.outputPath, "output", "o", "", "replace this `file` with the result; its name sets the format")
	f.InputFlags(&r.input, &r.quiet)
	f.BoolVar(&r.printInstance, "print-instance", false, "write the instance as read, in Ordo's JSON, and stop")
	f.BoolVar(&r.list, "list", false, "list the algorithms and the built-in instances")
	return f
}

// checkEach refuses a flag that is empty or would be ignored.
func (r *request) checkEach(f *cli.Flags) (err error) {
	f.Visit(func(flag *pflag.Flag) {
		switch {
		case flag.Value.Type() == "string" && flag.Value.String() == "":
			err = fmt.Errorf("--%s needs a value", flag.Name)
		case r.list && flag.Name != "list" && flag.Name != "quiet":
			err = fmt.Errorf("--%s does not apply with --list", flag.Name)
		case r.printInstance && slices.Contains(r.solving, flag.Name) && (flag.Name != "format" || r.formatName != "json"):
			err = fmt.Errorf("--%s does not apply with --print-instance", flag.Name)
		}
	})
	return err
}

// check refuses flags that contradict each other, and settles the format.
func (r *request) check(f *cli.Flags) (err error) {
	switch err := r.checkEach(f); {
	case err != nil:
		return err
	case r.list && f.NArg() > 0:
		return errors.New("--list takes no input")
	case f.NArg() > 1:
		return fmt.Errorf("expected one input, got %d: %s", f.NArg(), strings.Join(f.Args(), " "))
	case r.startPath == instances.Stdin && (f.NArg() == 0 || f.Arg(0) == instances.Stdin):
		return errors.New("--start and the input cannot both come from stdin")
	case sameFile(f.Arg(0), r.outputPath) || sameFile(r.input.Amend, r.outputPath) || sameFile(r.input.Replan, r.outputPath):
		return fmt.Errorf("--output %s would overwrite the input", r.outputPath)
	}
	if r.format, err = r.chooseFormat(); err == nil && r.printInstance && r.format.Name != "json" {
		return fmt.Errorf("--print-instance writes JSON, but %s is named like %s", r.outputPath, r.format.Name)
	}
	return err
}

func (r *request) chooseFormat() (report.Format, error) {
	if r.formatName != "" {
		return report.Named(r.formatName)
	}
	if format, known := report.ForFile(r.outputPath); known {
		return format, nil
	}
	if extension := filepath.Ext(r.outputPath); extension != "" {
		return report.Format{}, fmt.Errorf("no format goes by the extension %s; give --format (%s)", extension, strings.Join(report.Formats(), ", "))
	}
	if (r.outputPath == "" || r.outputPath == "-") && !r.printInstance && cli.IsTerminal(os.Stdout) {
		return report.Named("text")
	}
	return report.Named("json")
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && first.Mode().IsRegular() && os.SameFile(first, second)
}
