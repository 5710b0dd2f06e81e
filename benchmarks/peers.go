package main

import (
	"cmp"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
)

// scorePeer takes nothing on trust but a peer's schedule and its time.
func (l *lab) scorePeer(name string, g *dag.Graph, options ordo.Options, schedule ordo.Schedule, seconds float64) *ordo.Solution {
	s := &ordo.Solution{Kind: dag.Kind, Algorithm: name, Status: ordo.Feasible, Schedule: schedule, Stats: ordo.Stats{Seconds: seconds}}
	s.Scores = must(ordo.Verify(g, l.verified(g, s))).Scores
	s.Objective = objectiveOf(g, options)
	s.Value = s.Scores[s.Objective]
	return s
}

func objectiveOf(instance ordo.Instance, options ordo.Options) string {
	if options.Workers > 1 {
		return string(dag.Makespan)
	}
	return cmp.Or(options.Objective, ordo.DefaultObjective(instance))
}
