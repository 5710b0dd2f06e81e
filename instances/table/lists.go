package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// isNull reports whether a cell is a program's or a person's way to write nothing.
func isNull(cell string) bool {
	const longest = len("(null)")
	return len(cell) <= longest && slices.Contains([]string{"", "null", "none", "-", "–", "—", `\n`, "n/a", "nan", "nat", "(null)", "<na>", "set()"}, strings.ToLower(cell))
}

// isMissing also takes R's NA for nothing, where that cannot be a name.
func isMissing(cell string) bool { return isNull(cell) || strings.EqualFold(cell, "NA") }

var printedItem = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[^,\s][^,]*`)

// printedList reads a list as PostgreSQL, Python and JSON print it.
func printedList(cell string) (items []string, isList bool) {
	if len(cell) < 2 || !slices.Contains([]string{"{}", "[]", "()"}, cell[:1]+cell[len(cell)-1:]) {
		return nil, false
	}
	for _, item := range printedItem.FindAllString(cell[1:len(cell)-1], -1) {
		item = trim(item)
		if plain, err := strconv.Unquote(item); err == nil && item[0] == '"' {
			item = plain
		} else if len(item) >= 2 && item[0] == item[len(item)-1] && strings.ContainsAny(item[:1], `"'`) {
			item = strings.NewReplacer(`\\`, `\`, `\'`, `'`, `\"`, `"`, `\/`, `/`).Replace(item[1 : len(item)-1])
		} else if isNull(item) {
			continue
		}
		items = append(items, item)
	}
	return items, true
}

// splitList returns the names in a cell. It never cuts up a name that is known.
func splitList(cell string, isKnown func(string) bool) ([]string, error) {
	if cell == "" || !isKnown(cell) && isNull(cell) {
		return nil, nil
	}
	if items, isList := printedList(cell); isList && !isKnown(cell) {
		return items, nil
	}
	return splitAt(cell, isKnown, "|", "\n\t;", ",", " ")
}

func splitAt(cell string, isKnown func(string) bool, separators ...string) (names []string, _ error) {
	if cell == "" {
		return nil, nil
	}
	for i, separator := range separators {
		if !strings.ContainsAny(cell, separator) {
			continue
		}
		parts := strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(separator, r) })
		for k := range parts {
			parts[k] = trim(parts[k])
		}
		allKnown := !slices.ContainsFunc(parts, func(part string) bool { return !isKnown(part) })
		switch {
		case isKnown(cell) && allKnown && len(parts) > 1 && separator != " ":
			return nil, fmt.Errorf("the needs %q could be one task or %d; rename the task whose id holds the separator", cell, len(parts))
		case isKnown(cell), separator == " " && !allKnown:
			return []string{cell}, nil
		}
		for _, part := range parts {
			more, err := splitAt(part, isKnown, separators[i:]...)
			if names = append(names, more...); err != nil {
				return nil, err
			}
		}
		return names, nil
	}
	return []string{cell}, nil
}
