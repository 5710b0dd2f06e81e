package execute_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/execute"
)

// Each task ends once the wait that it causes has been shown.
func TestProgressSaysWhatIsAwaited(t *testing.T) {
	folder := t.TempDir()
	source := filepath.Join(folder, "tasks.csv")
	if err := os.WriteFile(source, []byte("id,pool,release,retries,timeout\np1,one,,,20s\np2,one,,,20s\nlate,,1s,,\nflaky,,,6,\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	o := execute.Options{State: folder, Command: "cd '" + folder + "'; case {} in p*) until test -e pool; do sleep 0.02; done;; flaky) test -e retry;; esac"}
	o.Plan.Workers = 4
	seen := map[string]bool{}
	o.Progress = func(p execute.Progress) {
		for _, w := range p.Waiting {
			for word, start := range map[string]string{"pool": "the pool one", "release": "its release, in 1 s", "retry": "retry "} {
				if strings.HasPrefix(w.For, start) {
					seen[word] = os.WriteFile(filepath.Join(folder, word), nil, 0o600) == nil
				}
			}
		}
	}
	o.Input.Pools = []dag.Pool{{ID: "one", Slots: 1}}
	if summary, err := execute.Apply(t.Context(), source, o); err != nil || summary.Count(execute.Done) != 4 || len(seen) != 3 {
		t.Errorf("it showed %v, and gave %+v, %v", seen, summary, err)
	}
}
