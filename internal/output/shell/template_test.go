package shell

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

var awkward = []string{
	"plain", "two words", "$(touch RAN)", "`touch RAN`", "a'; touch RAN; '", `a"; touch RAN; "`, "*", `back\slash\`, "line\nEND\ntouch RAN", "{}", "-n", "$task", "a[$(touch RAN)]",
}

// Each template prints its text in brackets. Those that evaluate it again may refuse one that is not plain.
func TestTextsStayTextInAnyTemplate(t *testing.T) {
	for template, mayRefuse := range map[string]bool{
		`printf [%s] {}`:                            false,
		`printf '[%s]' "{}" # {}`:                   false,
		`printf %s '[{}]'`:                          false,
		`printf %s "$(printf "[%s]" {})"`:           false,
		`: "it's"; printf %s "$(printf %s '[{}]')"`: false,
		"printf %s \"`printf '[%s]' {}`\"":          false,
		`printf '[%s]' "${unset:-{}}"`:              false,
		"cat <<END\n[{}]\nEND":                      false,
		"cat <<END\n$(printf '[%s]' {})\nEND":       false,
		`sh -c 'printf "[%s]" "$1"' sh {}`:          false,
		`: \{}; printf '[%s]' {}`:                   false,
		"cat <<'END'\n[{}]\nEND":                    true,
		`sh -c 'printf [%s] {}'`:                    true,
		`env A=1 /bin/sh -ec "printf [%s] {}"`:      true,
		`eval printf [%s] {}`:                       true,
		`echo printf [%s] {} | sh -e`:               true,
		"sh <<END\nprintf [%s] {}\nEND":             true,
	} {
		parsed, err := Parse(template, false)
		if err != nil {
			t.Fatalf("%s: %v", template, err)
		}
		for _, id := range awkward {
			line, err := parsed.Fill(Task{ID: id})
			if err != nil && (!mayRefuse || isPlain(id)) {
				t.Errorf("%s: %v", template, err)
			} else if err == nil {
				expectOutput(t, line, "["+id+"]")
			}
		}
	}
}

func expectOutput(t *testing.T, line, want string) {
	t.Helper()
	for _, shell := range []string{"sh", "bash"} {
		if _, err := exec.LookPath(shell); err != nil {
			continue
		}
		command := exec.CommandContext(t.Context(), shell, "-c", line)
		command.Dir = t.TempDir()
		got, err := command.CombinedOutput()
		if made, _ := os.ReadDir(command.Dir); err != nil || strings.TrimSuffix(string(got), "\n") != want || len(made) > 0 {
			t.Errorf("%s -c %s\nprints %q and makes %v (%v), want %q", shell, line, got, made, err, want)
		}
	}
}

func TestTemplatesThatCannotServeAreRefused(t *testing.T) {
	for template, want := range map[string]string{
		"true":                       "must hold {}",
		"echo {selector}":            "only to a dbt project",
		`echo "{}`:                   "is no line for sh: 1:6",
		"echo $(( {} ))":             "in arithmetic",
		"echo ${}":                   "name of a variable",
		"sudo ssh host refresh {}":   "that ssh evaluates",
		`python3 -c "print('{}')"`:   "code for python3 -c",
		`su postgres -c 'vacuum {}'`: "code for su -c",
		"python3 job.py -c {}":       "",
	} {
		parsed, err := Parse(template, false)
		if err == nil {
			_, err = parsed.Fill(Task{ID: "a b"})
		}
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", template, err, want)
		}
	}
}
