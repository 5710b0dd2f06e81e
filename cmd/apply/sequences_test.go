//go:build unix

package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/ordo/ordo/execute"
	"github.com/ordo/ordo/internal/history"
	"github.com/ordo/ordo/internal/testkit/pgtest"
	"github.com/ordo/ordo/search"
)

// sequence is a series of random changes and runs. The view vN adds up some earlier views and the
// table tN, which it reads through the plain view pN.
type sequence struct {
	faultyNight
	needs   [views][]int
	queries [views]string
	// Each of these is set by a change or a request, and cleared by the view's next success.
	written, redefined, owed [views]bool
	seen                     map[string]bool // runs
	steps                    []string
}

func (s *sequence) create() {
	script := `create function differs(name text) returns bool language plpgsql as $$ declare d bool; begin
		execute format('select (table %s) is distinct from (%s)', name, rtrim(pg_get_viewdef(name), ';')) into d; return d;
		exception when division_by_zero or object_not_in_prerequisite_state then return true; end $$;`
	for v := range views {
		s.queries[v] = "select x"
		for u := range v {
			if s.random.IntN(5) == 0 {
				s.needs[v], s.queries[v] = append(s.needs[v], u), s.queries[v]+fmt.Sprintf(" + (table v%d)", u)
			}
		}
		s.queries[v] += fmt.Sprint(" as x from p", v)
		script += fmt.Sprintf(`create table t%d as select 1 x, 1 d; create view p%[1]d as select x / d x from t%[1]d;
			create materialized view v%[1]d as %s;`, v, s.queries[v])
	}
	s.SQL(script)
}

func (s *sequence) do(script string) {
	s.steps = append(s.steps, script)
	s.SQL(script)
}

func (s *sequence) change() {
	switch v := s.random.IntN(views); s.random.IntN(6) {
	case 0, 1:
		s.do(fmt.Sprintf("update t%d set x = x + 1", v))
		s.written[v] = true
	case 2:
		s.do(fmt.Sprintf("create or replace view p%d as select x / d + %d x from t%[1]d", v, len(s.steps)))
		s.redefined[v] = true
	case 3:
		s.do(fmt.Sprintf("drop materialized view v%d; create materialized view v%[1]d as %s with no data", views-1, s.queries[views-1]))
		s.redefined[views-1] = true
	}
}

func (s *sequence) reads(v, u int) bool {
	return v == u || slices.ContainsFunc(s.needs[v], func(need int) bool { return s.reads(need, u) })
}

func (s *sequence) pickSelection() (flags []string, selected func(v int) bool) {
	u := s.random.IntN(views)
	switch name := fmt.Sprint("v", u); s.random.IntN(6) {
	case 0:
		return []string{"--target", name}, func(v int) bool { return s.reads(u, v) }
	case 1:
		return []string{"--changed", name}, func(v int) bool { return s.reads(v, u) }
	case 2:
		return []string{"--without", name}, func(v int) bool { return v != u }
	}
	return nil, func(int) bool { return true }
}

// suffer returns the exit code of a run that may meet a fault.
func (s *sequence) suffer(flags []string) int {
	var fault func(*os.Process)
	switch v := s.random.IntN(views); s.random.IntN(8) {
	case 0, 1:
		s.do(fmt.Sprintf("update t%d set d = 0, x = x + 1", v))
		s.written[v] = true
		defer s.do(fmt.Sprintf("update t%d set d = 1", v))
	case 2:
		fault = func(p *os.Process) { _ = p.Kill() }
	case 3:
		fault = func(p *os.Process) { _ = p.Signal(os.Interrupt) }
	}
	code := s.run("", fault, flags...)
	s.steps = append(s.steps, fmt.Sprint("apply ", flags, ": ", code))
	return code
}

// succeeded returns the views that the latest run did or found unchanged.
func (s *sequence) succeeded() (fresh [views]bool) {
	records, _, err := history.Load(s.state)
	s.Check(err)
	for _, r := range records {
		fresh[number(r.Task)] = fresh[number(r.Task)] || !s.seen[r.Run] && r.Status.Fresh()
	}
	for _, r := range records {
		s.seen[r.Run] = true
	}
	return fresh
}

func number(task string) (v int) {
	_, _ = fmt.Sscanf(task, "public.v%d", &v) // there are no other tasks
	return v
}

func (s *sequence) step() {
	s.change()
	flags, selected := s.pickSelection()
	resume, onlyChanged := len(s.seen) > 0 && s.random.IntN(2) == 0, s.random.IntN(3) == 0
	if owed := s.owed; resume && flags == nil {
		selected = func(v int) bool { return owed[v] }
	}
	if onlyChanged {
		flags = append(flags, "--only-changed")
	}
	if resume {
		flags = append(flags, "--resume")
	}
	for v := range views {
		s.owed[v] = s.owed[v] || selected(v) && (!resume || onlyChanged)
	}
	s.judge(s.suffer(flags), selected)
}

// judge holds the exit code and the standings against the views themselves.
func (s *sequence) judge(code int, selected func(v int) bool) {
	owed, fresh := s.owed, s.succeeded()
	stale := strings.Fields(s.SQL(fmt.Sprintf("select differs('v' || v) from generate_series(0, %d) v order by v", views-1)))
	standings, err := execute.Standings(s.state)
	s.Check(err)
	for v := range views {
		if fresh[v] {
			s.written[v], s.redefined[v], s.owed[v] = false, false, false
		}
		// Only a plain --resume may take a success on trust though the data have changed since.
		if trusted := s.written[v] && !owed[v]; code == 0 && stale[v] == "t" && (fresh[v] || selected(v) && !trusted) {
			s.Errorf("exit code 0, but v%d is stale", v)
		}
	}
	for _, standing := range standings {
		if v := number(standing.Task); !standing.Due && (s.owed[v] || stale[v] == "t" && !s.written[v] && !s.redefined[v]) {
			s.Errorf("v%d should be due", v)
		}
	}
}

func TestNoSequenceOfRunsLeavesAStaleView(t *testing.T) {
	const seeds, runs = 3, 20
	cluster := pgtest.ForTest(t, "autovacuum=off")
	for seed := range uint64(seeds) {
		s := sequence{faultyNight: faultyNight{cluster.NewDatabase(t, ""), search.NewRand(seed), t.TempDir()}, seen: map[string]bool{}}
		s.create()
		for range runs {
			if s.step(); t.Failed() {
				t.Fatalf("seed %d, with the needs %v:\n%s", seed, s.needs, strings.Join(s.steps, "\n"))
			}
		}
	}
}
