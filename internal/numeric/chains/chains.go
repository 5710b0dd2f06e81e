// Package chains measures the longest chains of needs in a graph, in one pass.
package chains

import (
	"iter"
	"slices"
)

// Graph has tasks that are numbered from 0.
type Graph interface {
	Len() int
	Needs(task int32) []int32
	Readers(task int32) []int32
}

// Time gives each task one.
type Time = func(task int32) float64

// None is the time 0 for every task.
func None(int32) float64 { return 0 }

// Finishes returns the earliest finish of each task on any number of workers, given a valid order.
func Finishes(g Graph, order []int32, duration, release Time) []float64 {
	return longest(g.Len(), slices.All(order), g.Needs, duration, release)
}

// Tails returns the length of the longest chain that each task begins, where a chain that ends with a task goes on for its delivery time.
func Tails(g Graph, order []int32, duration, delivery Time) []float64 {
	return longest(g.Len(), slices.Backward(order), g.Readers, duration, delivery)
}

func longest(n int, order iter.Seq2[int, int32], before func(int32) []int32, duration, offset Time) []float64 {
	length := make([]float64, n)
	for _, v := range order {
		from := offset(v)
		for _, u := range before(v) {
			from = max(from, length[u])
		}
		length[v] = from + duration(v)
	}
	return length
}
