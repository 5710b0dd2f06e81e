// Package relax bounds the cost of a graph's orders by minimum cuts.
package relax
