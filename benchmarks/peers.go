package main

import (
	"cmp"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/search"
)

// peer is another project's solver for graphs.
type peer struct {
	name      string
	installed func() bool
	solve     func(*lab, *dag.Graph, ordo.Options) *ordo.Solution
}

var peers = []peer{{"dask", func() bool { return pythonWithDask() != "" }, daskOrder}, {"cbc", hasCBC, cbcOrder}, {"chuffed", hasChuffed, chuffedSchedule}}

func findPeer(name string) (peer, bool) {
	for _, p := range peers {
		if p.name == name {
			return p, true
		}
	}
	return peer{}, false
}

// scorePeer takes nothing on trust but a peer's schedule and its time.
func (l *lab) scorePeer(name string, g *dag.Graph, options ordo.Options, schedule ordo.Schedule, seconds float64) *ordo.Solution {
	s := &ordo.Solution{Kind: dag.Kind, Algorithm: name, Status: ordo.Feasible, Schedule: schedule, Stats: ordo.Stats{Seconds: seconds}}
	s.Scores = must(ordo.Verify(g, l.verified(g, s))).Scores
	s.Objective = objectiveOf(g, options)
	value, known := s.Scores[s.Objective]
	if s.Value = value; !known {
		ensure(skipped("it has no score " + s.Objective))
	}
	if options.MaxResident != nil && !search.Meets(*options.MaxResident, s.Scores[string(dag.Peak)]) {
		ensure(skipped("its order passes the ceiling"))
	}
	return s
}

func objectiveOf(instance ordo.Instance, options ordo.Options) string {
	if options.Workers > 1 {
		return string(dag.Makespan)
	}
	return cmp.Or(options.Objective, ordo.DefaultObjective(instance))
}
