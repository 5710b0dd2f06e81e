// Package portfolio combines construction, local search and exact search into
// the solvers that the algorithm name "auto" stands for.
package portfolio
