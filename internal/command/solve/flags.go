package solve

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/spf13/pflag"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/internal/cli"
	"github.com/ordo/ordo/internal/input/text"
	"github.com/ordo/ordo/report"
)

const everyAlgorithm = "all"

// request is what the command line asks for.
type request struct {
	cli.Command
	options ordo.Options
	sizes   cli.Sizes
	input   instances.Options
	format  report.Format
	script  report.Script

	formatName, outputPath, startPath string
	printInstance, list, quiet        bool

	past    bool        // the start is a real run
	found   atomic.Bool // a search has reported a schedule
	solving []string    // the flags that mean nothing unless a schedule is sought
}

func (r *request) addFlags(f *cli.Flags) {
	o := &r.options
	f.StringVarP(&o.Algorithm, "algorithm", "a", "auto", "search: an algorithm's `name` from --list, or all to compare them (default: auto)")
	f.SolvingFlags(o, &r.sizes)
	f.StringVar(&r.startPath, "start", "", "search: begin from this solution, list, state folder, run_results.json or task instances (`path`), and show the gain over it")
	f.BoolVar(&o.Explain, "explain", false, "dag: say what limits the run, and what a faster task or another worker would gain")
	f.StringVarP(&r.formatName, "format", "f", "", "the output's `format`: "+strings.Join(report.Formats(), ", ")+" (default: text on a terminal, else json)")
	f.StringVar(&r.script.Command, "command", "", "script: make's shell `template` for each task; {} becomes its quoted id, {selector} its dbt selector")
	f.BoolVar(&r.script.Concurrently, "concurrently", false, "script: refresh CONCURRENTLY where the view allows it")
	f.BoolVar(&r.script.Evict, "evict", false, "script: in sql, drop a table from the system's cache after its last reader (needs pgfincore)")
	f.VisitAll(func(flag *pflag.Flag) { r.solving = append(r.solving, flag.Name) })

	f.StringVarP(&r.outputPath, "output", "o", "", "replace this `file` with the result; its name sets the format")
	f.InputFlags(&r.input, &r.quiet)
	f.BoolVar(&r.printInstance, "print-instance", false, "write the instance as read, in Ordo's JSON, and stop")
	f.BoolVar(&r.list, "list", false, "list the algorithms and the built-in instances")
	f.Common("output", "format", "time-limit", "workers", "explain", "start", "begin", "algorithm", "objective", "list")
	f.Suggest("format", report.Formats()...)
	f.Suggest("algorithm", algorithmNames()...)
}

func algorithmNames() []string {
	names := []string{everyAlgorithm}
	for _, a := range ordo.Algorithms() {
		names = append(names, a.Name)
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}

// checkEach refuses a flag that is empty or would be ignored.
func (r *request) checkEach(f *cli.Flags) (err error) {
	f.Visit(func(flag *pflag.Flag) {
		switch {
		case flag.Value.Type() == "string" && flag.Value.String() == "":
			err = fmt.Errorf("--%s needs a value", flag.Name)
		case r.list && flag.Name != "list" && flag.Name != "quiet":
			err = fmt.Errorf("--%s does not apply with --list", flag.Name)
		case r.printInstance && slices.Contains(r.solving, flag.Name) && flag.Name != "workers" && (flag.Name != "format" || r.formatName != "json"):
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
	case f.NArg() > 1 && slices.ContainsFunc(f.Args(), isNoFile):
		return fmt.Errorf("expected one input, got %d: %s", f.NArg(), text.UpToPassword(strings.Join(f.Args(), " ")))
	case r.startPath == instances.Stdin && (f.NArg() == 0 || f.Arg(0) == instances.Stdin):
		return errors.New("--start and the input cannot both come from stdin")
	case slices.ContainsFunc(slices.Concat(f.Args(), r.input.History, []string{r.input.Amend, r.input.Replan, r.input.Files}), r.isOutput):
		return fmt.Errorf("--output %s would overwrite the input", r.outputPath)
	}
	if r.format, err = r.chooseFormat(); err == nil && r.printInstance && r.format.Name != "json" {
		return fmt.Errorf("--print-instance writes JSON, but %s is named like %s", r.outputPath, r.format.Name)
	}
	if r.past = instances.IsPastRun(r.startPath); r.past && r.input.History == nil {
		r.input.History = []string{r.startPath}
	}
	if f.NArg() > 1 {
		r.input.OtherDAGs = f.Args()[1:]
	}
	r.input.Workers = r.options.Workers
	r.input.Tests = r.input.Tests || r.format.RunsTests()
	for _, name := range r.solving {
		if !r.format.NeedsSolution() && f.Changed(name) && !slices.Contains([]string{"format", "objective", "max-resident"}, name) {
			return fmt.Errorf("--%s does not apply with --format %s, which states the problem and solves nothing", name, r.format.Name)
		}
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
		return report.Screen(), nil
	}
	return report.Named("json")
}

func isNoFile(path string) bool {
	_, err := os.Stat(path)
	return err != nil
}

func (r *request) isOutput(path string) bool {
	first, errA := os.Stat(path)
	second, errB := os.Stat(r.outputPath)
	return errA == nil && errB == nil && first.Mode().IsRegular() && os.SameFile(first, second)
}
