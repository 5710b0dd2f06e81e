package psql

import (
	"regexp"
	"slices"

	"github.com/ordo/ordo/internal/sql/effects"
)

var mayCommit = regexp.MustCompile(`(?i)\b(commit|rollback|call)\b`).MatchString

// IsAtomic reports whether a failure of the unit leaves nothing behind, so that it can be tried again.
func (u Unit) IsAtomic() bool {
	return !slices.ContainsFunc(u, func(s Step) bool {
		if len(u) > 1 { // a rollback undoes all but these
			return s.Begins("prepare", "deallocate") || s.Does.Role == effects.Transaction && s.has("chain")
		}
		return s.runsResult || s.Begins("call") || s.Begins("do") && mayCommit(s.Text) || s.has("concurrently") && !s.Begins("refresh")
	})
}

// Accumulates reports whether any of its steps does.
func (u Unit) Accumulates() bool {
	return slices.ContainsFunc(u, func(s Step) bool { return s.Accumulates })
}

// markAccumulating finds the steps that build on, or use up, what a table held before the script began.
// The task's effects include those of the functions and triggers that it sets off, and none on temporary tables.
func markAccumulating(steps []Step, task effects.Effects) {
	direct, rebuilt := map[string]bool{}, map[string]bool{}
	for _, s := range steps {
		for _, name := range s.Does.Writes {
			direct[name.Key()] = true
		}
	}
	writesUnseen := slices.ContainsFunc(task.Writes, func(name effects.Name) bool { return !direct[name.Key()] })
	isKept := func(name effects.Name) bool {
		return name.Kind == effects.Relation && !rebuilt[name.Key()] && slices.Contains(task.Changes, name)
	}
	var read []effects.Name // as it was before the script began
	for i := range steps {
		s := &steps[i]
		usesUp := slices.ContainsFunc(slices.Concat(s.Does.Drops, s.Does.Writes), func(name effects.Name) bool {
			return isKept(name) && slices.ContainsFunc(read, name.MayBe)
		})
		read = append(read, s.Does.Reads...)
		for _, name := range s.empties() {
			rebuilt[name.Key()] = true
		}
		switch does := s.Does; {
		case usesUp, s.runsResult, does.Unseen != "" && does.Role != effects.Upkeep, does.Runs != nil && does.Role != effects.Declaration:
			s.Accumulates = true
		case writesUnseen && does.Role <= effects.Derivation && len(does.Calls)+len(does.Writes) > 0:
			s.Accumulates = true
		case s.Begins("alter") && s.has("rename"):
			s.Accumulates = slices.ContainsFunc(does.Changes, isKept)
		default:
			s.Accumulates = !s.Begins("delete", "refresh") && slices.ContainsFunc(does.Writes, isKept)
		}
	}
}

// empties returns the relations that hold nothing of an earlier run after the step.
func (s Step) empties() []effects.Name {
	switch {
	case s.Begins("truncate"), s.Begins("delete") && !s.has("where") && !s.has("using"):
		return s.Does.Writes
	case s.Begins("do"): // it may do so only on a condition
		return nil
	case s.Does.IfAbsent:
		return s.Does.Temporary
	}
	return slices.Concat(s.Does.Creates, s.Does.Drops)
}
