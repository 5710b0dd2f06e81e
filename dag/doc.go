// Package dag models a workload as a precedence graph: each task produces an
// output that its readers need, and a good order keeps outputs alive briefly.
//
// [New] validates tasks and returns a [Graph], which checks and scores
// schedules straight from their definitions. [Graph.Problem] restates the graph
// for one objective, in the form that solvers work on.
//
// The problem and the scores TMB and WTMB are from Bär, Golab, Ruehrup,
// Schiavone and Casas, "Cache-oblivious scheduling of shared workloads", ICDE 2015.
package dag
