// Package table reads instances from CSV, TSV, workbooks and the framed tables that
// databases print, as people and spreadsheets save them.
//
// A graph is a table of tasks or a list of edges. Tables of jobs, of arrivals, of recurring
// jobs and of a warehouse's tables are known by their columns.
package table
