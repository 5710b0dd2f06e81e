package cli

import (
	"cmp"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/ordo/ordo/internal/input/check"
	"github.com/spf13/pflag"
)

// Flags is a command's flag set, with --help, --completion and --version.
type Flags struct {
	*pflag.FlagSet
	Command
	usage, help, shell string
	wantsVersion       bool
	common             []string
	completions        func() completions
}

// NewFlags returns an empty flag set. Help prints the usage and then the flags.
func (c Command) NewFlags(usage string) *Flags {
	f := &Flags{FlagSet: pflag.NewFlagSet(string(c), pflag.ContinueOnError), Command: c, usage: usage}
	f.SortFlags = false
	f.completions = func() completions {
		program, tool, _ := strings.Cut(string(c), " ")
		return completions{Command(program), []completed{{name: tool, flags: f}}}
	}
	return f
}

// Added returns the names of the flags that a function adds.
func (f *Flags) Added(add func()) (names []string) {
	before := 0
	f.VisitAll(func(*pflag.Flag) { before++ })
	add()
	f.VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	return names[before:]
}

func (f *Flags) addStandard() {
	f.StringVar(&f.shell, "completion", "", "print the completion script for this `shell`: "+strings.Join(shells, ", "))
	f.Suggest("completion", shells...)
	f.BoolVar(&f.wantsVersion, "version", false, "print the version, with its commit")
	f.StringVarP(&f.help, "help", "h", "", "print this help")
	f.Lookup("help").NoOptDefVal = commonHelp
}

// Read parses the arguments. It reports done when the command should exit with the code.
func (f *Flags) Read(arguments []string) (code Code, done bool) {
	f.addStandard()
	switch err := f.Parse(arguments); {
	case err != nil:
		return f.Fail(BadInput, fmt.Errorf("%w%s; %s", err, f.hint(err), f.SeeHelp())), true
	case f.Changed("help"):
		return f.printHelp(), true
	case f.shell != "":
		return f.printCompletion(f.shell, f.completions()), true
	case f.wantsVersion:
		return f.Print(f.version()), true
	}
	return Success, false
}

func (f *Flags) hint(err error) string {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return ""
	}
	var names []string
	f.VisitAll(func(flag *pflag.Flag) { names = append(names, "--"+flag.Name) })
	return check.Hint("--"+unknown.GetSpecifiedName(), names)
}

func (c Command) version() string {
	info, _ := debug.ReadBuildInfo()
	return fmt.Sprintf("%s (Ordo) %s\n", c, versionOf(cmp.Or(info, &debug.BuildInfo{})))
}

// versionOf adds the commit, unless the version ends in it, as one that Go made up does.
func versionOf(info *debug.BuildInfo) string {
	const digits = 12
	version := cmp.Or(info.Main.Version, "(devel)")
	for _, setting := range info.Settings {
		if commit := setting.Value[:min(len(setting.Value), digits)]; setting.Key == "vcs.revision" && !strings.Contains(version, commit) {
			version += ", commit " + commit
		}
	}
	return version
}
