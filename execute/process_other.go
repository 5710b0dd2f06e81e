//go:build !unix

package execute

import (
	"os"
	"os/exec"
)

// processGroups has no groups here: stopping a command stops its shell alone.
type processGroups struct{}

func (*processGroups) watch(string) error          { return nil }
func (*processGroups) run(process *exec.Cmd) error { return process.Run() }
func (*processGroups) close() error                { return nil }

// usageOf knows nothing here, since a shell's times leave out its children's.
func usageOf(*os.ProcessState) usage { return usage{} }
