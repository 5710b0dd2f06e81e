package generate

import (
	"cmp"
	"math"
	"strconv"

	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/search"
)

// Crontab is a set of recurring jobs as people write them: each starts on the hour.
type Crontab struct {
	Jobs int
	// Load is the workers' share of busy time. It is less where a job would fill over half of its period.
	Load float64
	// Readers is the share of jobs that need one or two others, which run at least as often.
	Readers float64
	Workers int
	Seed    uint64
}

// habits are drawn with equal chances, so the usual ones stand several times. Periods are in minutes.
var habits = []struct {
	work, schedule string
	period         float64
}{
	{"poll", "*/5 * * * *", 5}, {"ingest", "*/10 * * * *", 10}, {"ingest", "*/15 * * * *", 15}, {"sync", "*/15 * * * *", 15}, {"sync", "*/30 * * * *", 30},
	{"rollup", "0 * * * *", 60}, {"refresh", "0 * * * *", 60}, {"export", "0 * * * *", 60}, {"score", "0 * * * *", 60}, {"index", "0 */2 * * *", 120},
	{"snapshot", "0 */6 * * *", 360}, {"purge", "0 0 * * *", 1440}, {"backup", "0 2 * * *", 1440}, {"report", "0 6 * * 1-5", 2016}, {"vacuum", "0 3 * * 0", 10080},
}

// Generate describes the jobs.
func (c Crontab) Generate(name string) (cron.Spec, error) {
	if err := cmp.Or(within("jobs", c.Jobs, 1, cron.MostJobs), within("readers", c.Readers, 0, 1), within("workers", c.Workers, 1, cron.MostJobs)); err != nil {
		return cron.Spec{}, err
	}
	spec := cron.Spec{Name: name, Workers: &c.Workers, Jobs: make([]cron.Job, c.Jobs)}
	periods, load, random := make([]float64, c.Jobs), 0.0, search.NewRand(c.Seed)
	for j := range spec.Jobs {
		habit := habits[random.IntN(len(habits))]
		periods[j] = 60 * habit.period
		job := cron.Job{ID: habit.work + "_" + strconv.Itoa(j+1), Schedule: habit.schedule, Duration: math.Sqrt(habit.period) * math.Exp(0.8*random.NormFloat64())}
		if j > 0 && random.Float64() < c.Readers {
			first := random.IntN(j)
			for input := first; input < j && len(job.Needs) <= first%2; input++ {
				if periods[input] <= periods[j] {
					job.Needs = append(job.Needs, spec.Jobs[input].ID)
				}
			}
		}
		spec.Jobs[j], load = job, load+job.Duration/periods[j]
	}
	for j, job := range spec.Jobs {
		spec.Jobs[j].Duration = min(math.Ceil(10*job.Duration*c.Load*float64(c.Workers)/load)/10, periods[j]/2)
	}
	return spec, nil
}
