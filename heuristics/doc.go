// Package heuristics builds schedules in one pass, without a proof.
//
// [Baseline], [Greedy] and [DeepestFirst] are the orders of the ICDE 2015 paper
// on cache-oblivious scheduling. [OnDemand] is a linear-time start for search.
package heuristics
