// Package dbstream reads the DBStream configurations of the ICDE 2015 paper's authors as a graph.
package dbstream
