package instances

import (
	"context"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/airflowid"
	"github.com/ordo/ordo/internal/history"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/output/human"
)

// adjustDAG is [Adjust] for a graph from Airflow, whose listings have no durations.
func adjustDAG(ctx context.Context, source string, instance ordo.Instance, o Options) (ordo.Instance, error) {
	// As changes, the last try would win even if it failed, and weights would become priorities.
	if info, err := os.Stat(o.Amend); err == nil && info.Mode().IsRegular() && history.IsExport(o.Amend) {
		o.History, o.Amend = append(slices.Clip(o.History), o.Amend), ""
	}
	spec := instance.(*dag.Graph).Spec()
	if slices.ContainsFunc(spec.Tasks, func(t dag.Task) bool { return t.Duration != nil }) {
		return Adjust(ctx, instance, o)
	}
	// A graph does not tell a missing duration from one of 1, so the gaps are marked by one that nobody gives.
	const gap = math.Pi
	for i := range spec.Tasks {
		spec.Tasks[i].Duration = new(gap)
	}
	marked, err := dag.New(spec)
	if err == nil {
		instance, err = Adjust(ctx, marked, o)
	}
	if err != nil {
		return nil, err
	}
	spec = instance.(*dag.Graph).Spec()
	var untimed []string
	for i, task := range spec.Tasks {
		if check.Or(task.Duration, gap) == gap {
			untimed, spec.Tasks[i].Duration = append(untimed, task.ID), nil
		}
	}
	switch len(untimed) {
	case 0:
		return instance, nil
	case len(spec.Tasks):
		o.note(source, "no task has a duration, so all count alike and the gain is unknown; give Airflow's task instances with --history")
	default:
		o.note(source, fmt.Sprintf("there is no duration for %s; each such task counts as 1", human.Some(untimed)))
	}
	return dag.New(spec)
}

// expandMapped replaces each mapped task by its instances, which keep its id as their label.
func expandMapped(spec *dag.Spec, sources [][]history.Record) {
	var records []history.Record
	for _, source := range sources {
		whole, _ := latestWholeRun(source)
		records = append(records, whole...)
	}
	instances := latestInstances(records)
	var tasks []dag.Task
	for _, task := range spec.Tasks {
		var needs []string
		for _, need := range task.Needs {
			if needs = append(needs, instances[need]...); instances[need] == nil {
				needs = append(needs, need)
			}
		}
		if task.Needs = needs; instances[task.ID] == nil {
			tasks = append(tasks, task)
		}
		for _, id := range instances[task.ID] {
			instance := task
			instance.ID, instance.Label, instance.Needs, instance.Uses = id, task.ID, slices.Clip(needs), maps.Clone(task.Uses)
			tasks = append(tasks, instance)
		}
	}
	spec.Tasks = tasks
}

// latestInstances returns those of each mapped task, from the latest run that expanded it.
func latestInstances(records []history.Record) map[string][]string {
	latest, found := map[string]string{}, map[string]map[int]string{}
	for _, r := range records {
		id := airflowid.Parse(r.Task)
		switch task := id.Whole(); {
		case id.Index == airflowid.Unmapped || r.Status == history.Unchanged:
		case found[task] == nil || r.Run > latest[task]:
			latest[task], found[task] = r.Run, map[int]string{id.Index: r.Task}
		case r.Run == latest[task]:
			found[task][id.Index] = r.Task
		}
	}
	instances := map[string][]string{}
	for task, ids := range found {
		for _, index := range slices.Sorted(maps.Keys(ids)) {
			instances[task] = append(instances[task], ids[index])
		}
	}
	return instances
}

// latestWholeRun drops the runs after the latest in which all tasks ended well, if there is one.
// Airflow's record has the run that is still going, and a failure leaves out all that follows it.
func latestWholeRun(records []history.Record) (_ []history.Record, notes []string) {
	broken := map[string]bool{}
	for _, r := range records {
		broken[r.Run] = broken[r.Run] || !r.Status.Fresh()
	}
	for i, r := range slices.Backward(records) {
		if broken[r.Run] {
			notes = []string{"its latest run failed or has not ended, so the plan is set beside the latest that succeeded"}
		} else {
			return records[:i+1], notes
		}
	}
	return records, nil
}
