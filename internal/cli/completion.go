package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/ordo/ordo/internal/input/check"
)

var shells = []string{"bash", "zsh", "fish"}

// Suggest gives a flag the values that a shell completes.
func (f *Flags) Suggest(name string, values ...string) { _ = f.SetAnnotation(name, "values", values) }

// completions are those of a program. Whatever is not a tool, a flag or a suggested value completes as a file.
type completions struct {
	program Command
	tools   []completed // a program without subcommands has one, with no name
}

type completed struct {
	name, purpose string
	flags         *Flags
}

func (f *Flags) printCompletion(shell string, c completions) Code {
	switch shell {
	case "bash":
		return f.Print(c.bash())
	case "zsh":
		return f.Print("autoload -U +X compinit bashcompinit\n(( $+functions[compdef] )) || compinit\nbashcompinit\n" + c.bash())
	case "fish":
		return f.Print(c.fish())
	}
	return f.Fail(BadInput, check.Unknown("shell", shell, shells))
}

// bash matches on tool/previous word/word, with their own slashes taken out.
func (c completions) bash() string {
	var tools []string
	var cases strings.Builder
	offer := func(pattern string, words []string) {
		fmt.Fprintf(&cases, "    %s) COMPREPLY=($(compgen -W '%s' -- \"$word\")) ;;\n", pattern, strings.Join(words, " "))
	}
	for _, t := range c.tools {
		var names []string
		t.flags.VisitAll(func(flag *pflag.Flag) {
			pattern := t.name + "*/--" + flag.Name + "/*"
			if names = append(names, "--"+flag.Name); flag.Shorthand != "" {
				pattern += "|" + t.name + "*/-" + flag.Shorthand + "/*"
			}
			if values := flag.Annotations["values"]; values != nil {
				offer(pattern, values)
			}
		})
		if offer(t.name+"*/*/-*", names); t.name != "" {
			tools = append(tools, t.name)
		}
	}
	first := ""
	if tools != nil {
		first = "  if ((COMP_CWORD == 1)); then COMPREPLY=($(compgen -W '" + strings.Join(tools, " ") + "' -- \"$word\")); return; fi\n"
		offer("completion/*", shells)
	}
	return fmt.Sprintf(`_ordo_%[1]s() {
  local word=${COMP_WORDS[COMP_CWORD]}
%[2]s  case ${COMP_WORDS[1]//\//}/${COMP_WORDS[COMP_CWORD-1]//\//}/${word//\//.} in
%[3]s  esac
}
complete -o default -F _ordo_%[1]s %[1]s
`, c.program, first, &cases)
}

func (c completions) fish() string {
	var script strings.Builder
	quoted := strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace
	for _, t := range c.tools {
		rule := "complete -c " + string(c.program)
		if t.name != "" {
			fmt.Fprintf(&script, "%s -n __fish_use_subcommand -f -a %s -d '%s'\n", rule, t.name, quoted(t.purpose))
			rule += " -n '__fish_seen_subcommand_from " + t.name + "'"
		}
		t.flags.VisitAll(func(flag *pflag.Flag) {
			value, usage := describe(flag)
			fmt.Fprintf(&script, "%s -l %s -d '%s'", rule, flag.Name, quoted(usage))
			if flag.Shorthand != "" {
				script.WriteString(" -s " + flag.Shorthand)
			}
			if values := flag.Annotations["values"]; values != nil {
				fmt.Fprintf(&script, " -x -a '%s'", strings.Join(values, " "))
			} else if value != "" {
				script.WriteString(" -r")
			}
			script.WriteString("\n")
		})
	}
	return script.String()
}
