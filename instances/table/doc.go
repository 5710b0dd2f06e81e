// Package table reads a graph from CSV or TSV, as people and spreadsheets save it.
//
// A file is either a table with the columns id, size, duration and needs, or a
// list of edges in two columns.
package table
