// Verify is "ordo verify" under the name that it was first released with.
package main

import "github.com/ordo/ordo/internal/command/verify"

func main() { verify.Tool.Main() }
