// Package parallel schedules a precedence graph on several workers: first for
// the least makespan, then for the least residency, and within a ceiling on the
// size held if there is one.
//
// [Queue], [CriticalPath] and [InOrder] are list schedulers. [Improve] searches
// on from them, and bounds the makespan.
package parallel
