package scripts

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/sql/effects"
)

const askForAList = "name the files in the order in which they should run, one to a line, in a runlist.txt in the folder"

// changers are the tasks that change one spelling of a name.
type changers struct {
	writer  *Task
	keepers []*Task // they only index, analyze or grant, which can follow the writer in any order
}

// deriveOrder puts each task after those that change what it reads, or says why the files leave that open.
func (w *Workload) deriveOrder() error {
	var changed nameMap[changers]
	for _, t := range w.Tasks {
		if t.Unseen != "" && len(w.Tasks) > 1 {
			return fmt.Errorf("%s has %s, which cannot be seen through, so its place is not known; %s", t.ID, t.Unseen, askForAList)
		}
		if err := t.register(&changed); err != nil {
			return err
		}
	}
	spec := dag.Spec{Tasks: make([]dag.Task, len(w.Tasks))}
	for i, t := range w.Tasks {
		spec.Tasks[i].ID = t.ID
		for _, need := range t.changersOfInputs(&changed) {
			if need != nil && need != t {
				spec.Tasks[i].Needs = append(spec.Tasks[i].Needs, need.ID)
			}
		}
	}
	g, err := dag.New(spec)
	if cycle, ok := errors.AsType[*dag.CycleError](err); ok {
		return fmt.Errorf("these files read each other's tables in a circle: %s; %s", strings.Join(append(cycle.Tasks, cycle.Tasks[0]), " -> "), askForAList)
	} else if err != nil {
		return err
	}
	// Whatever makes sure of a schema or an extension goes as early as it can.
	demand := g.NewDemand()
	for _, early := range []bool{true, false} {
		for i, t := range w.Tasks {
			if !early || slices.ContainsFunc(t.lasting, ensures) {
				demand.Run(int32(i))
			}
		}
	}
	listed := slices.Clone(w.Tasks)
	for position, i := range demand.Order {
		w.Tasks[position], listed[i].position = listed[i], position
	}
	return nil
}

func (t *Task) register(changed *nameMap[changers]) error {
	keeps, writes := map[effects.Name]bool{}, map[effects.Name]bool{}
	for i, does := range t.lasting {
		for _, name := range does.Changes {
			isKeeping := does.Role == effects.Upkeep && !t.Steps[i].Tokens[0].Is("alter")
			keeps[name], writes[name] = keeps[name] || isKeeping || ensures(does), writes[name] || !isKeeping && !ensures(does)
		}
	}
	for _, name := range t.Changes {
		if keeps[name] && !writes[name] || t.onlyAlternatively(name) || t.isBareQuery {
			if c := changed.at(name); name.Kind != effects.Object {
				c.keepers = append(c.keepers, t)
			}
			continue
		}
		for _, c := range changed.matches(name) {
			if c.writer != nil && c.writer != t {
				return fmt.Errorf("%s and %s both change %s, so the result hangs on which is first; %s", c.writer.ID, t.ID, name.Text, askForAList)
			}
		}
		changed.at(name).writer = t
	}
	return nil
}

func (t *Task) changersOfInputs(changed *nameMap[changers]) (tasks []*Task) {
	own := map[*changers]bool{}
	for _, name := range t.Changes {
		for _, c := range changed.matches(name) {
			tasks, own[c] = append(tasks, c.writer), true
		}
	}
	for _, name := range slices.Concat(t.Reads, t.MayRead) {
		for _, c := range changed.matches(name) {
			if !own[c] {
				tasks = append(append(tasks, c.writer), c.keepers...)
			}
		}
	}
	return tasks
}

// awaitTruncation has the readers of a table wait for a TRUNCATE that cascades to it. That is not
// taken for a change, or it would clash with the file that fills the table again.
func (w *Workload) awaitTruncation(g *glossary) {
	var roots nameMap[[]effects.Name]
	cascading := &glossary{g.nameMap, true}
	for _, t := range w.Tasks {
		for _, root := range t.Cascades {
			if slices.Contains(t.Writes, root) {
				for _, table := range cascading.expand(effects.Effects{Cascades: []effects.Name{root}}).Changes {
					*roots.at(table) = append(*roots.at(table), root)
				}
			}
		}
	}
	for _, t := range w.Tasks {
		for _, name := range t.Reads {
			for _, truncated := range roots.matches(name) {
				t.MayRead = append(t.MayRead, *truncated...)
			}
		}
	}
}
