package instances

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances/generate"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/jobs"
	"github.com/ordo/ordo/scans"
	"github.com/ordo/ordo/warehouse"
)

const builtinPrefix = "builtin:"

// Entry describes a built-in instance.
type Entry struct {
	Kind, Name, Summary string
	// Parameters holds a generator's defaults, as "name=value,name=value".
	Parameters string

	build func(name, arguments string) (ordo.Instance, error)
}

var builtins = []Entry{
	fixed(dag.Kind, "running", "the six-task example of the ICDE 2015 paper", dag.New, runningExample),
	fixed(dag.Kind, "tpc-ds-99q", "the 99 TPC-DS queries and their tables; MB at scale 100", dag.New, queryGraph("tpc-ds", "MB")),
	fixed(dag.Kind, "tpc-h-22q", "the 22 TPC-H queries and their tables; MB at scale 1", dag.New, queryGraph("tpc-h", "MB")),
	fixed(dag.Kind, "job-113q", "the Join Order Benchmark; thousands of rows", dag.New, queryGraph("job", "thousand rows")),
	generated(dag.Kind, "random", "edges drawn at random", dag.New, generate.Random{Tasks: 1000, Density: 2, Seed: 1}),
	generated(dag.Kind, "views", "view hierarchies in subject areas", dag.New, generate.Views{Tasks: 2000, Area: 50, Reach: 4, Shared: 8, Seed: 1}),
	generated(dag.Kind, "star", "queries over tables that load in no time", dag.New, generate.Star{Queries: 32, Tables: 16, Share: 0.5, Seed: 1}),
	generated(dag.Kind, "pipelines", "three-step chains whose first output is huge", dag.New, generate.Pipelines{Chains: 2000, Huge: 1000}),
	generated(dag.Kind, "reductions", "chunks that each feed two running totals", dag.New, generate.Reductions{Chunks: 500, Size: 100}),
	generated(dag.Kind, "window", "a sliding window under one sink", dag.New, generate.Window{Windows: 500, Width: 4, Size: 100}),
	generated(dag.Kind, "straggler", "one long task among many short ones", dag.New, generate.Straggler{Short: 300, Long: 100}),
	generated(jobs.Kind, "pigmix", "jobs drawn from the 17 of PigMix, with Zipf points", jobs.New, generate.PigMix{Jobs: 100, Load: 2.5, Seed: 1}),
	generated(jobs.Kind, "job-mix", "the same with a choice of files, size skew and joins", jobs.New, generate.JobMix{Jobs: 100, Files: 8, Skew: 4, Joins: 0.3, Load: 2.5, Seed: 1}),
	generated(scans.Kind, "scans", "Cauchy scan times, Pareto rates, Poisson arrivals", scans.New, generate.Scans{Files: 100, Load: 0.5, Horizon: 20_000, Work: 1, Burst: 1, Seed: 1}),
	generated(scans.Kind, "bursty", "the same, with bursts of ten times the rate", scans.New, generate.Scans{Files: 100, Load: 0.5, Horizon: 20_000, Work: 1, Burst: 10, Seed: 1}),
	generated(scans.Kind, "s3-dense", "ten jobs on one file, close together", scans.New, generate.Waves{Jobs: 10, Groups: 1, Spacing: 1, Overhead: 1, Seed: 1}),
	generated(scans.Kind, "s3-sparse", "the same in three groups", scans.New, generate.Waves{Jobs: 10, Groups: 3, Spacing: 10, Pause: 100, Overhead: 1, Seed: 1}),
	generated(cron.Kind, "crontab", "recurring jobs that all start on the hour", cron.New, generate.Crontab{Jobs: 20, Load: 0.6, Readers: 0.3, Workers: 1, Seed: 1}),
	streams("uniform", "identical base tables", func(*generate.Streams) {}),
	streams("two-priorities", "half the tables have priority 10", func(s *generate.Streams) { s.Priority = 10 }),
	streams("chains", "chains of three, with unimportant base tables", func(s *generate.Streams) { s.Depth = 3 }),
	streams("heterogeneous", "periods of 100 and 10,000", func(s *generate.Streams) { s.Stretch, s.Horizon = 100, 100_000 }),
	streams("overload", "chains of two, with slowdowns", func(s *generate.Streams) { s.Depth, s.Slowdown, s.Horizon = 2, 3, 50_000 }),
}

// streams returns a variation on the parameters of the TKDE paper's Table 2.
func streams(name, summary string, vary func(*generate.Streams)) Entry {
	s := generate.Streams{Tables: 30, Tracks: 4, Utilization: 0.9, Horizon: 10_000, Depth: 1, Priority: 1, Stretch: 1, Speed: 1, Slowdown: 1, Noise: 0.5, Seed: 1}
	vary(&s)
	return generated(warehouse.Kind, name, summary, warehouse.New, s)
}

// Builtins lists the built-in instances.
func Builtins() []Entry { return slices.Clone(builtins) }

// Builtin returns a built-in instance. A generator's name may be followed by
// parameters, as in "random:tasks=300,seed=7".
func Builtin(name string) (ordo.Instance, error) {
	base, arguments, _ := strings.Cut(name, ":")
	i := slices.IndexFunc(builtins, func(e Entry) bool { return e.Name == base })
	if i < 0 {
		return nil, check.Unknown("built-in instance", base, builtinNames())
	}
	instance, err := builtins[i].build(name, arguments)
	if err != nil {
		return nil, fmt.Errorf("%s%s: %w", builtinPrefix, name, err)
	}
	return instance, nil
}

func builtinNames() (names []string) {
	for _, entry := range builtins {
		names = append(names, entry.Name)
	}
	return names
}

func builtinHint(path string) string {
	if slices.Contains(builtinNames(), path) {
		return fmt.Sprintf(" (did you mean %q?)", builtinPrefix+path)
	}
	return ""
}

func fixed[S any, I ordo.Instance](kind, name, summary string, validate func(S) (I, error), describe func(name string) S) Entry {
	return Entry{Kind: kind, Name: name, Summary: summary, build: func(name, arguments string) (ordo.Instance, error) {
		if arguments != "" {
			return nil, fmt.Errorf("this instance takes no parameters, but got %q", arguments)
		}
		return validate(describe(name))
	}}
}

// generator is a set of parameters that describes an instance of type S.
type generator[S any] interface {
	Generate(name string) (S, error)
}

func generated[S any, I ordo.Instance, G generator[S]](kind, name, summary string, validate func(S) (I, error), defaults G) Entry {
	return Entry{Kind: kind, Name: name, Summary: summary, Parameters: formatParameters(defaults), build: func(name, arguments string) (ordo.Instance, error) {
		parameters := defaults
		if err := parseParameters(arguments, &parameters); err != nil {
			return nil, err
		}
		spec, err := parameters.Generate(name)
		if err != nil {
			return nil, err
		}
		return validate(spec)
	}}
}
