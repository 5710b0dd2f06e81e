// Package command puts the commands together as one program. They hold only flags, messages and exit codes.
package command

import (
	"github.com/ordo/ordo/internal/cli"
	"github.com/ordo/ordo/internal/command/apply"
	"github.com/ordo/ordo/internal/command/solve"
	"github.com/ordo/ordo/internal/command/status"
	"github.com/ordo/ordo/internal/command/verify"
)

// Ordo is the program.
var Ordo = cli.Program{
	Command: "ordo",
	About:   "Ordo finds, checks and runs schedules for data workloads. To begin:\n\n  ordo solve builtin:tpc-ds-99q\n",
	Tools:   []cli.Tool{solve.Tool, verify.Tool, apply.Tool, status.Tool},
}
