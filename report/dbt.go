package report

import (
	_ "embed"
	"fmt"
	"strings"

	"github.com/ordo/ordo/dag"
)

// The launcher is written as one file, from these parts.
var (
	//go:embed launcher.py
	launcherFrame string
	//go:embed launcher_pools.py
	launcherPools string
	//go:embed launcher_queue.py
	launcherQueue string
	//go:embed launcher_history.py
	launcherHistory string
)

func dbtLauncher() string {
	return strings.Replace(launcherFrame, "# PARTS\n", launcherPools+"\n\n"+launcherQueue+"\n\n"+launcherHistory, 1)
}

func checkDbt(r Report) error {
	if r.graph().Origin().Tool != dag.Dbt {
		return refuse("format", "dbt is only for a dbt project")
	}
	return nil
}

// writeDbtLauncher ranks a model with its first unit test, since dbt runs those in the model's turn.
func writeDbtLauncher(w *strings.Builder, p plan) error {
	var order []string
	listed := make([]bool, p.Len())
	for _, v := range p.priorities() {
		for strings.HasPrefix(p.ID(v), "unit_test.") && len(p.Readers(v)) > 0 {
			v = p.Readers(v)[0]
		}
		if !listed[v] && !p.Action(v).Source {
			order, listed[v] = append(order, p.ID(v)), true
		}
	}
	var pools, uses []string
	for _, pool := range p.Pools() {
		pools = append(pools, fmt.Sprintf("%s: %d", pythonString(pool.ID), pool.Slots))
	}
	for _, s := range p.steps {
		var slots []string
		for _, use := range p.Uses(s.task) {
			slots = append(slots, fmt.Sprintf("%s: %d", pythonString(p.Pools()[use.Pool].ID), use.Slots))
		}
		if slots != nil {
			uses = append(uses, pythonString(p.ID(s.task))+": {"+strings.Join(slots, ", ")+"}")
		}
	}
	p.writePython(w, dbtLauncher(), pythonBlock("POOLS", "{}", pools)+pythonBlock("USES", "{}", uses)+pythonOrder(order))
	return nil
}
