package report

import (
	"fmt"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
)

// RunsTests reports whether the format's tool also runs a dbt project's tests, so that the input should be read with them.
func (f Format) RunsTests() bool { return f.ranks.runsTests }

// Suit returns the options with which to solve for the format, and notes on what it assumed. Another
// tool's dispatcher takes no holds, meets durations that vary, and has a usual number of workers.
func (f Format) Suit(o ordo.Options, instance ordo.Instance) (_ ordo.Options, notes []string) {
	g, isGraph := instance.(*dag.Graph)
	if !isGraph || !f.OnlyRanks() {
		return o, nil
	}
	if o.NoHolds = true; o.Workers == 0 && o.Past == nil {
		o.Workers = f.ranks.workers
		notes = []string{fmt.Sprintf("planned for %d at once; give --workers if %s runs more or fewer", o.Workers, f.Name)}
	}
	return o.ForRealRuns(g), notes
}
