// Package crontab reads a user's or the system's crontab, by the rules of Vixie cron, and writes it back with new times.
// Commands and variables may hold passwords, so no error or note quotes one.
package crontab

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/input/cronline"
	"github.com/ordo/ordo/internal/input/text"
)

// Entry is a line that runs a command at set minutes.
type Entry struct {
	Line     int
	Schedule string
	// Command is as it is written, without the user and the input. It may hold passwords.
	Command string
	// Input is what follows the first bare %, which cron sends to the command.
	Input string
	// Fixed is set if its times are those of another zone than the first entry's.
	Fixed bool

	variables *variable
}

// variable is an assignment, with all that came before it.
type variable struct {
	name, value string
	earlier     *variable
}

func (v *variable) lookUp(name string) string {
	for ; v != nil; v = v.earlier {
		if v.name == name {
			return v.value
		}
	}
	return ""
}

// Label returns the command without its secrets.
func (e Entry) Label() string { return text.Redact(strings.ToValidUTF8(e.Command, "\ufffd")) }

const timeField = `(?i:[\d*$~,/-]|\b(?:sun|mon|tue|wed|thu|fri|sat|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\b)+`

var (
	word       = regexp.MustCompile(`[^ \t]+`)
	assignment = regexp.MustCompile(`^("[^"=]*"|'[^'=]*'|[^\s="'][^\s=]*)\s*=\s*(.*)$`)
	// A dash before the times keeps a job out of cronie's log.
	times       = regexp.MustCompile(`^[ \t]*-?(@\S*|[^\s#]\S*(?:[ \t]+\S+){0,4})`)
	isTimeField = regexp.MustCompile(`^` + timeField + `$`).MatchString
	sixthField  = regexp.MustCompile(`^(?i:[\d*?][\d*,/-]*|(?:sun|mon|tue|wed|thu|fri|sat)(?:[,-][a-z]{3})*)[ \t]`)
	unplanned   = regexp.MustCompile(`^@(reboot|every\w*|\d+)$`)
	beforeInput = regexp.MustCompile(`^(?s:[^\\%]|\\.?)*`)
)

func findTimes(line string) (from, to int) {
	if found := times.FindStringSubmatchIndex(line); found != nil {
		return found[2], found[3]
	}
	return 0, 0
}

// Parse returns the entries that can be planned, and notes on the others. The path names it in errors.
func Parse(content, path string) (entries []Entry, notes []string, _ error) {
	var variables *variable
	number := 0
	for line := range strings.Lines(content) {
		number++
		if line = strings.TrimLeft(strings.TrimRight(line, " \t\r\n"), " \t"); strings.Contains(line, "\r") {
			return nil, nil, check.AtLine(path, number, errors.New("a carriage return stands within the line; to cron, only a newline ends one"))
		} else if line == "" || line[0] == '#' {
			continue
		}
		if parts := assignment.FindStringSubmatch(line); parts != nil {
			variables = &variable{unquoted(parts[1]), unquoted(parts[2]), variables}
			continue
		}
		from, to := findTimes(line)
		e := Entry{Line: number, Schedule: strings.Join(word.FindAllString(line[from:to], -1), " "), Command: strings.TrimLeft(line[to:], " \t"), variables: variables}
		if reason := e.whyUnplanned(); reason != "" {
			notes = append(notes, fmt.Sprintf("line %d %s, so it stays as it is and is not counted", number, reason))
			continue
		}
		if err := e.check(); err != nil {
			return nil, nil, check.AtLine(path, number, err)
		}
		if e.Fixed = entries != nil && variables.lookUp("CRON_TZ") != entries[0].variables.lookUp("CRON_TZ"); e.Fixed {
			notes = append(notes, fmt.Sprintf("line %d is under another CRON_TZ than line %d, so it stays as it is; its hours are counted as they are written", number, entries[0].Line))
		}
		entries = append(entries, e)
	}
	withUsers := hasUsers(entries, content, path)
	for i := range entries {
		entries[i].splitCommand(withUsers)
	}
	return entries, append(notes, lineEndNotes(content)...), nil
}

func unquoted(s string) string {
	if len(s) >= 2 && s[0] == s[len(s)-1] && strings.ContainsAny(s[:1], `"'`) {
		return s[1 : len(s)-1]
	}
	return s
}

func (e Entry) whyUnplanned() string {
	switch fields := strings.Split(e.Schedule, " "); {
	case unplanned.MatchString(e.Schedule):
		return "runs at no set minute"
	case len(fields) != 5 || slices.ContainsFunc(fields, func(f string) bool { return f != "?" && !isTimeField(f) }):
		return ""
	case sixthField.MatchString(e.Command):
		return "has a sixth time field, as for seconds"
	case strings.Contains(e.Schedule, "~"):
		return "leaves its time to chance, with ~"
	}
	return ""
}

// check quotes only what has the form of a time, since a line that lacks a field has a word of its command there.
func (e Entry) check() error {
	_, err := cronline.Parse(e.Schedule)
	fields := strings.Split(e.Schedule, " ")
	switch odd := slices.IndexFunc(fields, func(f string) bool { return !isTimeField(f) }); {
	case err == nil && e.Command == "":
		return errors.New("no command follows the times")
	case err == nil && (odd < 0 || len(fields) == 1 && e.Schedule[0] == '@'):
		return nil
	case strings.HasPrefix(e.Schedule, "@"):
		return errors.New("this macro is unknown; cron has @hourly, @daily, @midnight, @weekly, @monthly, @yearly, @annually and @reboot")
	case odd == 0 || len(fields) < 2:
		return errors.New("this is neither a job, a variable nor a comment; a job has five time fields and its command, all on one line")
	case odd > 0:
		return fmt.Errorf("field %d is no time; a job has five time fields before its command: minute, hour, day of the month, month and day of the week", odd+1)
	}
	return err
}

var (
	userFirst    = regexp.MustCompile(`^([a-z_][\w.-]*)[ \t]+[^\s|>&;-]`)
	userInLegend = regexp.MustCompile(`(?m)^#.*\suser(-?name)?\s+command`)
	usualUsers   = strings.Fields("root www-data postgres nobody daemon apache nginx mysql ubuntu ec2-user")
)

// hasUsers tells the system's form, which cron knows only by a file's place. A wrong answer changes no more than labels.
func hasUsers(entries []Entry, content, path string) bool {
	likely := path == "/etc/crontab" || filepath.Base(filepath.Dir(path)) == "cron.d" || userInLegend.MatchString(content)
	for _, e := range entries {
		user := userFirst.FindStringSubmatch(e.Command)
		if user == nil {
			return false
		}
		likely = likely || slices.Contains(usualUsers, user[1])
	}
	return likely
}

func (e *Entry) splitCommand(withUser bool) {
	if withUser {
		e.Command = strings.TrimLeft(e.Command[strings.IndexAny(e.Command, " \t"):], " \t")
	}
	end := len(beforeInput.FindString(e.Command))
	e.Command, e.Input = strings.TrimRight(e.Command[:end], " \t"), strings.NewReplacer(`\%`, "%", "%", "\n").Replace(strings.TrimPrefix(e.Command[end:], "%"))
}

func lineEndNotes(content string) (notes []string) {
	if strings.Contains(content, "\r\n") {
		notes = append(notes, "its lines end in CRLF, and cron takes the CR for a part of each command; they are kept as they are")
	}
	if last := strings.TrimSpace(content[strings.LastIndex(content, "\n")+1:]); last != "" && last[0] != '#' {
		notes = append(notes, "no newline ends the last line, which some crons then refuse or pass over")
	}
	return notes
}

var (
	beginsAsJob = regexp.MustCompile(`^-?(@[a-z]+[ \t]|(` + timeField + `[ \t]+){4,6}[^\d\s])`)
	plainJob    = regexp.MustCompile(`(?m)^(@(hourly|daily|weekly|monthly|reboot)|[\d*,/-]+[ \t]+[\d*,/-]+([ \t]+[\d*,/-]+)?[ \t]+\*([ \t]+` + timeField + `){0,2})[ \t]+[^\s*]`)
	heading     = regexp.MustCompile(`(?i)^\W*(schedule|cron\w*( \w+)?)\s*[\t,;|]`)
	setting     = regexp.MustCompile(`^[A-Z][A-Z0-9_]*\s*=`)
)

// Is reports whether the beginning of a text is that of a crontab. It holds for a faulty one too, which another reader might quote.
func Is(head string) bool {
	for line := range strings.Lines(head) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			return beginsAsJob.MatchString(line) || setting.MatchString(line) || !heading.MatchString(line) && plainJob.MatchString(head)
		}
	}
	return false
}
