// Package scripts runs the commands' test scripts.
package scripts

import (
	"errors"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/ordo/ordo/internal/command"
	"github.com/ordo/ordo/internal/command/apply"
	"github.com/ordo/ordo/internal/command/solve"
	"github.com/ordo/ordo/internal/command/verify"
	"github.com/ordo/ordo/internal/testkit/fixture"
)

// Main runs a package's tests with the commands on the PATH. The test binary stands in for each, which saves linking them.
func Main(m *testing.M) {
	testscript.Main(m, map[string]func(){"ordo": command.Ordo.Main, "solve": solve.Tool.Main, "verify": verify.Tool.Main, "apply": apply.Tool.Main})
}

// Build compiles the module's programs that match, and returns a PATH that leads to them.
func Build(t *testing.T, patterns ...string) string {
	t.Helper()
	folder := t.TempDir()
	arguments := []string{"build", "-o", folder}
	for _, pattern := range patterns {
		arguments = append(arguments, "github.com/ordo/ordo/"+pattern)
	}
	if output, err := exec.CommandContext(t.Context(), "go", arguments...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return folder + string(os.PathListSeparator) + os.Getenv("PATH")
}

// Run runs the scripts in testdata, under [Main]. Besides testscript's own commands they can
// use "exits CODE program arguments...", and the condition [data].
func Run(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv(fixture.Variable, os.Getenv(fixture.Variable))
			return nil
		},
		Cmds:      map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
		Condition: func(name string) (bool, error) { return name == "data" && os.Getenv(fixture.Variable) != "", nil },
	})
}

func exits(script *testscript.TestScript, _ bool, arguments []string) {
	code, err := 0, script.Exec(arguments[1], arguments[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code, err = exit.ExitCode(), nil
	}
	if script.Check(err); strconv.Itoa(code) != arguments[0] {
		script.Fatalf("exit code %d, want %s", code, arguments[0])
	}
}
