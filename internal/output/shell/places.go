package shell

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/syntax"
)

// place is what surrounds a mark.
type place struct {
	inSingleQuotes bool
	escaped        bool   // by a backslash, so it is no mark
	hazard         string // why a variable would not do there, if it would not
}

// use returns what expands to a variable's value, as one word. The plain form does so with and without double quotes round it.
func (p place) use(variable string) string {
	if p.inSingleQuotes {
		return `'"$` + variable + `"'`
	}
	return "${" + variable + `+"$` + variable + `"}`
}

// placesOf takes the offsets at which each mark begins and ends.
func placesOf(template string, marks [][]int) ([]place, error) {
	masked := []byte(template) // braces mean something to a shell, and letters do not
	for _, at := range marks {
		masked[at[0]], masked[at[1]-1] = 'x', 'x'
	}
	file, err := syntax.NewParser().Parse(strings.NewReader(string(masked)), "")
	if err != nil {
		return nil, err
	}
	places := make([]place, len(marks))
	within := func(node syntax.Node, change func(*place)) {
		for i, at := range marks {
			if int(node.Pos().Offset()) <= at[0] && at[0] < int(node.End().Offset()) {
				change(&places[i])
			}
		}
	}
	for node := range syntax.Preorder(file) {
		if quotes, ok := node.(*syntax.SglQuoted); ok {
			within(quotes, func(p *place) { p.inSingleQuotes = true })
		}
		for _, h := range hazardsOf(node) {
			within(h.node, func(p *place) { p.hazard = h.reason })
		}
	}
	for i, at := range marks {
		backslashes := at[0] - len(strings.TrimRight(template[:at[0]], `\`))
		places[i].escaped = backslashes%2 == 1 && !places[i].inSingleQuotes
	}
	return places, nil
}

// hazard is a part of a template that expands no variable, or that evaluates what it expands.
type hazard struct {
	node   syntax.Node
	reason string
}

func hazardsOf(node syntax.Node) []hazard {
	switch node := node.(type) {
	case *syntax.SglQuoted:
		if node.Dollar {
			return []hazard{{node, "within $'...'"}}
		}
	case *syntax.ParamExp:
		if node.Param != nil {
			return []hazard{{node.Param, "as the name of a variable"}}
		}
	case *syntax.ArithmExp, *syntax.ArithmCmd, *syntax.LetClause:
		return []hazard{{node, "in arithmetic"}}
	case *syntax.Redirect:
		if node.Hdoc != nil && (node.Word.Lit() == "" || strings.Contains(node.Word.Lit(), `\`)) {
			return []hazard{{node.Hdoc, "in a quoted here-document"}}
		}
	case *syntax.Stmt:
		return inputAsCode(node)
	case *syntax.BinaryCmd:
		if (node.Op == syntax.Pipe || node.Op == syntax.PipeAll) && readsCode(node.Y) {
			return []hazard{{node.X, "in what is piped to an interpreter"}}
		}
	case *syntax.CallExpr:
		return argumentsAsCode(node.Args)
	}
	return nil
}

var (
	isInterpreter = regexp.MustCompile(`^((a|ba|da|k|z|c|tc|fi)?sh|su|runuser|flock|python[0-9.]*|perl|ruby|node|php|Rscript)$`).MatchString
	isCodeFlag    = regexp.MustCompile(`^(-[a-z]*[cer]|--command|--eval)$`).MatchString
	// joiners join their arguments, and hand them to a shell.
	joiners = []string{"eval", "trap", "ssh", "watch", "parallel"}
)

// argumentsAsCode looks at every word, since a program may be run by another, such as sudo or docker.
func argumentsAsCode(words []*syntax.Word) (hazards []hazard) {
	interpreter := ""
	for i, word := range words {
		switch name := programOf(word); {
		case slices.Contains(joiners, name) && (i == 0 || name == "ssh"):
			for _, argument := range words[i+1:] {
				hazards = append(hazards, hazard{argument, "among the arguments that " + name + " evaluates"})
			}
		case isInterpreter(name):
			interpreter = name
		case interpreter != "" && isCodeFlag(word.Lit()) && i+1 < len(words):
			hazards = append(hazards, hazard{words[i+1], "in the code for " + interpreter + " " + word.Lit()})
		case word.Lit() != "" && !strings.HasPrefix(word.Lit(), "-") && !slices.Contains([]string{"su", "runuser", "flock"}, interpreter):
			interpreter = "" // it has its script, and the flags from here on are that script's
		}
	}
	return hazards
}

func inputAsCode(statement *syntax.Stmt) (hazards []hazard) {
	for _, redirect := range statement.Redirs {
		if readsCode(statement) && redirect.Hdoc != nil {
			hazards = append(hazards, hazard{redirect.Hdoc, "in a here-document for an interpreter"})
		} else if readsCode(statement) && redirect.Op == syntax.WordHdoc {
			hazards = append(hazards, hazard{redirect.Word, "in the input of an interpreter"})
		}
	}
	return hazards
}

// readsCode reports whether a command ends in an interpreter that is given no script, or in a remote shell.
func readsCode(statement *syntax.Stmt) bool {
	call, ok := statement.Cmd.(*syntax.CallExpr)
	if !ok {
		return false
	}
	var operands []string
	for _, word := range call.Args {
		if name := programOf(word); !strings.HasPrefix(name, "-") {
			operands = append(operands, name)
		}
	}
	return len(operands) > 0 && isInterpreter(operands[len(operands)-1]) || slices.Contains(operands, "ssh")
}

func programOf(word *syntax.Word) string { return path.Base(word.Lit()) }
