package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/internal/cli"
	"github.com/ordo/ordo/internal/output/human"
)

const sweepUsage = `Usage: go run ./benchmarks sweep [flags] -o RUNS.jsonl INSTANCE...

Runs each algorithm on each instance with each seed, and adds a line to RUNS.jsonl
for every verified run. Runs that the file already holds are not repeated.
An INSTANCE is what solve takes, or a folder of such files.

  go run ./benchmarks sweep -o runs.jsonl -t 1s --seeds 3 -a auto -a greedy -a cbc builtin:tpc-h-22q
`

// sweep is a grid of runs, of which this process does one shard.
type sweep struct {
	entrants      []string // as given; none means all
	settings      []string // the solving flags that all entrants share
	seeds         int
	shard, shards int

	journal *journal
	passed  int // runs of the whole grid so far
	records []record
}

func runSweep(ctx context.Context, arguments []string) cli.Code {
	s := sweep{seeds: 1, shard: 1, shards: 1}
	flags := command.NewFlags(sweepUsage)
	flags.SolvingFlags(new(ordo.Options), new(cli.Sizes))
	var solving []*pflag.Flag
	flags.VisitAll(func(flag *pflag.Flag) {
		flag.Value, solving = &spelled{Value: flag.Value}, append(solving, flag)
	})
	flags.StringSliceVarP(&s.entrants, "algorithm", "a", nil, "an algorithm's `name`, with any flags of its own, or a peer: dask, cbc, chuffed; may be repeated (default: all)")
	flags.Func("seeds", "use each seed from 1 to this `number` (default: 1)", cli.SetCount(&s.seeds))
	flags.Func("shard", "do only part `i/n` of the runs, with i from 1 to n", s.setShard)
	output := flags.StringP("output", "o", "", "the `file` of runs")
	view := viewFlags(flags)
	if code, done := flags.Read(arguments); done {
		return code
	}
	if *output == "" || flags.NArg() == 0 || flags.Changed("seed") {
		return command.Fail(cli.BadInput, errors.New("a sweep needs -o and instances, and takes --seeds in place of --seed"))
	}
	for _, flag := range solving {
		if flag.Changed {
			s.settings = append(s.settings, "--"+flag.Name+"="+flag.Value.String())
		}
	}
	entrants, err := parseEntrants(s.entrants, s.settings)
	if err == nil {
		s.journal, err = openJournal(*output)
	}
	if err != nil {
		return command.Fail(cli.BadInput, err)
	}
	defer s.journal.Close()

	l := &lab{ctx: ctx}
	defer l.close()
	for subject, err := range subjects(ctx, flags.Args()) {
		if err != nil {
			return command.Fail(cli.BadInput, err)
		}
		if err := l.attempt(func() { s.cover(l, subject, entrants) }); err != nil {
			return command.Fail(cli.Failure, fmt.Errorf("%s: %w", subject.name, err))
		}
	}
	if s.shards > 1 {
		command.Say(fmt.Sprintf("shard %d/%d has its %s", s.shard, s.shards, human.Count(len(s.records), "run")))
		return cli.Success
	}
	return view.show(distinct(s.records))
}

// spelled remembers a flag's value as it was typed.
type spelled struct {
	pflag.Value
	text string
}

func (s *spelled) String() string { return s.text }

func (s *spelled) Set(text string) error {
	s.text = text
	return s.Value.Set(text)
}

func (s *sweep) setShard(text string) error {
	_, _ = fmt.Sscanf(text, "%d/%d", &s.shard, &s.shards) // what is malformed does not read back the same
	if text != fmt.Sprintf("%d/%d", s.shard, s.shards) || s.shard < 1 || s.shard > s.shards {
		return errors.New("it must be i/n, with i from 1 to n")
	}
	return nil
}

// cover does this shard's runs on one instance. They are dealt out in turn, so
// that each shard gets its share of the slow algorithms.
func (s *sweep) cover(l *lab, subject subject, entrants []entrant) {
	for _, e := range entrants {
		for seed := 1; seed <= s.seeds && slices.Contains(e.kinds, subject.Kind()); seed++ {
			if s.passed++; (s.passed-1)%s.shards != s.shard-1 || e.absent {
				continue
			}
			key := runKey{Instance: subject.name, Digest: subject.digest, Settings: joinWords(s.settings), Algorithm: e.name, Seed: uint64(seed)}
			r, done := s.journal.records[key]
			if !done {
				r = e.run(l, subject.Instance, key)
				ensure(s.journal.add(r))
			}
			s.records = append(s.records, r)
		}
	}
}
