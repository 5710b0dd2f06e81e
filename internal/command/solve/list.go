package solve

import (
	"github.com/ordo/ordo"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/internal/output/human"
)

func listing() string {
	algorithms := human.NewTable("kind", "algorithm", "")
	for _, a := range ordo.Algorithms() {
		algorithms.Add(a.Kind, a.Name, a.Summary)
	}
	builtins := human.NewTable("kind", "instance", "")
	for _, entry := range instances.Builtins() {
		builtins.Add(entry.Kind, "builtin:"+entry.Name, entry.Summary)
		if entry.Parameters != "" {
			builtins.Add("", "", "  :"+entry.Parameters)
		}
	}
	return algorithms.String() + "\n" + builtins.String()
}
