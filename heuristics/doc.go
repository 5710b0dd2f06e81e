// Package heuristics builds schedules in one pass, without a proof.
//
// [Baseline], [Greedy] and [DeepestFirst] are the orders of the ICDE 2015 paper
// on cache-oblivious scheduling. [OnDemand] and [Sweep] are linear-time starts
// for search. [GreedyBatches] and [NoSharing] are CoScan's, and [Pack] is a start for job sets.
package heuristics
