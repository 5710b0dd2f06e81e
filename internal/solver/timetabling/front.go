package timetabling

import (
	"cmp"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/search"
)

// front holds, of the plans that are least late, those that no other beats in both makespan and residency. The shortest is first.
type front struct {
	objective dag.Objective
	plans     []plan
}

// isLater reports whether some scores lose to others on lateness alone, as far as an objective counts it.
func isLater(a, b dag.Scores, objective dag.Objective) bool {
	return dag.Scores{Tardiness: b.Tardiness, Late: b.Late}.Beats(dag.Scores{Tardiness: a.Tardiness, Late: a.Late}, objective)
}

func (f *front) covers(a, b plan) bool {
	return isLater(b.Scores, a.Scores, f.objective) || !isLater(a.Scores, b.Scores, f.objective) && a.Makespan <= b.Makespan && a.Residency <= b.Residency
}

// add leaves any copy of the front as it is.
func (f *front) add(p plan) (kept bool) {
	if slices.ContainsFunc(f.plans, func(known plan) bool { return f.covers(known, p) }) {
		return false
	}
	f.plans = append(slices.DeleteFunc(slices.Clone(f.plans), func(known plan) bool { return f.covers(p, known) }), p)
	slices.SortFunc(f.plans, func(a, b plan) int { return cmp.Compare(a.Makespan, b.Makespan) })
	return true
}

func (f *front) best() plan { return f.plans[0] }

func (f *front) leanestBy(deadline float64) (leanest plan) {
	for _, p := range f.plans {
		if search.Meets(deadline, p.Makespan) {
			leanest = p
		}
	}
	return leanest
}
