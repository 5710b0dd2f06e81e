// Package poolsize reads amounts of pools, which are slots or sizes, and keeps the two apart.
//
// In a [dag.Spec], a task's use is in bytes just if the spec's own pool says so. A reader
// therefore lists each pool that it has read sizes of, with 0 slots if it does not know how many.
package poolsize

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/output/human"
)

// Amount is a number of slots, or of bytes.
type Amount struct {
	Slots int
	Bytes bool
}

// Parse reads a whole number, or a size with its unit.
func Parse(text string) (Amount, error) {
	number, hasUnit, err := human.ParseSize(text)
	switch {
	case err != nil || !hasUnit && number != math.Trunc(number):
		return Amount{}, fmt.Errorf("%q is not a whole number, nor a size such as 7.2GB", text)
	case number > math.MaxInt>>10:
		return Amount{}, fmt.Errorf("%q is more than any pool holds", text)
	}
	return Amount{int(math.Round(number)), hasUnit}, nil
}

// Kinds says, for each pool that a file has spoken of, whether it did so in bytes.
type Kinds map[string]bool

// Add takes note of an amount, and refuses it if the pool's earlier ones were of the other kind. A bare 0 is of both.
func (k Kinds) Add(pool string, a Amount) error {
	switch inBytes, seen := k[pool]; {
	case a == Amount{}:
	case !seen:
		k[pool] = a.Bytes
	case inBytes && !a.Bytes:
		return fmt.Errorf("%d has no unit, but the pool %q has sizes elsewhere; give one, as in %[1]dGB", a.Slots, pool)
	case !inBytes && a.Bytes:
		return fmt.Errorf("%s is a size, but the pool %q has bare numbers elsewhere; give a unit to all or to none", human.Bytes(float64(a.Slots)), pool)
	}
	return nil
}

// Declare marks the pools of sizes in a list, and adds those that it lacks.
func (k Kinds) Declare(pools []dag.Pool) []dag.Pool {
	lacking := maps.Clone(k)
	for i, pool := range pools {
		pools[i].Bytes = k[pool.ID]
		delete(lacking, pool.ID)
	}
	for _, id := range slices.Sorted(maps.Keys(lacking)) {
		if k[id] {
			pools = append(pools, dag.Pool{ID: id, Bytes: true})
		}
	}
	return pools
}
