package dbt

import (
	"fmt"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/human"
)

// measure gives the tasks their sizes and durations, and says what it assumed.
func measure(tasks []dag.Task, all map[string]node, folder string) (notes []string, _ error) {
	sizes, catalogued, err := readSizes(folder)
	if err != nil {
		return nil, err
	}
	durations, note, err := readDurations(folder)
	if err != nil {
		return nil, err
	}
	var stored, built []*dag.Task
	for i := range tasks {
		task := &tasks[i]
		if task.Size = new(0.0); !all[task.ID].isView() {
			stored = append(stored, task)
		}
		if !task.Action.Source {
			built = append(built, task)
		}
	}

	missing, assumed := fill(stored, sizes, func(task *dag.Task, size float64) { task.Size = &size })
	switch total := human.Count(len(stored), "table"); {
	case missing == 0:
	case !catalogued:
		notes = append(notes, fmt.Sprintf("there is no catalog.json, so the sizes of all %s are missing; each was assumed to be 1 (dbt docs generate writes the catalog)", total))
	case missing == len(stored):
		notes = append(notes, fmt.Sprintf("the sizes of all %s are missing from catalog.json; each was assumed to be 1", total))
	default:
		notes = append(notes, fmt.Sprintf("the sizes of %d of %s are missing from catalog.json; each was assumed to be the median, %s bytes", missing, total, human.Number(assumed)))
	}

	if slices.ContainsFunc(built, func(task *dag.Task) bool { _, timed := durations[task.ID]; return timed }) {
		for i := range tasks {
			tasks[i].Duration = new(0.0)
		}
		if missing, assumed := fill(built, durations, func(task *dag.Task, seconds float64) { task.Duration = &seconds }); missing > 0 {
			note = fmt.Sprintf("the durations of %d of %s are missing from run_results.json; each was assumed to be the median, %s s", missing, human.Count(len(built), "node"), human.Number(assumed))
		}
	}
	if note != "" {
		notes = append(notes, note)
	}
	return notes, nil
}

// fill sets each task's known value, or else the median of the known ones, or else 1.
func fill(tasks []*dag.Task, known map[string]float64, set func(*dag.Task, float64)) (missing int, assumed float64) {
	var values []float64
	for _, task := range tasks {
		if value, ok := known[task.ID]; ok {
			values = append(values, value)
		}
	}
	if assumed = 1; len(values) > 0 {
		slices.Sort(values)
		assumed = values[len(values)/2]
	}
	for _, task := range tasks {
		value, ok := known[task.ID]
		if !ok {
			value = assumed
		}
		set(task, value)
	}
	return len(tasks) - len(values), assumed
}
