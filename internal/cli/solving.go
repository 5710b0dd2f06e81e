package cli

import (
	"errors"

	"github.com/ordo/ordo"
)

// AutoWorkers is the value of --workers that leaves the number to apply.
const AutoWorkers = "auto"

// SearchFlags adds the flags that steer the search for a graph's schedule, most of them for any kind.
func (f *Flags) SearchFlags(o *ordo.Options, defaultTime string) {
	f.StringVar(&o.Objective, "objective", "", "search: the `score` to optimize (default: by the instance)")
	f.FuncP("time-limit", "t", "search: wall `time` for the search (default: "+defaultTime+")", SetDuration(&o.TimeLimit))
	f.Func("iterations", "search: a work `limit` in place of time: same seed and limit, same schedule", SetCount(&o.Iterations))
	f.Func("memory-limit", "search: the `size` that exact search may grow to (default: 2GiB)", setBytes(&o.MemoryLimit))
	f.Uint64Var(&o.Seed, "seed", 1, "search: the `number` that random choices follow from (default: 1)")
	f.Func("threads", "search: the `number` of cores to use (default: all)", SetCount(&o.Threads))
	f.Func("noise", "dag, cron: plan for durations that vary by this `share`, such as 30%, and give a forecast", setShareOrNone(&o.Noise, &o.NoNoise))
	f.Func("slack", "dag: the `share` of makespan to give up for lower residency or rereads, such as 5%", setShareOrNone(&o.Slack, &o.NoSlack))
}

// SolvingFlags adds all the flags that steer an algorithm.
func (f *Flags) SolvingFlags(o *ordo.Options, sizes *Sizes) {
	f.SearchFlags(o, "5s")
	f.Func("workers", "dag, cron: the `number` of tasks that can run at once (default: 1)", func(text string) error {
		if text == AutoWorkers {
			return errors.New("only ordo apply chooses a number, since it learns from its runs; give one, and add --history and --explain to see what others would gain")
		}
		return SetCount(&o.Workers)(text)
	})
	f.SizeFlags(sizes)
	f.StringVar((*string)(&o.Order), "order", "", "jobs: sort by this `rule`: earliest (default), drop, slope, normalized, arrival")
	f.Func("alpha", "files: hybrid's `weight` on average against maximum wait (default: 0.99)", setNumber(&o.Alpha))
	f.Func("batch", "files: the `number` of jobs that mrshare waits for (default: all)", SetCount(&o.Batch))
	f.StringVar((*string)(&o.Estimator), "estimator", "", "files: the `form` of a queue's pressure: size (default), wait, product, max")
	f.BoolVar(&o.JobTimes, "job-times", false, "files: let the policy know job times")
	f.BoolVar(&o.EstimateRates, "estimate-rates", false, "files: estimate rates even where they are given")
	f.StringVar((*string)(&o.Refresh.Partition), "partition", "", "warehouse: the `way` to reserve tracks: none (default), edf, proportional")
	f.BoolVar(&o.Refresh.Aggressive, "aggressive", false, "warehouse: lend a track even while its own updates wait")
	f.BoolVar(&o.Refresh.AllTracks, "all-tracks", false, "warehouse: the proportional partition leaves no track free")
	f.Func("cluster-factor", "warehouse: the proportional partition's `k` (default: 1)", setPositive(&o.Refresh.ClusterFactor))
	f.StringVar((*string)(&o.Refresh.Inherit), "inherit", "", "warehouse: the `way` to inherit priority: none, sum, max (default), max-plus")
	f.Func("inherit-factor", "warehouse: the `factor` of max-plus (default: 2)", setPositive(&o.Refresh.InheritFactor))
	f.Func("chop", "warehouse: load at most this `number` of periods at once", setPositive(&o.Refresh.Chop))
	f.Func("slice", "warehouse: load at most what takes this `time` at once", setPositive(&o.Refresh.Slice))
	f.Func("sweep-tracks", "warehouse: also try each `number` of tracks from 1 to this", SetCount(&o.SweepTracks))
}
