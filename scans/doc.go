// Package scans models jobs that arrive over time and share scans of large files.
//
// [New] validates a workload and returns a [Workload], which replays three forms
// of schedule: whole-file batches, rounds of a circular scan, and steady-state
// batch sizes.
//
// The model is from Agrawal, Kifer and Olston, "Scheduling shared scans of large
// data files", VLDB 2008, and from Shi, Li and Tan, "S3: an efficient shared scan
// scheduler on MapReduce framework", ICPP 2011.
package scans
