package report

import (
	"cmp"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/output/human"
	"github.com/ordo/ordo/jobs"
	"github.com/ordo/ordo/scans"
	"github.com/ordo/ordo/warehouse"
)

func subjectOfGraph(g *dag.Graph, s *ordo.Solution) string {
	subject := "An order for " + human.Count(g.Len(), "task") + " on one worker"
	if isParallel(s) {
		subject = "A plan for " + human.Count(g.Len(), "task") + " on " + workersOf(s)
	}
	if !concernsTime(s) {
		subject += ". Each task's output, such as a table, is kept in memory until the last task that reads it has run"
	}
	return subject
}

func workersOf(s *ordo.Solution) string {
	if s.Workers > 0 {
		return human.Count(s.Workers, "worker")
	}
	return "any number of workers"
}

func subjectOfTimetable(set *cron.Set, _ *ordo.Solution) string {
	return "Start times for " + human.Count(set.Len(), "recurring job")
}

func subjectOfJobs(set *jobs.Set, _ *ordo.Solution) string {
	return "Batches for " + human.Count(len(set.Spec().Jobs), "job") + ". A job earns points by meeting its deadlines, and the jobs of a batch read each file only once"
}

func subjectOfScans(w *scans.Workload, _ *ordo.Solution) string {
	return "When to scan each of " + human.Count(len(w.Files()), "file") + ". Jobs arrive over time, and those that wait for the same file share one scan of it"
}

func subjectOfWarehouse(w *warehouse.Warehouse, _ *ordo.Solution) string {
	return "When to update each of " + human.Count(w.Len(), "table") + " as new data arrives, " + human.Number(float64(w.Tracks())) + " at a time"
}

func againstWhat(instance ordo.Instance, s *ordo.Solution) string {
	if s.Baseline == nil {
		return ""
	}
	return " The baseline is " + describeBaseline(instance, s) + "."
}

// describeBaseline says in plain words what a gain is measured against.
func describeBaseline(instance ordo.Instance, s *ordo.Solution) string {
	g, isGraph := instance.(*dag.Graph)
	switch {
	case s.LastRun != nil:
		return "the last run's order"
	case !isGraph || s.Baseline.Algorithm != "baseline":
		return cmp.Or(map[string]string{
			"start": "the schedule that you gave", "baseline": "the present times", "no-sharing": "running each job alone (no-sharing)",
			"fifo": "serving the oldest job first (fifo)", "edf": "updating by the earliest deadline (edf)",
		}[s.Baseline.Algorithm], s.Baseline.Algorithm)
	case !isParallel(s):
		return "a plain order, level by level"
	}
	return cmp.Or(map[string]string{dag.Dbt: "dbt's own queue", dag.Airflow: "Airflow's own weights"}[g.Origin().Tool], "a plain queue")
}

// meanings gloss the scores of all kinds.
var meanings = map[string]string{
	"tmb": "steps for which outputs are kept, summed", "wtmb": "size × steps kept, summed", "residency": "size × time kept, summed",
	"peak": "the most held at once", "makespan": "time until all is done", "tardiness": "time past deadlines, by priority", "late": "tasks that miss a deadline",
	"rereads": "read again after leaving the cache", "least_rereads": "read again, with the best eviction",
	"points": "earned by meeting deadlines", "usage": "resources used", "mean_response": "mean time until a job is done",
	"pwt_aa": "mean wait", "pwt_ma": "worst wait", "pwt_ar": "mean of a job's time over its time alone", "pwt_mr": "worst of a job's time over its time alone",
	"tet": "first arrival to last finish", "art": "mean time from arrival to finish", "utilization": "share of the time that is busy",
	"staleness": "age of the data by priority, summed", "relative_lateness": "staleness added by waiting for a turn, relative",
	"overlap": "time a day that jobs overlap", "awake": "time a day that the server is awake",
}
