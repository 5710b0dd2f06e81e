package crontab

import (
	"cmp"
	"path/filepath"
	"strings"

	"mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/syntax"

	"github.com/ordo/ordo/internal/input/recurring"
	"github.com/ordo/ordo/internal/postgres/conninfo"
)

// SQL returns what an entry hands to psql. Nothing is run. Paths are from a folder, unless the command changes to another.
func (e Entry) SQL(folder string) []recurring.Script {
	s := shell{Entry: e, folder: folder}
	s.read(strings.ReplaceAll(e.Command, `\%`, "%"))
	return s.scripts
}

// shell follows a command as far as its text tells.
type shell struct {
	Entry
	folder, echoed string
	scripts        []recurring.Script
}

func (s *shell) read(command string) {
	if !strings.Contains(command, "psql") {
		return
	}
	parsed, err := syntax.NewParser().Parse(strings.NewReader(command), "")
	if err != nil {
		return
	}
	for node := range syntax.Preorder(parsed) {
		if statement, ok := node.(*syntax.Stmt); ok {
			if call, ok := statement.Cmd.(*syntax.CallExpr); ok && len(call.Args) > 0 {
				s.call(call, statement.Redirs)
			}
		}
	}
}

func (s *shell) call(call *syntax.CallExpr, redirections []*syntax.Redirect) {
	words := make([]string, len(call.Args))
	for i, arg := range call.Args {
		words[i] = s.literal(arg)
	}
	input := recurring.Script{Text: cmp.Or(s.echoed, s.Input)}
	for _, r := range redirections {
		switch r.Op {
		case syntax.RdrIn:
			input = recurring.Script{Path: s.path(s.literal(r.Word))}
		case syntax.WordHdoc:
			input = recurring.Script{Text: s.literal(r.Word)}
		default:
		}
	}
	switch s.echoed = ""; words[0] {
	case "cd":
		s.folder = s.path(words[len(words)-1])
		return
	case "echo":
		s.echoed = words[len(words)-1]
		return
	}
	for i, word := range words { // psql may follow flock, sudo, docker exec and their like
		if strings.Contains(word, " ") && i > 0 && strings.HasPrefix(words[i-1], "-") && strings.HasSuffix(words[i-1], "c") {
			s.read(word)
		} else if filepath.Base(word) == "psql" {
			s.psql(words[i+1:], input)
			return
		}
	}
}

// literal fills in the crontab's variables. What only a run could tell becomes a plain word.
func (s *shell) literal(word *syntax.Word) string {
	var out strings.Builder
	var add func(parts []syntax.WordPart, quoted bool)
	add = func(parts []syntax.WordPart, quoted bool) {
		for _, part := range parts {
			switch part := part.(type) {
			case *syntax.DblQuoted:
				add(part.Parts, true)
			case *syntax.ParamExp:
				if part.Param != nil {
					out.WriteString(cmp.Or(s.variables.lookUp(part.Param.Value), part.Param.Value))
				}
			case *syntax.Lit, *syntax.SglQuoted:
				if quoted {
					part = &syntax.DblQuoted{Parts: []syntax.WordPart{part}}
				}
				plain, _ := expand.Literal(nil, &syntax.Word{Parts: []syntax.WordPart{&syntax.SglQuoted{}, part}}) // the empty part keeps ~ from being looked up
				out.WriteString(plain)
			default:
				out.WriteString("unknown")
			}
		}
	}
	add(word.Parts, false)
	return out.String()
}

func (s *shell) path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(s.folder, name)
}

// psqlOptions holds those that take a value.
var psqlOptions = map[string]byte{
	"command": 'c', "file": 'f', "dbname": 'd', "host": 'h', "port": 'p', "username": 'U', "set": 'v', "variable": 'v', "output": 'o',
	"log-file": 'L', "pset": 'P', "field-separator": 'F', "record-separator": 'R', "table-attr": 'T',
}

// option returns the letter of an option that takes a value, and that value if the same word holds it.
func option(word string) (letter byte, value string) {
	if long, isLong := strings.CutPrefix(word, "--"); isLong {
		name, value, _ := strings.Cut(long, "=")
		return psqlOptions[name], value
	}
	if i := strings.IndexAny(word, "cfdhpUvoLPFRT"); i > 0 {
		return word[i], word[i+1:]
	}
	return 0, ""
}

func (s *shell) psql(words []string, input recurring.Script) {
	var scripts []recurring.Script
	database := ""
	for i := 0; i < len(words); i++ {
		if !strings.HasPrefix(words[i], "-") {
			database = cmp.Or(database, words[i])
			continue
		}
		letter, value := option(words[i])
		if letter != 0 && value == "" && i+1 < len(words) {
			i++
			value = words[i]
		}
		switch {
		case letter == 'd':
			database = value
		case letter == 'c':
			scripts = append(scripts, recurring.Script{Text: value})
		case letter == 'f' && value != "-":
			scripts = append(scripts, recurring.Script{Path: s.path(value)})
		}
	}
	if scripts == nil {
		scripts = append(scripts, input)
	}
	settings, _ := conninfo.Parse(database) // without a name, it may be any database
	for _, script := range scripts {
		script.Database = settings["dbname"]
		s.scripts = append(s.scripts, script)
	}
}
