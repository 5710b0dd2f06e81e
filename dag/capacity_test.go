package dag_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ordo/ordo/dag"
)

func TestFinishesFollowFromAllStarts(t *testing.T) {
	g, err := dag.New(dag.Spec{Capacity: 1, Tasks: []dag.Task{
		{ID: "long", Duration: new(10.0), Load: new(7.0)}, {ID: "short", Duration: new(4.0)},
		{ID: "waits", Duration: new(5.0), Load: new(0.0)}, {ID: "reader", Duration: new(0.0), Needs: []string{"short"}},
	}})
	if err != nil {
		t.Fatal(err)
	}
	resolve := func(reader dag.Run) string {
		timetable, violations := g.ResolveRuns([]dag.Run{reader, {Task: "long"}, {Task: "short", Worker: 1}, {Task: "waits", Worker: 2}}, 3)
		return fmt.Sprint(timetable.End, violations)
	}
	for want, reader := range map[string]dag.Run{
		"[14 8 5 8] []":                      {Task: "reader", Worker: 2, Start: 8, Finish: new(8.0)},
		`needs "short", which finishes at 8`: {Task: "reader", Worker: 2, Start: 6},
		`which runs "long" until 14`:         {Task: "reader", Start: 12},
		`is said to finish at 9`:             {Task: "reader", Worker: 2, Start: 8, Finish: new(9.0)},
	} {
		if got := resolve(reader); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if _, err := g.WithCapacity(0.5); err == nil {
		t.Error("a capacity below 1 was taken")
	}
}

func TestAnInstantTaskGoesFirstDespiteRounding(t *testing.T) {
	g, err := dag.New(dag.Spec{Tasks: []dag.Task{{ID: "instant", Size: new(5.0), Duration: new(0.0)}, {ID: "long", Size: new(5.0)}}})
	if err != nil {
		t.Fatal(err)
	}
	for worker := range 2 {
		timetable, violations := g.ResolveRuns([]dag.Run{{Task: "long", Start: 0.3}, {Task: "instant", Worker: worker, Start: 0.30000000000000004}}, 2)
		if violations != nil || g.ScoreTimetable(timetable).Peak != 5 {
			t.Errorf("on worker %d: %v, %v", worker, timetable, violations)
		}
	}
}
