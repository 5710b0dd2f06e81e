package crontab_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ordo/ordo/internal/input/crontab"
)

const sample = "# caf\xe9\nKEY = 'hush'\n@hourly   a\r\n */15 *\t* *  Mon-Fri\tb \\%F%hush%more\n-05 2 1,15 jan 7 c\n@reboot hush\n" +
	"*/5 * * * * * hush\n0~30 * * * * hush\nCRON_TZ=UTC\n0 9 $ * * d"

func describe(entries []crontab.Entry) (lines []string) {
	for _, e := range entries {
		lines = append(lines, fmt.Sprintf("%d|%s|%s|%q|%t", e.Line, e.Schedule, e.Label(), e.Input, e.Fixed))
	}
	return lines
}

func TestParse(t *testing.T) {
	for text, want := range map[string][]string{
		sample: {`3|@hourly|a|""|false`, `4|*/15 * * * Mon-Fri|b \%F|"hush\nmore"|false`, `5|05 2 1,15 jan 7|c|""|false`, `10|0 9 $ * *|d|""|true`},
		"CRON_TZ=UTC\n0 * * * * root\tcd / && a\n@daily etl b\n": {`2|0 * * * *|cd / && a|""|false`, `3|@daily|b|""|false`},
		"0 * * * * php a.php\n@daily nice b\n":                   {`1|0 * * * *|php a.php|""|false`, `2|@daily|nice b|""|false`},
	} {
		if entries, _, err := crontab.Parse(text, "tab"); err != nil || !slices.Equal(describe(entries), want) || !crontab.Is(text) {
			t.Errorf("%q gave %q, %v", text, describe(entries), err)
		}
	}
	_, notes, _ := crontab.Parse(sample, "tab")
	for i, want := range []string{"line 6 runs at no set minute", "line 7 has a sixth", "line 8 leaves its time to chance", "line 10 is under another CRON_TZ", "CRLF", "no newline"} {
		if i >= len(notes) || !strings.Contains(notes[i], want) {
			t.Errorf("no note %q in %q", want, notes)
		}
	}
}

func TestFaultsQuoteNoCommand(t *testing.T) {
	for line, want := range map[string]string{
		"0 * * * X=hush a": "field 5 is no time", "60 * * * * hush": `"60" is not from 0 to 59`, "5/10 * * * * hush": "write 5-59/10",
		"@hush a": "macro is unknown", "export X=hush": "neither a job", "0 * * * *": "no command", "0 22-2 * * * hush": "backwards",
		"@daily a\r@daily hush": "carriage return",
	} {
		text := line + "\n0 * * * * a\n"
		if _, _, err := crontab.Parse(text, "tab"); err == nil || !strings.HasPrefix(err.Error(), "tab:1: ") || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hush") || !crontab.Is(text) {
			t.Errorf("%q gave %v, want %s", line, err, want)
		}
	}
}

func TestOtherTextsAreNoCrontabs(t *testing.T) {
	for _, text := range []string{"schedule\tid\n0 * * * *\ta\n", "id,schedule\na,0 * * * *\n", "2\n0 0 0\n1 4 3 0 0 0\n", "a b\nb c\n", "select 1;\n", "1 2 3 4 5 6\n"} {
		if crontab.Is(text) {
			t.Errorf("%q was taken for a crontab", text)
		}
	}
}

func TestRewrite(t *testing.T) {
	got := crontab.Rewrite(sample, map[int]string{1: "1 * * * *", 2: "1 * * * *", 3: "7 * * * *", 4: "3-59/15 * * * Mon-Fri", 5: "9 2 1,15 jan 7", 6: "1 * * * *", 10: "0 9 $ * *"})
	if want := strings.NewReplacer("@hourly", "7 * * * *", "*/15", "3-59/15", "-05", "-9").Replace(sample); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := crontab.Rewrite(sample, map[int]string{3: "0 * * * *"}); got != sample {
		t.Errorf("a macro was spelt out though its job stays: %q", got)
	}
}

func TestSQL(t *testing.T) {
	for command, want := range map[string]string{
		`psql -Xqc "select \"a\" from $T" -d shop`:                   `[{select "a" from orders  shop}]`,
		`cd sql && flock x /bin/psql -U etl --file=a.sql -fb.sql db`: `[{ /home/sql/a.sql db} { /home/sql/b.sql db}]`,
		`su -c 'psql postgres://a:b@h/shop < /a.sql'`:                `[{ /a.sql shop}]`,
		`echo 'call a()' | psql`:                                     `[{call a()  }]`,
		`psql%call a()`:                                              `[{call a()  }]`,
		`sh -c "true"`:                                               `[]`,
	} {
		entries, _, err := crontab.Parse("T=orders\n@daily "+command, "tab")
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(entries[0].SQL("/home")); got != want {
			t.Errorf("%s gave %s, want %s", command, got, want)
		}
	}
}

// checkRoundTrip holds for any text: what can be read can be moved, and moved back.
func checkRoundTrip(t *testing.T, text string) {
	t.Helper()
	entries, _, err := crontab.Parse(text, "tab")
	if err != nil {
		return
	}
	given, moved := map[int]string{}, map[int]string{}
	for i, e := range entries {
		e.SQL(".")
		if given[e.Line] = e.Schedule; e.Schedule[0] != '@' {
			entries[i].Schedule = "7 " + strings.SplitN(e.Schedule, " ", 2)[1]
			moved[e.Line] = entries[i].Schedule
		}
	}
	rewritten := crontab.Rewrite(text, moved)
	again, _, err := crontab.Parse(rewritten, "tab")
	if err != nil || !slices.Equal(describe(again), describe(entries)) || crontab.Rewrite(rewritten, given) != text {
		t.Fatalf("%q became %q: %v", text, rewritten, err)
	}
}

func TestMutatedCrontabs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := append(strings.Split("\n\r\t \v\f*/-,%\\\"'=#@~$05\xff\u00a0\u0085", ""), "psql -c ", "root ", "sun", "${", "$(", "")
	for range 5000 {
		text := sample + "\n1 1 * * * psql -c \"select $KEY\" < a\n"
		for range 1 + random.IntN(3) {
			at := random.IntN(len(text))
			text = text[:at] + pieces[random.IntN(len(pieces))] + text[at+random.IntN(2):]
		}
		checkRoundTrip(t, text)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample)
	f.Fuzz(checkRoundTrip)
}
