// Package astar finds optimal orders, and lower bounds where it runs out of
// time or memory.
//
// The cost still to come depends only on the set of finished tasks, so the best
// order is a shortest path over such sets (ICDE 2015, section IV-B). Queries
// over tables have more structure: they are searched from both ends, and bounded
// by solving groups of their tables exactly.
package astar
