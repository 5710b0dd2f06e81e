package history

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/ordo/ordo/internal/airflowid"
)

// dagRun holds the try that counts of each task instance in one run of a DAG.
type dagRun struct {
	began time.Time
	tries []try
	place map[airflowid.ID]int
}

// readTaskInstances returns the runs of the DAGs that some tasks are of, under those tasks' ids.
// The latest runs of several DAGs make one run, as do the runs before those, and so on.
func readTaskInstances(content []byte, path string, tasks []string) (records []Record, notes []string, _ error) {
	tries, notes, err := readTries(content, path)
	if err != nil {
		return nil, nil, err
	}
	var rounds [][]*dagRun // the latest first
	for _, own := range byPlannedDAG(tries, tasks) {
		runs := dagRuns(own)
		for i, run := range slices.Backward(runs) {
			age := len(runs) - 1 - i
			if age == len(rounds) {
				rounds = append(rounds, nil)
			}
			rounds[age] = append(rounds[age], run)
		}
	}
	workers := 0
	for age, round := range slices.Backward(rounds) {
		found := recordsOf(round, len(rounds)-age)
		workers = max(workers, assignWorkers(found))
		records = append(records, found...)
	}
	for i := range records {
		records[i].Workers = workers // that fewer ran at once on some night shows no change of the limit
	}
	return records, notes, nil
}

// byPlannedDAG returns the tries of each DAG among the tasks, renamed to match.
func byPlannedDAG(tries []try, tasks []string) (groups [][]try) {
	planned, recorded := airflowid.DAGs{}, airflowid.DAGs{}
	for _, task := range tasks {
		planned.Add(airflowid.Parse(task))
	}
	for i, t := range tries {
		if named := airflowid.Parse(t.id.Task); t.id.DAG == "" { // a table may name the DAG as a plan does
			tries[i].id.DAG, tries[i].id.Task = named.DAG, named.Task
		}
		recorded.Add(tries[i].id)
	}
	if tasks == nil {
		planned = recorded
	}
	for _, name := range slices.Sorted(maps.Keys(planned)) {
		closest, found := recorded.Closest(name, planned[name])
		if !found || closest != name && planned[closest] != nil {
			continue
		}
		var own []try
		for _, t := range tries {
			if t.id.DAG == closest {
				t.id.DAG = name
				own = append(own, t)
			}
		}
		groups = append(groups, own)
	}
	return groups
}

// dagRuns returns a DAG's runs, the oldest first. Where they have no ids, a task's second row is of the second run.
func dagRuns(tries []try) (runs []*dagRun) {
	if !slices.ContainsFunc(tries, func(t try) bool { return t.run != "" || t.start.IsZero() }) {
		slices.SortStableFunc(tries, func(a, b try) int { return a.start.Compare(b.start) })
	}
	named, seen := map[string]*dagRun{}, map[airflowid.ID]int{}
	for _, t := range tries {
		seen[t.id]++
		name := cmp.Or(t.run, fmt.Sprint(seen[t.id]))
		if named[name] == nil {
			named[name] = &dagRun{place: map[airflowid.ID]int{}}
			runs = append(runs, named[name])
		}
		named[name].add(t)
	}
	slices.SortStableFunc(runs, func(a, b *dagRun) int { return a.began.Compare(b.began) })
	return runs
}

// add keeps a task's latest success, or else its latest try.
func (r *dagRun) add(t try) {
	if !t.start.IsZero() && (r.began.IsZero() || t.start.Before(r.began)) {
		r.began = t.start
	}
	i, known := r.place[t.id]
	if !known {
		r.place[t.id], r.tries = len(r.tries), append(r.tries, t)
		return
	}
	succeeds, succeeded := t.status == Done, r.tries[i].status == Done
	if succeeds && !succeeded || succeeds == succeeded && !t.start.Before(r.tries[i].start) {
		r.tries[i] = t
	}
}

// IsDated reports whether a record's run has a time, which task instances without a start_date lack.
func IsDated(r Record) bool { return !strings.HasPrefix(r.Run, time.Time{}.Format(time.DateOnly)) }

func recordsOf(round []*dagRun, number int) (records []Record) {
	latest := slices.MaxFunc(round, func(a, b *dagRun) int { return a.began.Compare(b.began) })
	name := fmt.Sprintf("%s-%06d", latest.began.UTC().Format(time.RFC3339), number)
	for _, run := range round {
		for _, t := range run.tries {
			r := Record{Version: Version, Run: name, Task: t.id.String(), Status: t.status, Seconds: t.seconds}
			if !t.start.IsZero() {
				r.Start = t.start.Sub(run.began).Seconds()
			}
			records = append(records, r)
		}
	}
	return records
}

// assignWorkers gives each task the first worker that is free, since Airflow's slots have no numbers.
func assignWorkers(records []Record) (workers int) {
	const rounding = 1e-3
	slices.SortStableFunc(records, func(a, b Record) int { return cmp.Compare(a.Start, b.Start) })
	var free []float64
	for i, r := range records {
		if r.Seconds == 0 {
			continue
		}
		worker := slices.IndexFunc(free, func(at float64) bool { return at <= r.Start+rounding })
		if worker < 0 {
			worker, free = len(free), append(free, 0)
		}
		records[i].Worker, free[worker] = worker, r.Start+r.Seconds
	}
	return len(free)
}
