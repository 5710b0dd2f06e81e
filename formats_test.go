package ordo_test

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/instances"
)

func must[T any](value T, err error) T {
	ensure(err)
	return value
}

func ensure(err error) {
	if err != nil {
		panic(err)
	}
}

// stored is an instance and its solutions, as a release wrote them. These files never change.
type stored struct {
	name      string
	instance  []byte
	solutions [][]byte
}

func storedFiles() (all []stored) {
	for _, path := range must(filepath.Glob("testdata/v*/*.json")) {
		solutions := must(os.ReadFile(strings.TrimSuffix(path, ".json") + ".solutions.jsonl"))
		all = append(all, stored{path, must(os.ReadFile(path)), bytes.Split(bytes.TrimSpace(solutions), []byte("\n"))})
	}
	return all
}

func readInstance(t *testing.T, text []byte) (ordo.Instance, error) {
	return instances.Load(t.Context(), instances.Stdin, instances.Options{Stdin: bytes.NewReader(text)})
}

func readSolution(t *testing.T, text []byte, instance ordo.Instance) (*ordo.Solution, error) {
	for saved, err := range instances.ReadSolutions(t.Context(), instances.Stdin, instances.Options{Stdin: bytes.NewReader(text)}) {
		if err != nil {
			return nil, err
		}
		return saved.For(instance)
	}
	return nil, instances.ErrEmpty
}

func written(instance ordo.Instance) []byte {
	var text bytes.Buffer
	ensure(instances.Write(&text, instance))
	return text.Bytes()
}

func sameJSON(a, b []byte) bool {
	return reflect.DeepEqual(must(jsonschema.UnmarshalJSON(bytes.NewReader(a))), must(jsonschema.UnmarshalJSON(bytes.NewReader(b))))
}

func TestStoredFilesOpenWhole(t *testing.T) {
	kinds := map[string]bool{}
	for _, file := range storedFiles() {
		instance := must(readInstance(t, file.instance))
		if kinds[instance.Kind()] = true; !sameJSON(written(instance), file.instance) {
			t.Errorf("%s is read as %s", file.name, written(instance))
		}
		for _, text := range file.solutions {
			solution := must(readSolution(t, text, instance))
			if again := must(json.Marshal(solution)); !sameJSON(again, text) {
				t.Errorf("a solution of %s is read as %s", file.name, again)
			}
			if verdict := must(ordo.Verify(instance, solution)); !verdict.Valid {
				t.Errorf("%s: %v", file.name, verdict.Violations)
			}
		}
	}
	if len(kinds) != len(samples) {
		t.Errorf("there are files of the kinds %v only", kinds)
	}
}

func schemaOf(name string) func(text []byte) error {
	schema := jsonschema.NewCompiler().MustCompile("schema/" + name + ".json")
	return func(text []byte) error { return schema.Validate(must(jsonschema.UnmarshalJSON(bytes.NewReader(text)))) }
}

func TestSchemasAcceptRealOutput(t *testing.T) {
	checkInstance, checkSolution := schemaOf("instance"), schemaOf("solution")
	accept := func(name string, err error) {
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	for _, entry := range instances.Builtins() {
		accept(entry.Name, checkInstance(written(builtin(t, entry.Name))))
	}
	for _, file := range storedFiles() {
		accept(file.name, checkInstance(file.instance))
		solutions := file.solutions
		for _, solution := range must(ordo.Compare(t.Context(), must(readInstance(t, file.instance)), ordo.Options{Iterations: 5000})) {
			solutions = append(solutions, must(json.Marshal(solution)))
		}
		for _, text := range solutions {
			accept(file.name, checkSolution(text))
		}
	}
}

func TestSchemasRejectWhatOrdoRejects(t *testing.T) {
	checkInstance, checkSolution := schemaOf("instance"), schemaOf("solution")
	for _, text := range []string{
		`{"tasks": []}`, `{"kind": "dag", "version": 2, "tasks": []}`, `{"kind": "dag", "tasks": [{"id": "a", "size": -1}]}`,
		`{"kind": "dag", "tasks": [{"id": "a", "need": []}]}`, `{"kind": "jobs", "jobs": [], "files": [{"id": "f"}]}`,
		`{"kind": "files", "files": [], "slots": 0}`, `{"kind": "warehouse", "tables": []}`,
	} {
		if _, err := readInstance(t, []byte(text)); err == nil || checkInstance([]byte(text)) == nil {
			t.Errorf("%s is accepted", text)
		}
	}
	for _, text := range []string{`{"order": [1]}`, `{"order": [], "valeu": 1}`, `{"runs": [{"task": "a", "worker": 0.5, "start": 0}]}`} {
		if _, err := readSolution(t, []byte(text), builtin(t, "running")); err == nil || checkSolution([]byte(text)) == nil {
			t.Errorf("%s is accepted", text)
		}
	}
}
