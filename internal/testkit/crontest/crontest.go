// Package crontest makes small random sets of recurring jobs, for tests.
package crontest

import (
	"math/rand/v2"
	"strconv"

	"github.com/ordo/ordo/cron"
)

// Set returns 1 to most jobs, with any mix of needs, windows, fixed lines and an idle timeout. Durations are whole seconds.
func Set(random *rand.Rand, most int) *cron.Set {
	schedules := []string{
		"*/5 * * * *", "*/10 * * * *", "*/15 * * * *", "*/20 * * * *", "*/6 * * * *", "0,30 * * * *", "0 * * * *", "3,11 * * * *",
		"*/20 */2 * * *", "*/15 9-17 * * 1-5", "0 2 * * *", "10 2 * * *", "50 23 * * 6", "*/12 0 1 * 3",
	}
	schedules = schedules[:[]int{5, 8, len(schedules)}[random.IntN(3)]]
	spec := cron.Spec{Workers: new(1 + random.IntN(4)/3)}
	if random.IntN(2) == 0 {
		spec.IdleTimeout = new(float64(random.IntN(300)))
	}
	density := float64(random.IntN(3)) / 3
	for j := range max(1+random.IntN(most), 1+random.IntN(most)) {
		job := cron.Job{
			ID: "j" + strconv.Itoa(j), Schedule: schedules[random.IntN(len(schedules))], Fixed: random.IntN(6) == 0, Priority: new(float64(random.IntN(4))),
			Duration: []float64{0, 20, 60, 90, 120, 200, 310, 700, 4000}[random.IntN(9)],
		}
		if job.Schedule == "10 2 * * *" && random.IntN(2) == 0 {
			job.Window = []string{"01:55", "02:30"}
		}
		for _, earlier := range spec.Jobs {
			if random.Float64() < density {
				job.Needs = append(job.Needs, earlier.ID)
			}
		}
		spec.Jobs = append(spec.Jobs, job)
	}
	set, err := cron.New(spec)
	if err != nil {
		panic(err)
	}
	return set
}
