package scripts

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ordo/ordo/internal/sql/effects"
)

// usage is what has happened to one spelling of a name so far.
type usage struct {
	changer *Task
	readers []*Task // since then
}

// findHazards gives each task the needs under which any run ends as the listed order would: the last task that
// changed what it reads or changes, and the readers since then of what it changes.
func (w *Workload) findHazards() {
	var used nameMap[usage]
	var barrier *Task
	var sinceBarrier []*Task
	lastInSession, ensured := map[*Task]*Task{}, map[string]bool{}
	w.noteEarlyReaders()
	for _, t := range w.Tasks {
		reads, changes := slices.Concat(t.Reads, t.MayRead), t.firstChanges(ensured)
		needs := []*Task{barrier}
		for _, name := range reads {
			for _, u := range used.matches(name) {
				needs = append(needs, u.changer)
			}
		}
		for _, name := range changes {
			for _, u := range used.matches(name) {
				needs = append(append(needs, u.changer), u.readers...)
			}
		}
		for _, name := range reads {
			if u := used.at(name); len(u.readers) == 0 || u.readers[len(u.readers)-1] != t {
				u.readers = append(u.readers, t)
			}
		}
		for _, name := range changes {
			*used.at(name) = usage{changer: t}
		}
		if t.Session != nil {
			t.Session = sessionOf(t)
			needs, lastInSession[t.Session] = append(needs, lastInSession[t.Session]), t
		}
		if sinceBarrier = append(sinceBarrier, t); t.Unseen != "" || t.keepsPlace {
			needs, barrier, sinceBarrier = append(needs, sinceBarrier...), t, nil
		}
		needs = slices.DeleteFunc(needs, func(need *Task) bool { return need == nil || need == t })
		slices.SortFunc(needs, func(a, b *Task) int { return a.position - b.position })
		t.Needs = slices.Compact(needs)
	}
}

// ensures reports whether a step only makes sure of a schema, an extension or the like.
func ensures(does effects.Statement) bool {
	return len(does.Changes) == 1 && does.Changes[0].Kind == effects.Object && (does.IfAbsent || does.Changes[0] == effects.Everything)
}

// firstChanges leaves out what an earlier task has made sure of by the same statement. The task still mentions it, and so waits for that one.
func (t *Task) firstChanges(ensured map[string]bool) []effects.Name {
	changes := slices.Clone(t.Changes)
	for i, does := range t.lasting {
		if text := strings.ToLower(t.Steps[i].Text); ensures(does) && does.IfAbsent {
			if at := slices.Index(changes, does.Changes[0]); ensured[text] && at >= 0 {
				changes = slices.Delete(changes, at, at+1)
			}
			ensured[text] = true
		}
	}
	return changes
}

// noteEarlyReaders says where a list runs a reader before the first task that fills its input.
func (w *Workload) noteEarlyReaders() {
	var firstFiller nameMap[*Task]
	for _, t := range slices.Backward(w.Tasks) {
		filled := slices.Concat(t.Writes, t.Refreshes)
		for _, does := range t.lasting {
			filled = append(filled, does.Creates...)
		}
		for _, name := range filled {
			*firstFiller.at(name) = t
		}
	}
	var notes []string
	for _, t := range w.Tasks {
		for _, name := range t.Reads {
			fillers := firstFiller.matches(name)
			if fillers != nil && !slices.ContainsFunc(fillers, func(filler **Task) bool { return (*filler).position <= t.position }) {
				notes = append(notes, fmt.Sprintf("%s reads %s before %s fills it, so it gets the last run's data", t.ID, name.Text, (*fillers[0]).ID))
			}
		}
	}
	w.noteSome(slices.Compact(notes))
}
