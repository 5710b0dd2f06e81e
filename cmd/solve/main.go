// Solve is "ordo solve" under the name that it was first released with.
package main

import "github.com/ordo/ordo/internal/command/solve"

func main() { solve.Tool.Main() }
