package scripts

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ordo/ordo/internal/output/human"
	"github.com/ordo/ordo/internal/sql/effects"
)

// Link finds the tasks' effects and needs, once. A database may know of more definitions than the files hold.
func (w *Workload) Link(known ...effects.Definition) error {
	w.numberRepeatedIDs()
	g := &glossary{cascades: w.Ordered} // without an order, what is dropped in passing is made again by its own task
	g.add(known)
	objects := map[string]bool{}
	learn := func(steps []Step) {
		for _, step := range steps {
			if step.Does.Temporary == nil {
				g.add(step.Does.Definitions)
			}
			for _, name := range step.Does.Changes {
				if name.Kind == effects.Object {
					objects[name.Key()] = true
				}
			}
		}
	}
	learn(w.Loose)
	for _, t := range w.Tasks {
		learn(t.Steps)
	}
	session := newTemporaries(w)
	for _, t := range w.Tasks {
		t.lasting = session.without(t)
		t.gather(g)
		t.MayRead = slices.Concat(t.MayRead, t.Calls, t.Runs, mentions(t, objects))
	}
	if !w.Ordered {
		w.awaitTruncation(g)
		if err := w.deriveOrder(); err != nil {
			return err
		}
	}
	w.findHazards()
	w.list(g)
	w.noteDoubts(g)
	return nil
}

// numberRepeatedIDs tells apart the tasks of a file that is listed twice, or of a table that is filled twice.
func (w *Workload) numberRepeatedIDs() {
	count := map[string]int{}
	for i, t := range w.Tasks {
		for id := t.ID; count[t.ID] > 0; {
			count[id]++
			t.ID = fmt.Sprint(id, "#", count[id])
		}
		t.position, count[t.ID] = i, 1
	}
}

// gather sums up a task's steps. To define a view reads no rows, so that alone is not followed further.
func (t *Task) gather(g *glossary) {
	direct := t.alternatives
	var declared effects.Effects
	for i, does := range t.lasting {
		if does.Role == effects.Declaration && t.Steps[i].Does.Temporary == nil {
			declared.Add(effects.Effects{Reads: does.Reads, MayRead: does.MayRead})
			does.Reads, does.MayRead = nil, nil
		}
		if does.Unseen != "" {
			does.Unseen = fmt.Sprintf("%s at line %d", does.Unseen, t.Steps[i].Line)
		}
		direct.Add(does.Effects)
	}
	t.Effects = g.expand(direct)
	t.Add(declared)
}

// list names what each task uses, and finds the relations that no task changes.
func (w *Workload) list(g *glossary) {
	var changed nameMap[struct{}]
	ids, sources := map[string]bool{}, map[string]string{}
	for _, t := range w.Tasks {
		for _, name := range t.Changes {
			changed.at(name)
		}
		ids[t.ID] = true
	}
	for _, t := range w.Tasks {
		var own nameMap[struct{}]
		for _, name := range t.Changes {
			if own.at(name); name.Kind <= effects.File && !t.onlyAlternatively(name) {
				t.listedChanges = append(t.listedChanges, t.spell(name))
			}
		}
		for _, name := range t.Reads {
			isSource := changed.matches(name) == nil
			if own.exact[name.Key()] != nil || isSource && g.isView(name) {
				continue
			}
			if t.listedReads = append(t.listedReads, t.spell(name)); !isSource {
				continue
			}
			id := t.spell(name)
			if ids[id] { // a file that is read may be named as a script is
				id = "'" + id + "'"
			}
			if sources[id] == "" {
				sources[id], w.sources = id, append(w.sources, id)
			}
			t.sources = append(t.sources, id)
		}
		for _, names := range []*[]string{&t.listedReads, &t.listedChanges, &t.sources} {
			slices.Sort(*names)
			*names = slices.Compact(*names)
		}
	}
}

func (t *Task) onlyAlternatively(name effects.Name) bool {
	return slices.Contains(t.alternatives.Changes, name) && !slices.ContainsFunc(t.lasting, func(does effects.Statement) bool { return slices.Contains(does.Changes, name) })
}

// spell gives a name as it is written, but with its schema where the task begins by making that the only one on the search path.
func (t *Task) spell(name effects.Name) string {
	if name.Kind != effects.Relation || strings.Contains(name.Text, ".") {
		return name.Text
	}
	if t.schema == nil {
		t.schema = new("")
		for _, step := range t.Steps {
			if settingOf(step) == "search_path" && len(step.Tokens) == 4 && !step.Tokens[3].Is("default") && !strings.ContainsAny(step.Tokens[3].Text, ",$") && *t.schema == "" {
				*t.schema = step.Tokens[3].Text + "."
			} else if settingOf(step) == "search_path" || *t.schema == "" && step.Does.Role < effects.Setting {
				*t.schema = ""
				break
			}
		}
	}
	return *t.schema + name.Text
}

func (w *Workload) noteDoubts(g *glossary) {
	var unseen, unknown []string
	for _, t := range w.Tasks {
		if t.Unseen != "" {
			unseen = append(unseen, fmt.Sprintf("%s has %s, which cannot be seen through, so it waits for all before it and holds up all after it", t.ID, t.Unseen))
		}
		for _, function := range t.Calls {
			if schema, _, qualified := strings.Cut(strings.ToLower(function.Text), "."); qualified && !slices.Contains(builtInSchemas, schema) && !g.defines(use{function, effects.OnCall}) {
				unknown = append(unknown, function.Text)
			}
		}
	}
	for _, step := range w.Loose {
		if step.Does.Unseen != "" {
			unseen = append(unseen, fmt.Sprintf("line %d has %s, which is in no task", step.Line, step.Does.Unseen))
		}
	}
	w.noteSome(unseen)
	if slices.Sort(unknown); unknown != nil {
		w.Notes = append(w.Notes, fmt.Sprintf("no file defines the function %s, so what that reads is not known; give the database, or add needs with --amend", human.Some(slices.Compact(unknown))))
	}
}

var builtInSchemas = []string{"pg_catalog", "safe", "net", "ml", "hll_count", "sys", "dbms_lob", "dbms_output", "dbms_random"}

// noteSome keeps a long run of like notes short.
func (w *Workload) noteSome(notes []string) {
	const most = 10
	if w.Notes = append(w.Notes, notes[:min(len(notes), most)]...); len(notes) > most {
		w.Notes[len(w.Notes)-1] += fmt.Sprintf("; the same goes for %d more", len(notes)-most)
	}
}
