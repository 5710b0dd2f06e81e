package dag

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/output/human"
	"github.com/ordo/ordo/internal/output/unit"
)

// Units say what sizes and times mean, and what the clock shows at time 0.
type Units = unit.Units

// Pool is a resource of which tasks hold slots while they run.
type Pool struct {
	ID    string `json:"id"`
	Slots int    `json:"slots"`
	// Bytes marks a pool of a size, such as memory. Each of its slots is a byte.
	Bytes bool `json:"bytes,omitzero"`
}

// Amount words some of the pool's slots: "3 slots", or "7.2 GB".
func (p Pool) Amount(slots int) string {
	if p.Bytes {
		return human.Bytes(float64(slots))
	}
	return human.Count(slots, "slot")
}

// UnnamedPool is the pool of the tasks that have slots but no pool, as in Airflow.
const UnnamedPool = "default_pool"

// Use is a task's claim on a pool, which is numbered by its place in [Graph.Pools].
type Use struct {
	Pool  int32
	Slots int
}

// mostSlots holds any machine's memory in bytes, and keeps a few times it far from overflow.
const mostSlots = min(1<<48, math.MaxInt>>1)

// limits holds what few graphs have. A slice is nil until some task needs it.
type limits struct {
	pools                                     []Pool
	poolIDs                                   *check.Names
	uses                                      [][]Use
	release, deadline, priority, spread, load optionals
}

// optionals holds a number for each task, with NaN for none.
type optionals []float64

func (o *optionals) set(v, tasks int, value *float64) {
	if value == nil {
		return
	}
	if *o == nil {
		*o = slices.Repeat([]float64{math.NaN()}, tasks)
	}
	(*o)[v] = *value
}

func (o optionals) at(v int32) (value float64, given bool) {
	if o == nil || math.IsNaN(o[v]) {
		return 0, false
	}
	return o[v], true
}

func (o optionals) pointer(v int32) *float64 {
	if value, given := o.at(v); given {
		return new(value)
	}
	return nil
}

func (o optionals) highest() (most float64) {
	for _, value := range o {
		if value > most {
			most = value
		}
	}
	return most
}

func (l *limits) definePools(pools []Pool) error {
	l.pools, l.poolIDs = slices.Clone(pools), check.NewNames(len(pools))
	for i, pool := range pools {
		item := check.Item{Noun: "pool", Index: i, ID: pool.ID}
		if err := l.poolIDs.Add(item); err != nil {
			return err
		}
		if pool.Slots < 1 || pool.Slots > mostSlots {
			return item.Fault("slots", fmt.Sprintf("has %d slots; it must have 1 to %d", pool.Slots, mostSlots))
		}
	}
	return nil
}

func (l *limits) define(item check.Item, task Task, tasks int) error {
	l.release.set(item.Index, tasks, task.Release)
	l.deadline.set(item.Index, tasks, task.Deadline)
	l.priority.set(item.Index, tasks, task.Priority)
	l.spread.set(item.Index, tasks, task.Spread)
	l.load.set(item.Index, tasks, task.Load)
	if len(task.Uses) > 0 {
		if err := l.defineUses(item, task.Uses, tasks); err != nil {
			return err
		}
	}
	return item.Quantities(
		check.Number{Field: "release", Value: check.Or(task.Release, 0)}, check.Number{Field: "deadline", Value: check.Or(task.Deadline, 0)},
		check.Number{Field: "priority", Value: check.Or(task.Priority, 0)}, check.Number{Field: "spread", Value: check.Or(task.Spread, 0)},
		check.Number{Field: "load", Value: check.Or(task.Load, 0)})
}

func (l *limits) defineUses(item check.Item, uses map[string]int, tasks int) error {
	if l.uses == nil {
		l.uses = make([][]Use, tasks)
	}
	for _, id := range slices.Sorted(maps.Keys(uses)) {
		pool, defined := l.poolIDs.Find(id)
		switch slots := uses[id]; {
		case !defined:
			return item.Fault("uses", fmt.Sprintf("uses the pool %s; give its size, as in --pool %s=4", l.poolIDs.Undefined(id), id))
		case slots < 0:
			return item.Fault("uses", fmt.Sprintf("uses %d slots of %q; that must not be negative", slots, id))
		case slots > l.pools[pool].Slots:
			return item.Fault("uses", fmt.Sprintf("can never run: it uses %s of the pool %q, which has %s", l.pools[pool].Amount(slots), id, l.pools[pool].Amount(l.pools[pool].Slots)))
		case slots > 0:
			l.uses[item.Index] = append(l.uses[item.Index], Use{pool, slots})
		}
	}
	return nil
}

// describe puts task v's limits into its description.
func (l *limits) describe(v int32, task *Task) {
	task.Release, task.Deadline, task.Priority, task.Spread = l.release.pointer(v), l.deadline.pointer(v), l.priority.pointer(v), l.spread.pointer(v)
	if task.Load = l.load.pointer(v); l.uses != nil && l.uses[v] != nil {
		task.Uses = map[string]int{}
		for _, use := range l.uses[v] {
			task.Uses[l.pools[use.Pool].ID] = use.Slots
		}
	}
}

// Units returns those of the graph's numbers, as far as they are known.
func (g *Graph) Units() Units { return g.units }

// Pools returns the graph's pools. Do not change the slice.
func (g *Graph) Pools() []Pool { return g.limits.pools }

// Uses returns the slots that v holds from its start to its finish. Do not change the slice.
func (g *Graph) Uses(v int32) []Use {
	if g.limits.uses == nil {
		return nil
	}
	return g.limits.uses[v]
}

// Release returns the time before which v cannot start.
func (g *Graph) Release(v int32) float64 {
	release, _ := g.limits.release.at(v)
	return release
}

// Deadline returns when v is due. A task without a deadline is due at 0, if it has a priority.
func (g *Graph) Deadline(v int32) (due float64, given bool) { return g.limits.deadline.at(v) }

// Priority returns the weight of v's tardiness, which is 0 if it is never late.
func (g *Graph) Priority(v int32) float64 {
	if priority, given := g.limits.priority.at(v); given {
		return priority
	}
	if _, due := g.Deadline(v); due {
		return 1
	}
	return 0
}

// Spread returns how much v's duration varies, as the sigma of a log-normal factor.
func (g *Graph) Spread(v int32) (sigma float64, known bool) { return g.limits.spread.at(v) }

// HasReleases reports whether some task states a release.
func (g *Graph) HasReleases() bool { return g.limits.release != nil }

// HasSpreads reports whether some task states a spread.
func (g *Graph) HasSpreads() bool { return g.limits.spread != nil }

// CanBeLate reports whether some task has a deadline or a priority.
func (g *Graph) CanBeLate() bool { return g.limits.deadline != nil || g.limits.priority != nil }

// Constrained reports whether pools or releases can make a task wait.
func (g *Graph) Constrained() bool { return len(g.limits.pools) > 0 || g.HasReleases() }

// Lateness returns the tardiness, and the number of missed deadlines, of tasks that finish at the given times.
func (g *Graph) Lateness(finish func(int32) float64) (tardiness, late float64) {
	for v := int32(0); g.CanBeLate() && int(v) < g.Len(); v++ {
		if due, given := g.Deadline(v); g.Before(due, finish(v)) {
			if tardiness += g.Priority(v) * (finish(v) - due); given {
				late++
			}
		}
	}
	return tardiness, late
}
