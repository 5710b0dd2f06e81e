package report_test

import (
	"strings"
	"testing"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/report"
)

func TestAGoCallerGetsTheCommandsPolicy(t *testing.T) {
	g, _ := dag.New(dag.Spec{Tasks: []dag.Task{{ID: "a", Duration: new(5.0), Deadline: new(3.0)}}})
	airflow, _ := report.Named("airflow")
	if o, notes := airflow.Suit(ordo.Options{}, g); !o.NoHolds || o.Noise != 0.3 || o.Workers != 16 || len(notes) != 1 {
		t.Errorf("got %+v, %v", o, notes)
	}
	if o, notes := airflow.Suit(ordo.Options{Workers: 2, NoNoise: true}, g); o.Noise != 0 || o.Workers != 2 || notes != nil {
		t.Errorf("got %+v, %v", o, notes)
	}
	json, _ := report.Named("json")
	if o, _ := json.Suit(ordo.Options{}, g); o.NoHolds || o.Noise != 0 {
		t.Errorf("got %+v", o)
	}
	solution, _ := ordo.Solve(t.Context(), g, ordo.Options{})
	late := report.Report{Instance: g, Solutions: []*ordo.Solution{solution}}
	if got := airflow.Warnings(late); len(got) != 1 || !strings.Contains(got[0], "misses 1 deadline") || json.Warnings(late) != nil {
		t.Errorf("got %q", got)
	}
}
