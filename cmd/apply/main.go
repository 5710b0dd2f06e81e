// Apply is "ordo apply" under the name that it was first released with.
package main

import "github.com/ordo/ordo/internal/command/apply"

func main() { apply.Tool.Main() }
