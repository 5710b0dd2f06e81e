package report_test

import (
	"strings"
	"testing"

	"github.com/ordo/ordo/dag"
)

// standInForDbt has the few parts that the launcher leans on, and prints nodes as it takes them. "new" is needed by "z".
const standInForDbt = `
import queue, threading, types
class Graph(dict):
    predecessors = dict.__getitem__
class Queue:
    def __init__(self):
        self.graph, self.inner = Graph(a=[], b=[], new=[], z=["new"]), queue.PriorityQueue()
        self.queued, self.in_progress, self.some_task_done = set(), set(), threading.Condition()
        for node in "a", "b", "new":
            self.add(node)
    def add(self, node):
        self.queued.add(node)
        self.inner.put((0, node))
    def get(self):
        node = self.inner.get()[1]
        self.queued.remove(node)
        if node == "new":
            self.add("z")
        return node
class GraphRunnableTask:
    job_queue, config, args = Queue(), types.SimpleNamespace(threads=1), types.SimpleNamespace(which="compile")
    def run_queue(self, pool):
        print(*[self.job_queue.get() for _ in range(4)])
`

func TestTheLauncherSteersOrStepsAside(t *testing.T) {
	launcher := inOrder(t, "dbt", dag.Task{ID: "z"}, dag.Task{ID: "b"}, dag.Task{ID: "a"})
	const cli = "from dbt.task.runnable import *\ndef cli(prog_name): GraphRunnableTask().run_queue(None)"
	for runnable, want := range map[string]string{
		standInForDbt: "new z b a",
		strings.ReplaceAll(standInForDbt, "some_task_done", "renamed"): "runs in its own order, without pools: 'Queue' object has no attribute 'some_task_done'\na b new z",
	} {
		if got := runPython(t, map[string]string{"main.py": launcher, "json.py": "raise SystemExit", "site/dbt/cli/main.py": cli, "site/dbt/task/runnable.py": runnable}); !strings.HasSuffix(got, want) {
			t.Errorf("got %s", got)
		}
	}
	if got := runPython(t, map[string]string{"main.py": launcher, "dbt": "#!/bin/sh\necho plain $1"}); !strings.HasSuffix(got, "without pools\nplain build") {
		t.Errorf("got %s", got)
	}
}
