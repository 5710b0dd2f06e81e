package text

import "regexp"

const (
	// value is a word of the shell. A quote that is never closed runs to the end.
	value = `(?:\\"(?:[^\\]|\\[^"])*\\"|"(?:[^"\\]|\\.)*"?|'[^']*'?|\\.|[^\s"'\\])+`
	// secretName may be that of a variable, an option, a header or a key in JSON.
	secretName  = `[\w.-]*(?:pass|pwd|secret|token|key|auth|cred|cookie|signature|webhook|dsn)[\w.-]*`
	userOption  = `\s(?:-[a-zA-Z]*[uU]|--(?:proxy-)?user)[\s=]*`
	sameCommand = `[^|;&]*?`
)

// secrets lists what is hidden. The first group of a pattern is kept, and so is the mark that ends it.
var secrets = []struct {
	*regexp.Regexp
	end string
}{
	{regexp.MustCompile(`(?i)((?:jdbc:)?\b[a-z][a-z0-9+.-]*://[^\s:/@]*:)[^@]*@(?:[^\s"']*@)?`), "@"},
	{regexp.MustCompile(`(://[^\s:/@]*:)[^\s@]+$`), ""}, // cron ends a command at a bare %, even within a password
	{regexp.MustCompile(`(?i)(\bhttps?://)[^\s:/@]+@`), "@"},
	{regexp.MustCompile(`(?i)(\bhttps?://[^\s/?"']+[/?])[^\s"']+`), ""},
	{regexp.MustCompile(`(?i)(\b[a-z][a-z0-9+.-]*://[^\s?"']*\?)[^\s"']+`), ""},
	{regexp.MustCompile(`(?i)(\b(?:curl|wget|http)\s` + sameCommand + `[\w-]\.[a-z]{2,}(?::\d+)?[/?])[^\s"']+`), ""},
	{regexp.MustCompile(`((?:^|[\s;(&])[A-Z][A-Z0-9_]*=)` + value), ""},
	{regexp.MustCompile(`(?i)(\b(?:authorization|cookie)\s*:\s*)[^"']+`), ""},
	{regexp.MustCompile(`(?i)(\b` + secretName + `\\?["']?\s*(?::=|=>|=|:\s|:\B|["']:)\s*)` + value), ""},
	{regexp.MustCompile(`(?i)((?:^|\s)--?` + secretName + `\s+)` + value), ""},
	{regexp.MustCompile(`(?i)((?:^|[\s"'])(?:password|passwd|passphrase|secret|token|bearer|identified\s+by)\s+(?:is\s+)?)` + value), ""},
	{regexp.MustCompile(`(?i)(\bpass:)` + value), ""},
	{regexp.MustCompile(`(\s-[pP])` + value), ""},
	{regexp.MustCompile(`(\bcurl\s` + sameCommand + `-[dF]\s*)` + value), ""},
	{regexp.MustCompile(`(\b(?:sshpass|mongo\w*|docker|podman|sqlcmd|bcp|isql|mosq\w+|cqlsh|ipmitool|zip|unzip|az|influx)\s(?:` + sameCommand + `\s)?-[pP]\s+)` + value), ""},
	{regexp.MustCompile(`(\b(?:redis-cli|valkey-cli|ldap\w+|openssl)\s(?:` + sameCommand + `\s)?-[awkK]\s*)` + value), ""},
	{regexp.MustCompile(`(` + userOption + `["'][^:,%"']*[:,%])[^"']+`), ""},
	{regexp.MustCompile(`(` + userOption + `[^\s:,%"']*[:,%])` + value), ""},
	{regexp.MustCompile(`(?i)(\b(?:sqlplus|expdp|impdp|exp|imp|rman|sqlldr)\s` + sameCommand + `\b\w+/)` + value), ""},
	{regexp.MustCompile(`(\s(?:-H|--header|--data[\w-]*|--json|--post-data|--form|<<<)[\s=]*)` + value), ""},
	{regexp.MustCompile(`(\b(?:echo|printf)\s+)[^|;&]+\|`), " |"},
	{regexp.MustCompile(`(^|[\s=:"'])[\w+-]*(?:[[:xdigit:]]{8}-[[:xdigit:]-]{27}|[[:xdigit:]]{24}|\d[A-Za-z]*[A-Z][[:alnum:]]{16}|[A-Z][[:alnum:]]{14,}\d)[\w+/.=-]*`), ""},
}

var plainWords = regexp.MustCompile(`^[\w./*-]*$`)

// Redact puts *** in place of whatever in a command, of the shell or of SQL, may be a password or a token.
// It errs towards hiding, since the result only has to tell a reader which command is meant.
func Redact(command string) string {
	if plainWords.MatchString(command) {
		return command
	}
	for _, s := range secrets {
		command = s.ReplaceAllString(command, "${1}***"+s.end)
	}
	return command
}
