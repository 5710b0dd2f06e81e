// Package postgres reads the materialized views of a PostgreSQL database as a graph.
package postgres
