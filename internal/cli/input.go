package cli

import (
	"os"
	"strings"

	"github.com/ordo/ordo/instances"
)

// InputFlags adds the flags that say how to read an instance.
func (f *Flags) InputFlags(options *instances.Options) {
	f.StringVar(&options.Format, "from", "", "the input's `format`, where detection is not enough: "+strings.Join(instances.Formats(), ", "))
	f.StringVar(&options.Replan, "replan", "", "jobs: take only what is left after the progress in this `file`")
}

// Source returns argument i, or standard input if there is none.
func (f *Flags) Source(i int) string {
	if i < f.NArg() {
		return f.Arg(i)
	}
	if IsTerminal(os.Stdin) {
		f.command.Say("reading from the terminal; end with Ctrl-D, or see " + string(f.command) + " --help")
	}
	return instances.Stdin
}
