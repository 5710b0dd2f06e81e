// Package dot reads a Graphviz digraph as a graph.
package dot
