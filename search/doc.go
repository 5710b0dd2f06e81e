// Package search holds what all solvers share: their limits, their source of
// randomness, the progress hook, and the result with its bound.
//
// A caller describes the limits in [Settings] and passes the [Run] that [Start]
// returns to a solver. Reaching a limit is not an error: the solver returns its
// best schedule, and [Result.Stop] says why it ended.
package search
