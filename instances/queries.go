package instances

import (
	"embed"
	"strconv"
	"strings"

	"github.com/ordo/ordo/dag"
)

// Each line of these files is "table = size" or "query: tables it reads".
//
//go:embed data/*.txt
var queryFacts embed.FS

func queryGraph(benchmark, sizeUnit string) func(name string) dag.Spec {
	return func(name string) dag.Spec {
		spec := dag.Spec{Name: name, Units: dag.Units{Size: sizeUnit}}
		facts, _ := queryFacts.ReadFile("data/" + benchmark + ".txt") // embedded, and checked by a test
		for line := range strings.Lines(string(facts)) {
			switch words := strings.Fields(line); {
			case len(words) == 0 || words[0] == "#":
			case words[1] == "=":
				size, _ := strconv.ParseFloat(words[2], 64)
				spec.Tasks = append(spec.Tasks, dag.Task{ID: words[0], Size: &size})
			default:
				spec.Tasks = append(spec.Tasks, dag.Task{ID: strings.TrimSuffix(words[0], ":"), Needs: words[1:]})
			}
		}
		return spec
	}
}

// runningExample is the paper's Figure 1.
func runningExample(name string) dag.Spec {
	return dag.Spec{Name: name, Tasks: []dag.Task{
		{ID: "a"},
		{ID: "b", Needs: []string{"a"}},
		{ID: "c", Needs: []string{"a"}},
		{ID: "d", Needs: []string{"c", "e"}},
		{ID: "e"},
		{ID: "f", Needs: []string{"c"}},
	}}
}
