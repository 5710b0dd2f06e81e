// Package annealing improves schedules by simulated annealing, on all cores.
//
// [Order] works on precedence graphs; [Batches] and [LowerUsage] work on job sets.
// None returns anything worse than its start, and an iteration is one proposed move.
package annealing
