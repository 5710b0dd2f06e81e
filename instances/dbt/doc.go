// Package dbt reads a dbt project's models, seeds, snapshots and sources as a graph.
package dbt
