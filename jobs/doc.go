// Package jobs models jobs with soft deadlines that can share scans of their
// input files. Merging jobs into a batch saves scans but delays them all to its end.
//
// [New] validates a job set and returns a [Set], which checks and scores
// schedules straight from their definitions. [Set.Problem] restates it for
// solvers, and [Set.Replan] brings it up to date with what has already run.
//
// The model is from Wang, Olston, Das Sarma and Burns, "CoScan: cooperative scan
// sharing in the cloud", SoCC 2011.
package jobs
