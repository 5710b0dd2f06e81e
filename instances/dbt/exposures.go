package dbt

import (
	"errors"
	"fmt"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/input/poolsize"
)

// addExposures makes the inputs of each exposure due by its deadline, and at least as urgent as its priority.
func (x taskIndex) addExposures(begin string) error {
	for _, id := range x.all.ids((*node).isExposure) {
		var wish dag.Task
		err := x.all[id].addLimits(&wish, begin, poolsize.Kinds{})
		if err == nil && (wish.Release != nil || wish.Load != nil || wish.Uses != nil) {
			err = errors.New("an exposure is not run, so it takes only a deadline and a priority")
		}
		if err != nil {
			return fmt.Errorf("the meta.ordo of %q: %w", id, err)
		}
		for _, input := range x.inputs(id) {
			task := x.tasks[input]
			if wish.Deadline != nil && (task.Deadline == nil || *wish.Deadline < *task.Deadline) {
				task.Deadline = new(*wish.Deadline)
			}
			if wish.Priority != nil && (task.Priority == nil || *wish.Priority > *task.Priority) {
				task.Priority = new(*wish.Priority)
			}
		}
	}
	return nil
}
