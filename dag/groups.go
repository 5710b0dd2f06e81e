package dag

import (
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
)

// The beginnings of the ids of groups; see [Alias].
const tagPrefix, pathPrefix, throughPrefix = "tag:", "path:", "through:"

// isGroup reports whether a name is one of dbt's selectors, or the id of an alias that serves them.
func (g *Graph) isGroup(name string) bool {
	name = strings.TrimPrefix(name, throughPrefix)
	return g.origin.Tool == Dbt && (strings.HasPrefix(name, tagPrefix) || strings.HasPrefix(name, pathPrefix))
}

// members returns the ids of the tasks that a selector picks.
func (g *Graph) members(selector string) ([]string, error) {
	var tasks []int32
	for _, id := range g.groups("", selector) {
		tasks = append(tasks, g.meaning(id, reads)...)
	}
	if tasks == nil {
		return nil, fmt.Errorf("has the selector %q, which fits no task", selector)
	}
	slices.Sort(tasks)
	return g.IDs(slices.Compact(tasks)), nil
}

// groups returns the ids of the groups that fit a selector, among those with a prefix.
func (g *Graph) groups(prefix, selector string) (ids []string) {
	if !g.isGroup(selector) {
		return nil
	}
	method, value, _ := strings.Cut(selector, ":")
	fits := regexp.MustCompile("(?s)^" + wildcards(strings.ToValidUTF8(value, "\ufffd")) + "$").MatchString
	if method+":" == pathPrefix {
		pattern := strings.Split(path.Clean(strings.ReplaceAll(value, `\`, "/")), "/")
		fits = func(file string) bool { return value != "" && liesIn(strings.Split(file, "/"), pattern) }
	}
	for _, alias := range g.aliases {
		if name, ok := strings.CutPrefix(alias.ID, prefix+method+":"); ok && fits(name) {
			ids = append(ids, alias.ID)
		}
	}
	return ids
}

// liesIn reports whether a file, or a folder above it, fits a pattern. The part ** stands for any number of folders.
func liesIn(file, pattern []string) bool {
	switch {
	case len(pattern) == 0 || pattern[0] == ".":
		return true
	case len(file) == 0:
		return false
	case pattern[0] == "**":
		return liesIn(file, pattern[1:]) || liesIn(file[1:], pattern)
	}
	fits, _ := path.Match(pattern[0], file[0])
	return (fits || pattern[0] == file[0]) && liesIn(file[1:], pattern[1:])
}
