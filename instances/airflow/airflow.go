// Package airflow reads the task listings of Airflow as graphs.
package airflow

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/input/jsondoc"
	"github.com/ordo/ordo/internal/output/human"
)

type listedTask struct {
	ID         string                    `json:"task_id"`
	Downstream []string                  `json:"downstream_task_ids"`
	Upstream   []string                  `json:"upstream_task_ids"`
	Pool       string                    `json:"pool"`
	Slots      *float64                  `json:"pool_slots"`
	Weight     *float64                  `json:"priority_weight"`
	Rule       jsondoc.Lenient[string]   `json:"weight_rule"`
	Mapped     jsondoc.Lenient[bool]     `json:"is_mapped"`
	Duration   jsondoc.Lenient[*float64] `json:"duration"`
}

// Read is [ReadSpec] without the notes.
func Read(content []byte, source string) (dag.Spec, error) {
	spec, _, err := ReadSpec(content, source)
	return spec, err
}

// ReadSpec takes the answer of the REST API to GET /dags/{dag_id}/tasks. Tasks use
// their pools, which the caller must declare. Those above the lowest
// priority_weight get it as their priority, unless the weights are those of an earlier plan.
// The source names the content in errors.
func ReadSpec(content []byte, source string) (_ dag.Spec, notes []string, _ error) {
	var listing struct {
		Tasks []listedTask `json:"tasks"`
	}
	spec, doc := dag.Spec{Origin: dag.Origin{Tool: dag.Airflow}}, jsondoc.Whole(content, source)
	if err := jsondoc.Pick(doc, &listing); err != nil {
		return spec, nil, err
	}
	planned := hasPlannedWeights(listing.Tasks)
	if planned {
		notes = append(notes, "the weights look like those of an earlier plan, so they were not taken as priorities; give any of your own with --amend")
	}
	var mapped []string
	upstream, lowest := map[string][]string{}, math.Inf(1)
	for _, task := range listing.Tasks {
		for _, reader := range task.Downstream {
			upstream[reader] = append(upstream[reader], task.ID)
		}
		lowest = min(lowest, check.Or(task.Weight, 1))
		if task.Mapped.Value {
			mapped = append(mapped, task.ID)
		}
	}
	for i, listed := range listing.Tasks {
		task, slots := dag.Task{ID: listed.ID, Needs: append(upstream[listed.ID], listed.Upstream...), Duration: listed.Duration.Value}, check.Or(listed.Slots, 1)
		if slots != math.Trunc(slots) || math.Abs(slots) > math.MaxInt32 {
			return spec, nil, doc.Locate(check.Item{Noun: "task", Index: i, ID: task.ID}.Fault("pool_slots", fmt.Sprintf("has %v pool_slots", slots)))
		}
		if weight := check.Or(listed.Weight, 1); weight > lowest && !planned {
			task.Priority = new(weight - min(lowest, 0))
		}
		task.Uses = map[string]int{cmp.Or(listed.Pool, dag.UnnamedPool): int(slots)}
		spec.Tasks = append(spec.Tasks, task)
		delete(upstream, task.ID)
	}
	for i, task := range listing.Tasks {
		if k := slices.IndexFunc(task.Downstream, func(id string) bool { return upstream[id] != nil }); k >= 0 {
			return spec, nil, doc.Locate(check.Item{Noun: "task", Index: i, ID: task.ID}.Fault("downstream_task_ids", fmt.Sprintf("is followed by %q, which is not listed", task.Downstream[k])))
		}
	}
	if mapped != nil {
		notes = append(notes, "a mapped task, such as "+human.Some(mapped[:1])+", counts as its instances in --history, or else as one task")
	}
	return spec, notes, nil
}

// hasPlannedWeights reports whether the weights are as Ordo's module sets them: no rule adds them up, and
// hardly any two are equal. People single out a few tasks, and leave the rest alike.
func hasPlannedWeights(tasks []listedTask) bool {
	absolute, weights := 0, map[float64]bool{}
	for _, task := range tasks {
		switch task.Rule.Value {
		case "downstream", "upstream", "":
			return false
		case "absolute":
			absolute, weights[check.Or(task.Weight, 1)] = absolute+1, true
		}
	}
	return absolute > 1 && 4*len(weights) > 3*absolute
}

var treeLine = regexp.MustCompile(`(?m)^( *)<(?:Task|Mapped)\([^)\n]*\): ([^\n]+)>[ \t\r]*$`)

// IsTree reports whether content is the output of airflow tasks list --tree.
func IsTree(content []byte) bool { return treeLine.Match(content) }

// ReadTree reads that output, in which a task stands indented under each of its needs. Other lines are logs.
func ReadTree(content []byte) dag.Spec {
	type level struct {
		indent int
		id     string
	}
	spec, index := dag.Spec{Origin: dag.Origin{Tool: dag.Airflow}}, map[string]int{}
	var above []level
	for _, line := range treeLine.FindAllStringSubmatch(strings.ReplaceAll(string(content), "\r", "\n"), -1) {
		here := level{len(line[1]), line[2]}
		if _, known := index[here.id]; !known {
			index[here.id], spec.Tasks = len(spec.Tasks), append(spec.Tasks, dag.Task{ID: here.id})
		}
		if above = slices.DeleteFunc(above, func(l level) bool { return l.indent >= here.indent }); len(above) > 0 {
			spec.Tasks[index[here.id]].Needs = append(spec.Tasks[index[here.id]].Needs, above[len(above)-1].id)
		}
		above = append(above, here)
	}
	return spec
}
