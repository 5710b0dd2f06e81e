// Solve finds a schedule for a data workload.
//
// Usage:
//
//	solve [flags] [INPUT]
//
// Run solve --help for the flags, and see docs/commands.md for the rest.
package main
