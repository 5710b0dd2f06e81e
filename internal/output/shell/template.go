package shell

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// Task holds the texts that a template's marks stand for.
type Task struct {
	ID, Selector, File string
}

// field is one kind of mark.
type field struct {
	mark, variable string
	of             func(Task) string
	lacking        string // says that a task, %q, has none
}

var fields = []field{
	{"{}", "task", func(t Task) string { return t.ID }, "the id %q is empty"},
	{"{selector}", "selector", func(t Task) string { return t.Selector }, "no selector of dbt matches %q alone"},
	{"{file}", "file", Task.path, "{file} stands for an SQL file, and the task %q is none"},
}

// path keeps a file's name from being taken for a flag.
func (t Task) path() string {
	if strings.HasPrefix(t.File, "-") {
		return "./" + t.File
	}
	return t.File
}

// Template is a command line with marks for a task's texts.
//
// A text gets into the line in one of three ways, none of which lets the shell evaluate it: in quotes, where the
// template has no syntax that could undo them; as it is, if no character of it means anything to a shell; or through a
// variable. The template is parsed only to spell that variable's use, and to find where it would not do.
type Template struct {
	pieces []string // around the sites
	sites  []site
	bare   bool
}

// site is one mark in a template.
type site struct {
	*field
	place
}

var (
	marks   = regexp.MustCompile(`\{\}|\{selector\}|\{file\}`)
	isBare  = regexp.MustCompile("^[^'\"`\\\\#$\n]*$").MatchString
	isPlain = regexp.MustCompile(`^[\pL\pN_./:@+-]+$`).MatchString
)

// TakesFile reports whether a template has a mark for a task's file.
func TakesFile(text string) bool { return strings.Contains(text, "{file}") }

// Parse refuses a template that would run the same for every task, or that needs a selector where there is none.
func Parse(text string, hasSelectors bool) (*Template, error) {
	found := marks.FindAllStringIndex(text, -1)
	places, err := placesOf(text, found)
	if err != nil {
		return nil, fmt.Errorf("is no line for sh: %w", err)
	}
	t, from := &Template{bare: isBare(text)}, 0
	for i, at := range found {
		for f := range fields {
			if fields[f].mark == text[at[0]:at[1]] && !places[i].escaped {
				t.pieces, t.sites, from = append(t.pieces, text[from:at[0]]), append(t.sites, site{&fields[f], places[i]}), at[1]
			}
		}
	}
	switch t.pieces = append(t.pieces, text[from:]); {
	case strings.Contains(text, "{selector}") && !hasSelectors:
		return nil, errors.New("{selector} applies only to a dbt project")
	case t.sites == nil:
		return nil, errors.New("must hold {}, which stands for the task, or {file} for its SQL file")
	}
	return t, nil
}

// Fill returns the line for a task, or why one of its texts would not stay text.
func (t *Template) Fill(task Task) (string, error) {
	var line, variables strings.Builder
	var quoted []string
	defined := map[*field]bool{}
	for i, s := range t.sites {
		line.WriteString(t.pieces[i])
		switch text := s.of(task); {
		case text == "":
			return "", fmt.Errorf(s.lacking, task.ID)
		case strings.ContainsRune(text, 0):
			return "", fmt.Errorf("task %q has a NUL character in its id, which no command can hold", task.ID)
		case s.hazard != "" && isPlain(text):
			line.WriteString(text)
		case s.hazard != "":
			return "", fmt.Errorf(`the command has %s %s, where %q would not stay text; give it as an argument of its own, as in sh -c 'echo "$1"' sh %[1]s`, s.mark, s.hazard, text)
		case t.bare:
			line.WriteString(singleQuoted(text))
			quoted = append(quoted, text)
		default:
			if line.WriteString(s.use(s.variable)); !defined[s.field] {
				variables.WriteString(s.variable + "=" + singleQuoted(text) + "; ")
				defined[s.field], quoted = true, append(quoted, text)
			}
		}
	}
	return DefineNewline(quoted...) + variables.String() + line.String() + t.pieces[len(t.sites)], nil
}
