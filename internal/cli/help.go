package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/output/human"
)

// A flag's usage may begin with its topics, as in "dag, cron: ...". Without any, it is general.
var topics = []struct{ name, about string }{
	{"general", "input, output and the rest"}, {"search", "limits, seeds and algorithms"}, {"dag", "graphs of tasks"},
	{"table", "tables and workbooks"}, {"sql", "SQL files"}, {"script", "scripts for psql and make"}, {"cron", "recurring jobs"},
	{"jobs", "jobs with soft deadlines"}, {"files", "shared scans"}, {"warehouse", "streaming warehouses"},
}

// The values of --help beside the topics. The first is that of a bare --help, as for any switch.
const commonHelp, allHelp = "true", "all"

// Common names the flags that a bare --help shows. Without any, it shows all.
func (f *Flags) Common(names ...string) { f.common = names }

// SeeHelp ends a message about a wrong command line.
func (f *Flags) SeeHelp() string { return "see " + string(f.Command) + " --help" }

func topicsOf(usage string) (names []string, rest string) {
	prefix, rest, _ := strings.Cut(usage, ": ")
	names = strings.Split(prefix, ", ")
	for _, t := range topics {
		if t.name == names[0] {
			return names, rest
		}
	}
	return []string{topics[0].name}, usage
}

func (f *Flags) printHelp() Code {
	byTopic := map[string][]*pflag.Flag{}
	f.VisitAll(func(flag *pflag.Flag) {
		names, _ := topicsOf(flag.Usage)
		if f.help == allHelp || f.common == nil {
			names = names[:1]
		}
		for _, name := range names {
			byTopic[name] = append(byTopic[name], flag)
		}
	})
	known, parts := []string{}, []string{f.usage}
	for _, t := range topics {
		if flags := byTopic[t.name]; flags != nil {
			known = append(known, t.name)
			if section := listFlags(fmt.Sprintf("Flags for %s:", t.about), flags); f.help == t.name {
				return f.Print(section)
			} else if f.common == nil && len(byTopic) == 1 {
				parts = append(parts, listFlags("Flags:", flags))
			} else {
				parts = append(parts, section)
			}
		}
	}
	switch {
	case f.help != commonHelp && f.help != allHelp:
		return f.Fail(BadInput, check.Unknown("topic", f.help, append(known, allHelp)))
	case f.help == commonHelp && f.common != nil:
		var flags []*pflag.Flag
		for _, name := range f.common {
			flags = append(flags, f.Lookup(name))
		}
		parts = []string{f.usage, listFlags("Common flags:", flags), "More flags, with --help=TOPIC:\n  " + strings.Join(append(known, allHelp), ", ") + "\n"}
	}
	return f.Print(strings.Join(parts, "\n"))
}

func listFlags(heading string, flags []*pflag.Flag) string {
	table := human.NewTable("", "")
	for _, flag := range flags {
		short := "    "
		if flag.Shorthand != "" {
			short = "-" + flag.Shorthand + ", "
		}
		value, usage := describe(flag)
		table.Add("  "+short+"--"+flag.Name+" "+strings.ToUpper(value), usage)
	}
	_, rows, _ := strings.Cut(table.String(), "\n")
	return heading + "\n" + rows
}

// describe returns what a flag's value is called, or "" if it needs none, and its usage without the topics.
func describe(flag *pflag.Flag) (value, usage string) {
	value, usage = pflag.UnquoteUsage(flag)
	if _, usage = topicsOf(usage); flag.NoOptDefVal != "" {
		return "", usage
	}
	return cmp.Or(value, "value"), usage
}
