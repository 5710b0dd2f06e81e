package main

import (
	"math"
	"time"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/search"
)

func recurringJobs(l *lab) *table {
	t := newTable("jobs", "score", "as given", "random offsets", "auto", "time", "reference")
	for _, row := range [][2]string{
		{"../cases/cron/hourly.csv", "50"}, {"../cases/cron/mixed-14.json", "2,230"}, {"../cases/cron/mixed-40.json", "19,700"},
		{"../cases/cron/layers.csv", "10,900"}, {"builtin:crontab:jobs=1000", "-"},
	} {
		set := l.load(row[0]).(*cron.Set)
		ours := l.solve(set, ordo.Options{TimeLimit: 2 * time.Second})
		objective, random := cron.Objective(ours.Objective), 0.0
		const offsets = 10
		for seed := range uint64(offsets) {
			random += meanOverWeeks(set, l.solve(set, ordo.Options{Algorithm: "random", Seed: seed + 1}).Schedules, objective, 1) / offsets
		}
		t.add(shortName(row[0]), ours.Objective, whole(meanOverWeeks(set, ours.Baseline.Schedule.Schedules, objective, 1)), whole(random),
			whole(meanOverWeeks(set, ours.Schedules, objective, 20)), seconds(ours.Stats.Seconds), row[1])
	}
	return t
}

// meanOverWeeks draws weeks that no planner has seen, as many as have some hundred thousands of runs.
func meanOverWeeks(set *cron.Set, schedules map[string]string, objective cron.Objective, hundredThousands int) (mean float64) {
	timetable, _ := set.Resolve(schedules)
	runs, random := 0, search.NewRand(7)
	for j := range int32(set.Len()) {
		runs += set.RunsAWeek(j)
	}
	weeks := 1 + 100_000*hundredThousands/runs
	for range weeks {
		mean += set.Draw(timetable, nil, random).Of(objective) / float64(weeks)
	}
	return mean
}

func whole(x float64) string { return number(math.Round(x)) }
