// Package shell puts users' text into command lines for sh, where it stays text.
package shell

import (
	"regexp"
	"slices"
	"strings"
)

var needsNoQuotes = regexp.MustCompile(`^[A-Za-z0-9_./:=-]+$`)

// Word quotes a text for sh. A recipe cannot hold a line break, so those
// come from the variable that DefineNewline sets.
func Word(text string) string {
	if needsNoQuotes.MatchString(text) {
		return text
	}
	return singleQuoted(text)
}

var quoteEscapes = strings.NewReplacer("'", `'\''`, "\n", `'"$nl"'`)

func singleQuoted(text string) string { return "'" + quoteEscapes.Replace(text) + "'" }

// DefineNewline returns what must begin a line on which any of the texts is a [Word].
func DefineNewline(texts ...string) string {
	if !slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, "\n") }) {
		return ""
	}
	return `nl=$(printf '\n_'); nl=${nl%_}; `
}
