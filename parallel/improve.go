package parallel

import (
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/solver/rcpsp"
	"github.com/ordo/ordo/internal/solver/timetabling"
	"github.com/ordo/ordo/search"
)

// Goal says what a timetable is sought for.
type Goal struct {
	Workers int
	// Objective is makespan, the default, or tardiness or late.
	Objective dag.Objective
	// Slack is the share of the least makespan found that may be given up for lower residency.
	Slack float64
	// Ceiling caps the size held at once; nil means no cap.
	Ceiling *float64
	// Exact gives most of the run to proving the makespan.
	Exact bool
}

// Improve returns the best timetable that it finds within the run. Its value is
// the objective's, and it always has a bound.
//
// The serial order must be valid and fit under the ceiling; the lower its
// residency, the better. Without slack, the result is never longer than
// [CriticalPath], [Queue] or any of the valid starts, where those fit.
func Improve(run *search.Run, g *dag.Graph, goal Goal, serial dag.Order, starts ...dag.Timetable) search.Result[dag.Timetable] {
	project := rcpsp.Goal{Workers: goal.Workers, Objective: goal.Objective, Ceiling: goal.Ceiling, Exact: goal.Exact}
	return timetabling.Improve(run, g, timetabling.Goal{Goal: project, Slack: goal.Slack}, serial, starts...).Result
}
