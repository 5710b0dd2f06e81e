package astar

import (
	"math"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/numeric/precise"
	"github.com/ordo/ordo/internal/solver/orders"
	"github.com/ordo/ordo/internal/solver/star"
	"github.com/ordo/ordo/search"
)

// pathwidth closes in on that of a graph of conflicts: from above on the whole, and from below on ever larger minors.
type pathwidth struct {
	whole, minor *closing
	lower, upper float64
	enough       float64
	best         []int32 // the way that holds upper
}

// byPathwidth raises a bound on the peak and, on two levels, lowers the peak until they meet.
func byPathwidth(run *search.Run, p *dag.Problem, c *conflicts, result orders.Result, enough float64) orders.Result {
	const firstMinor, firstEffort, mostEffort = 12, 20_000, math.MaxInt64 / 4
	w := &pathwidth{whole: newClosing(c, run.Memory()/2), upper: result.Value, enough: enough}
	_, w.lower = c.contract(0)
	w.useMinor(run, firstMinor)
	for effort := int64(firstEffort); w.isOpen() && run.Going() && !w.whole.isFull(); effort = min(2*effort, mostEffort) {
		if w.descend(run.Share(1).AtMost(effort)) && star.Is(p) {
			result.Schedule = w.whole.order(p, w.best)
			result.Value = p.Peak(result.Schedule)
			run.Report(result.Value)
		}
		w.ascend(run.Share(1).AtMost(effort))
	}
	if result.Stop = run.Stop(); w.whole.isFull() {
		result.Stop = search.Memory
	}
	result.Prove(w.lower)
	return result
}

func (w *pathwidth) isOpen() bool {
	return !search.Meets(w.lower, w.upper) && !check.Within(w.upper, w.enough)
}

func (w *pathwidth) useMinor(run *search.Run, vertices int) {
	if w.minor = w.whole; vertices < len(w.whole.size) {
		minor, _ := w.whole.contract(vertices)
		w.minor = newClosing(minor, run.Memory()/2)
	}
}

// descend reports whether it has found a lower way.
func (w *pathwidth) descend(run *search.Run) (improved bool) {
	for w.isOpen() {
		found, decided := w.whole.staysBelow(run, w.upper)
		if !found {
			if decided {
				w.lower = w.upper
			}
			break
		}
		w.upper, w.best, improved = w.whole.peak, append(w.best[:0], w.whole.sequence...), true
	}
	return improved
}

func (w *pathwidth) ascend(run *search.Run) {
	for w.isOpen() && run.Going() {
		step := max((w.upper-w.lower)/4, w.lower/1000)
		if precise.AreWhole(w.whole.size) {
			step = math.Ceil(step)
		}
		limit := min(w.lower+step, w.upper)
		switch found, decided := w.minor.staysBelow(run, limit); {
		case !decided, found && w.minor == w.whole:
			return
		case found:
			w.useMinor(run, len(w.minor.size)*11/10+1)
		default:
			w.lower = limit
		}
	}
}
