package instances_test

import (
	"bytes"
	"regexp"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/internal/testkit/fixture"
)

func fromText(text string) instances.Options {
	return instances.Options{Stdin: iotest.HalfReader(strings.NewReader(text))}
}

func written(t *testing.T, instance ordo.Instance, err error) string {
	t.Helper()
	var out bytes.Buffer
	if err == nil {
		err = instances.Write(&out, instance)
	}
	if err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func reread(t *testing.T, text string) string {
	t.Helper()
	instance, err := instances.Load(t.Context(), instances.Stdin, fromText(text))
	return written(t, instance, err)
}

func TestBadJSONNamesPlaceAndCause(t *testing.T) {
	const tasks = `{"kind": "dag", "tasks": [` + "\n"
	for text, want := range map[string]string{
		" \n":             `stdin: the input is empty`,
		`{"tasks": []}`:   `stdin:1: the instance has no field "kind"`,
		`{"kind": "dga"}`: `stdin:1: unknown kind "dga"`,
		`{"kind": "dag", "version": 2, "new": 1}`:           `format version 2 is not supported`,
		`{"kind": "dag", "taks": []}`:                       `stdin:1:17: unknown field "taks" (did you mean "tasks"?)`,
		`{"order": []}`:                                     `a solution, not an instance`,
		tasks + `{"id": "é", "Size": 1}]}`:                  `stdin:2:13: unknown field "Size" (did you mean "size"?)`,
		tasks + `{"id": "a", "id": "b"}]}`:                  `stdin:2:13: field "id" is given twice`,
		tasks + `{"id": 7}]}`:                               `stdin:2:8: tasks[0].id must be text`,
		tasks + `{"id": "a", "needs": "b"}]}`:               `tasks[0].needs must be a list, not text`,
		tasks + `{"id": "a", "size": 1e999}]}`:              `tasks[0].size is 1e999, which is out of range`,
		tasks + `{"id": "a",` + "\n" + `"size": -2}]}`:      `stdin:3: task "a" has size -2`,
		tasks + `{"id": "a"},` + "\n" + `{"id": "a"}]}`:     `stdin:3: task "a" is defined twice`,
		tasks + `{"id": "a", "needs": [` + "\n" + `"b"]}]}`: `stdin:3: task "a" needs "b", which is not defined`,
		tasks + `{"id": "a"},]}`:                            `stdin:2:12: broken JSON`,
		tasks + `{"id": "a"}`:                               `broken JSON: the input ends before the object is closed`,
		`{"kind": "dag"} {"kind": "dag"}`:                   `more than one instance`,
	} {
		if _, err := instances.Load(t.Context(), instances.Stdin, fromText(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestAStreamGoesOnAfterABrokenInstance(t *testing.T) {
	text := `{"kind": "dag", "name": "1"}
{"kind": "dag", "tasks": [{"id": "cut off"},
{"kind": "dag", "name": "2"}
{"kind": "dag", "tasks": [
{"id": "a"} {"id": "b"},
{"id": "c"}]}
{
  "kind": "dag", "name": "3"
}`
	var got []string
	for instance, err := range instances.Read(t.Context(), instances.Stdin, fromText(text)) {
		if err != nil {
			got = append(got, "error")
		} else {
			got = append(got, instance.Name())
		}
	}
	if want := "1 error 2 error 3"; strings.Join(got, " ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
}

func TestByteOrderMarksChangeNothing(t *testing.T) {
	const text = `{"kind": "dag", "tasks": [{"id": "größe"}]}`
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	for _, saved := range []string{"\ufeff" + text, utf16} {
		if got, want := reread(t, saved), reread(t, text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestBuiltinsAreRepeatableAndSurviveJSON(t *testing.T) {
	for _, entry := range instances.Builtins() {
		instance, err := instances.Builtin(entry.Name)
		first := written(t, instance, err)
		instance, err = instances.Builtin(entry.Name)
		if written(t, instance, err) != first || reread(t, first) != first || instance.Kind() != entry.Kind {
			t.Errorf("%s changes", entry.Name)
		}
	}
}

func TestBuiltinParameters(t *testing.T) {
	for name, want := range map[string]string{
		"tpc-ds-99":               `did you mean "tpc-ds-99q"`,
		"running:seed=1":          `takes no parameters`,
		"random:task=5":           `unknown parameter "task" (did you mean "tasks"?)`,
		"random:tasks=1.5":        `must be a whole number`,
		"random:seed=1,seed=2":    `given twice`,
		"random:tasks=3":          `density is 2; it must be from 0 to 1`,
		"views:tasks=99999999999": `tasks is 99999999999`,
	} {
		if _, err := instances.Builtin(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", name, err, want)
		}
	}
}

func TestBuiltinQueriesStateThePublicFacts(t *testing.T) {
	for _, name := range []string{"tpc-ds-99q", "tpc-h-22q", "job-113q"} {
		public, err := instances.Load(t.Context(), fixture.Path(t, "queries/"+name+".json"), instances.Options{})
		want := written(t, public, err)
		builtin, err := instances.Builtin(name)
		if units := regexp.MustCompile(`"units":\{.*?\},`); units.ReplaceAllString(written(t, builtin, err), "") != want {
			t.Errorf("%s differs", name)
		}
	}
}
