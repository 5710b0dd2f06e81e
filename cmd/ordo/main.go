// Ordo finds, checks and runs schedules for data workloads.
//
// Usage:
//
//	ordo solve [flags] [INPUT]
//	ordo verify [flags] INPUT [SOLUTION]
//	ordo apply [flags] INPUT [SOLUTION]
//	ordo status [flags]
//
// Each takes --help, and docs/README.md is the manual's index.
package main

import "github.com/ordo/ordo/internal/command"

func main() { command.Ordo.Main() }
