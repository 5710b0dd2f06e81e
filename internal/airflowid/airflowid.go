// Package airflowid names Airflow's task instances in a graph, as in nightly/load[3].
// Airflow allows neither / nor [ in its own ids.
package airflowid

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Unmapped is the index of a task that is not mapped.
const Unmapped = -1

// ID is a task instance. It has a DAG only where several are planned together.
type ID struct {
	DAG, Task string
	Index     int
}

// Parse is the reverse of [ID.String].
func Parse(text string) ID {
	id := ID{Task: text, Index: Unmapped}
	if dag, task, found := strings.Cut(text, "/"); found && dag != "" {
		id.DAG, id.Task = dag, task
	}
	if task, rest, found := strings.Cut(id.Task, "["); found {
		if index, err := strconv.Atoi(strings.TrimSuffix(rest, "]")); err == nil && index >= 0 && rest == strconv.Itoa(index)+"]" {
			id.Task, id.Index = task, index
		}
	}
	return id
}

// Whole names the task that this is an instance of.
func (id ID) Whole() string {
	if id.DAG == "" {
		return id.Task
	}
	return id.DAG + "/" + id.Task
}

func (id ID) String() string {
	if id.Index == Unmapped {
		return id.Whole()
	}
	return id.Whole() + "[" + strconv.Itoa(id.Index) + "]"
}

// DAGs holds the tasks of each DAG.
type DAGs map[string]map[string]bool

// Add enters a task.
func (d DAGs) Add(id ID) {
	if d[id.DAG] == nil {
		d[id.DAG] = map[string]bool{}
	}
	d[id.DAG][id.Task] = true
}

// Closest returns the DAG of that name, or else the one that is most like the tasks.
// A listing does not say whose it is, so the name is only that of a file.
func (d DAGs) Closest(name string, tasks map[string]bool) (closest string, found bool) {
	if name != "" && d[name] != nil {
		return name, true
	}
	best := 0.0
	for _, other := range slices.Sorted(maps.Keys(d)) {
		shared := 0
		for task := range d[other] {
			if tasks[task] {
				shared++
			}
		}
		likeness := float64(shared) / float64(len(tasks)+len(d[other])-shared)
		if 2*shared > min(len(tasks), len(d[other])) && likeness > best {
			closest, best = other, likeness
		}
	}
	return closest, best > 0
}
