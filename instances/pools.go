package instances

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/input/check"
)

// newGraph builds a graph with the pools, the capacity and the beginning that the options give.
// They must be in place first, since the tasks may use pools that only the options declare.
func (o Options) newGraph(spec dag.Spec) (*dag.Graph, error) {
	spec.Units.Begin, spec.Capacity = cmp.Or(o.Begin, spec.Units.Begin), cmp.Or(o.Capacity, spec.Capacity)
	stated := spec.Pools
	spec.Pools = slices.DeleteFunc(slices.Clone(stated), func(p dag.Pool) bool { return p.Bytes && p.Slots == 0 }) // a reader has only seen those used
	for _, pool := range o.Pools {
		if i := slices.IndexFunc(spec.Pools, func(p dag.Pool) bool { return p.ID == pool.ID }); i >= 0 {
			spec.Pools[i] = pool
		} else {
			spec.Pools = append(spec.Pools, pool)
		}
	}
	if spec.Origin.Tool == dag.Airflow {
		sizeAirflowsPool(&spec)
	}
	if err := settleUses(spec.Tasks, stated, spec.Pools); err != nil {
		return nil, err
	}
	return dag.New(spec)
}

func (o Options) isApplied(g *dag.Graph) bool {
	return (o.Begin == "" || o.Begin == g.Units().Begin) && (o.Capacity == 0 || o.Capacity == g.Capacity()) &&
		!slices.ContainsFunc(o.Pools, func(p dag.Pool) bool { return !slices.Contains(g.Pools(), p) })
}

// sizeAirflowsPool gives the default pool the size that Airflow does, or drops it where that is no limit.
func sizeAirflowsPool(spec *dag.Spec) {
	const defaultSlots = 128
	if slices.ContainsFunc(spec.Pools, func(p dag.Pool) bool { return p.ID == dag.UnnamedPool }) {
		return
	}
	total := 0
	for _, task := range spec.Tasks {
		total += task.Uses[dag.UnnamedPool]
	}
	if total > defaultSlots {
		spec.Pools = append(spec.Pools, dag.Pool{ID: dag.UnnamedPool, Slots: defaultSlots})
		return
	}
	for _, task := range spec.Tasks {
		delete(task.Uses, dag.UnnamedPool)
	}
}

// settleUses sets tasks, whose uses count as their own file's pools do, against the pools that hold.
func settleUses(tasks []dag.Task, stated, pools []dag.Pool) error {
	inBytes := map[string]bool{}
	for _, pool := range stated {
		if pool.Bytes {
			inBytes[pool.ID] = true
		}
	}
	unnamed := defaultPool(pools, inBytes[dag.UnnamedPool])
	if len(inBytes) > 0 || slices.ContainsFunc(pools, func(p dag.Pool) bool { return p.Bytes }) {
		byID := map[string]dag.Pool{}
		for _, pool := range pools {
			byID[pool.ID] = pool
		}
		byID[dag.UnnamedPool] = byID[unnamed]
		for i, task := range tasks {
			for _, id := range slices.Sorted(maps.Keys(task.Uses)) {
				if complaint := mismatch(dag.Pool{ID: id, Slots: task.Uses[id], Bytes: inBytes[id]}, byID[id]); complaint != "" {
					return check.Item{Noun: "task", Index: i, ID: task.ID}.Fault("uses", complaint)
				}
			}
		}
	}
	for i := 0; unnamed != dag.UnnamedPool && i < len(tasks); i++ {
		if slots, given := tasks[i].Uses[dag.UnnamedPool]; given {
			delete(tasks[i].Uses, dag.UnnamedPool)
			tasks[i].Uses[unnamed] += slots
		}
	}
	return nil
}

// defaultPool returns the pool of the uses that name none: the only one there is, or the only one of their kind.
func defaultPool(pools []dag.Pool, inBytes bool) string {
	if len(pools) > 1 && !slices.ContainsFunc(pools, func(p dag.Pool) bool { return p.ID == dag.UnnamedPool }) {
		pools = slices.DeleteFunc(slices.Clone(pools), func(p dag.Pool) bool { return p.Bytes != inBytes })
	}
	if len(pools) == 1 {
		return pools[0].ID
	}
	return dag.UnnamedPool
}

// mismatch says why the part of a pool that a task uses does not count as the pool does. An undeclared pool has no id.
func mismatch(part, pool dag.Pool) string {
	switch {
	case part.Bytes && pool.ID == "":
		return fmt.Sprintf("uses %s of the pool %q, which is not defined; give its size, as in --pool %[2]s=64GB", part.Amount(part.Slots), part.ID)
	case part.Bytes == pool.Bytes || part.Slots == 0:
		return ""
	case part.Bytes:
		return fmt.Sprintf("uses %s of the pool %q, which has %s; give the pool a size, as in --pool %[2]s=64GB", part.Amount(part.Slots), pool.ID, pool.Amount(pool.Slots))
	}
	return fmt.Sprintf("uses %s of the pool %q, which has %s; give the task a size, such as 2GB", part.Amount(part.Slots), pool.ID, pool.Amount(pool.Slots))
}

// idlePools returns the pools of the options that no task uses, which is mostly a typo.
func (o Options) idlePools(g *dag.Graph) (idle []string) {
	used := map[string]bool{}
	for v := int32(0); len(o.Pools) > 0 && int(v) < g.Len(); v++ {
		for _, use := range g.Uses(v) {
			used[g.Pools()[use.Pool].ID] = true
		}
	}
	for _, pool := range o.Pools {
		if !used[pool.ID] {
			idle = append(idle, pool.ID)
		}
	}
	return idle
}
