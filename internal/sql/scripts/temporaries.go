package scripts

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ordo/ordo/internal/sql/effects"
)

// temporaries follows the tables, views and functions that last only as long as their session.
type temporaries struct {
	*Workload
	live      map[string]temporary
	permanent map[string]bool // the last parts of the relations that some task creates for good
}

type temporary struct {
	owner *Task
	// behind is what using it does, if it is a view or a function.
	behind effects.Effects
}

func temporaryKey(name effects.Name) string {
	return strings.TrimPrefix(strings.TrimPrefix(name.Key(), "pg_temp."), "temp.")
}

func newTemporaries(w *Workload) *temporaries {
	s := &temporaries{Workload: w, live: map[string]temporary{}, permanent: map[string]bool{}}
	for _, t := range w.Tasks {
		for _, step := range t.Steps {
			for _, name := range step.Does.Creates {
				key := name.Key()
				s.permanent[key[strings.LastIndexByte(key, '.')+1:]] = s.permanent[key[strings.LastIndexByte(key, '.')+1:]] || !slices.Contains(step.Does.Temporary, name)
			}
		}
	}
	return s
}

// without returns a task's steps' effects on all that is not temporary. It puts the task in the session of any whose temporaries it uses.
func (s *temporaries) without(t *Task) (lasting []effects.Statement) {
	own := map[string]bool{}
	for _, step := range t.Steps {
		for _, name := range step.Does.Temporary {
			own[temporaryKey(name)] = true
		}
	}
	for _, step := range t.Steps {
		does := step.Does
		var behind effects.Effects
		isTemporary := func(name effects.Name) bool {
			key := temporaryKey(name)
			earlier, isLive := s.live[key]
			switch {
			case slices.Contains(does.Temporary, name) && !does.IfAbsent, slices.Contains(does.Drops, name) && own[key] && !s.permanent[key]:
				return true
			case isLive && (earlier.owner == t || s.Ordered):
				behind.Add(earlier.behind)
				s.join(earlier.owner, t)
				return true
			case isLive && !own[key]:
				s.Notes = append(s.Notes, fmt.Sprintf("%s uses %s, which is temporary in %s; it was taken for another, since only a run list lets files share a session", t.ID, name.Text, earlier.owner.ID))
			}
			return slices.Contains(does.Temporary, name)
		}
		shadowed := does.Temporary
		does.Temporary = nil // a query reads the real relation of the name that it takes
		does.Reads = slices.DeleteFunc(slices.Clone(does.Reads), isTemporary)
		does.Temporary = shadowed
		for _, names := range []*[]effects.Name{&does.MayRead, &does.Changes, &does.Writes, &does.Cascades, &does.Calls, &does.Runs, &does.Creates} {
			*names = slices.DeleteFunc(slices.Clone(*names), isTemporary)
		}
		does.Add(behind)
		s.update(t, step.Does)
		lasting = append(lasting, does)
	}
	return lasting
}

func (s *temporaries) update(t *Task, does effects.Statement) {
	for _, name := range does.Drops {
		if s.Ordered || s.live[temporaryKey(name)].owner == t {
			delete(s.live, temporaryKey(name))
		}
	}
	for _, name := range does.Temporary {
		made := temporary{owner: t}
		for _, d := range does.Definitions {
			if d.Of == name && (d.When == effects.OnRead || d.When == effects.OnCall) {
				made.behind.Add(d.Effects)
			}
		}
		s.live[temporaryKey(name)] = made
	}
}

// join makes one session of two tasks' sessions.
func (s *temporaries) join(a, b *Task) {
	if first, second := sessionOf(a), sessionOf(b); first != second {
		if first.position > second.position {
			first, second = second, first
		}
		first.Session, second.Session = first, first
	}
}

func sessionOf(t *Task) *Task {
	for t.Session != nil && t.Session != t {
		t = t.Session
	}
	return t
}
