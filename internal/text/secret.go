package text

import "regexp"

var (
	// A password may hold @ or / unescaped, so this goes on to the last @.
	userPassword  = regexp.MustCompile(`(:/+[^:/@\s]*):\S*@`)
	namedPassword = regexp.MustCompile(`(?i)([?& ]|^)(?:ssl)?password\s*=\s*(?:'[^']*'|[^&\s]*)&?`)
	emptyQuery    = regexp.MustCompile(`[?&]$`)
)

// WithoutPassword removes the passwords from any connection strings in a text.
func WithoutPassword(text string) string {
	text = userPassword.ReplaceAllString(text, "$1@")
	if cleaned := namedPassword.ReplaceAllString(text, "$1"); cleaned != text {
		return WithoutPassword(emptyQuery.ReplaceAllString(cleaned, ""))
	}
	return text
}
