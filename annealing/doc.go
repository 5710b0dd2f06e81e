// Package annealing improves schedules by simulated annealing, on all cores.
//
// [Order] works on precedence graphs. It never returns anything worse than its
// start, and an iteration is one proposed move.
package annealing
