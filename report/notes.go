package report

import (
	"github.com/ordo/ordo/dag"
)

// Notes says what of an instance the format leaves out, or cannot honour.
func (f Format) Notes(r Report) (notes []string) {
	if g, isGraph := r.Instance.(*dag.Graph); isGraph {
		for _, note := range []struct {
			lack    lack
			matters bool
			text    string
		}{
			{noWaiting, g.HasReleases(), "cannot wait for a release, so tasks may start too early; ordo apply does wait"},
			{noLimits, g.Constrained() || g.CanBeLate(), "leaves out pools, releases and deadlines"},
			{noCeiling, r.Model.MaxResident != nil, "cannot hold a ceiling"},
		} {
			if note.matters && f.lacks&note.lack != 0 {
				notes = append(notes, f.Name+" "+note.text)
			}
		}
	}
	if w, _ := f.writerFor(r.kind()); w.notes != nil {
		notes = append(notes, w.notes(r)...)
	}
	return notes
}
