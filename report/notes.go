package report

import (
	"slices"

	"github.com/ordo/ordo/dag"
)

// Notes says what of an instance the format leaves out, or cannot honour.
func (f Format) Notes(r Report) (notes []string) {
	g, isGraph := r.Instance.(*dag.Graph)
	if !isGraph {
		return nil
	}
	is := func(names ...string) bool { return slices.Contains(names, f.Name) }
	for _, note := range []struct {
		applies bool
		text    string
	}{
		{g.HasReleases() && is("sql", "make", "list", "dbt", "airflow"), f.Name + " cannot wait for a release, so tasks may start too early; apply does wait"},
		{(g.Constrained() || g.CanBeLate()) && is("dot", "lp"), f.Name + " leaves out pools, releases and deadlines"},
		{r.Model.MaxResident != nil && f.OnlyRanks(), f.Name + " cannot hold a ceiling"},
		{len(g.Pools()) > 0 && is("airflow"), "the module sets weights only; the pools must be set in Airflow"},
		{slices.ContainsFunc(g.Pools(), func(p dag.Pool) bool { return p.Bytes }) && is("airflow"),
			"Airflow's pools have no sizes; let a slot stand for some size, such as 1 GB, and round each task's pool_slots up"},
		{g.Origin().Tool == dag.Dbt && is("make"), "the Makefile starts dbt anew for each node, which is slow and fires the run hooks each time, " +
			"and it runs tests only with --tests; the launcher of --format dbt has none of these faults"},
	} {
		if note.applies {
			notes = append(notes, note.text)
		}
	}
	return notes
}
