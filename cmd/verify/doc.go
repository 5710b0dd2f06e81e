// Verify checks and scores a schedule, independently of any solver.
//
// Usage:
//
//	verify [flags] INPUT [SOLUTION]
//
// Run verify --help for the flags, and see docs/commands.md for the rest.
package main
