package history_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ordo/ordo/internal/history"
)

func TestTaskInstancesAreRecords(t *testing.T) {
	const head = "task_id,run_id,state,start_date,end_date\n"
	for name, c := range map[string]struct{ content, want string }{
		"a success outlasts failed tries": {
			head + "a,r,failed,2026-03-01 01:00:00+00,2026-03-01 01:00:02+00\na,r,success,2026-03-01 03:00:10+02,2026-03-01 01:05:10\na,r,failed,2026-03-01T02:00:00Z,2026-03-01T02:00:01Z\n",
			"a done 10+300 on 0;",
		},
		"runs go by their time, and workers are used again": {
			head + "a,late,success,2026-03-02 00:00:00,2026-03-02 00:00:07\na,r,success,2026-03-01 00:00:00,2026-03-01 00:00:02.5\n" +
				"b,r,success,2026-03-01 00:00:01,2026-03-01 00:00:09\nc,r,success,2026-03-01 00:00:03,2026-03-01 00:00:04\n",
			"a done 0+2.5 on 0;b done 1+8 on 1;c done 3+1 on 0;a done 0+7 on 0;",
		},
		"what has not ended has no time": {"task_id;state;duration\na;running;4\nb;;NULL\nc;success;0:01:30\n", "a skipped 0+0 on 0;b skipped 0+0 on 0;c done 0+90 on 0;"},
		"the command line's list": {
			`[{"dag_id": "d", "task_id": "a", "state": "success", "map_index": "2", "start_date": "2026-03-01T00:00:00+00:00", "end_date": "2026-03-01T00:00:08+00:00"}]`,
			"a[2] done 0+8 on 0;",
		},
		"the DAG most like the graph": {"dag_id,task_id,duration\nx,a,1\ny,a,2\ny,b,3\n", "a done 0+2 on 0;b done 0+3 on 1;"},
		"exact dates outweigh a duration, and rounded ones do not": {
			"task_id,duration,start_date,end_date\na,20,2026-03-01 00:00:40.5,2026-03-01 00:01:20.75\nb,7.5,2026-03-01 00:02:00,2026-03-01 00:02:00\n",
			"a done 0+40.25 on 0;b done 79.5+7.5 on 0;",
		},
		"a page is missing":   {`{"task_instances": [{"task_id": "a", "state": "success"}], "total_entries": 9}`, "holds 1 of 9"},
		"a bad duration":      {"task_id,duration\na,1\nb,long\n", `:3: the duration is "long"`},
		"a negative duration": {"task_id,duration\na,-1\n", `:2: "a" took -1 seconds`},
		"a bad date":          {head + "a,r,success,1/3/26,\n", `:2: "1/3/26" is not a time`},
		"a bad index":         {"task_id,map_index,duration\na,x,1\n", `:2: the map_index is "x"`},
	} {
		path := filepath.Join(t.TempDir(), "instances")
		if err := os.WriteFile(path, []byte(c.content), 0o600); err != nil {
			t.Fatal(err)
		}
		records, notes, err := history.LoadFor(path, []string{"a", "b", "c"})
		var got strings.Builder
		for _, r := range records {
			fmt.Fprintf(&got, "%s %s %v+%v on %d;", r.Task, r.Status, r.Start, r.Seconds, r.Worker)
		}
		if got.String() != c.want && !strings.Contains(fmt.Sprint(notes, err), c.want) {
			t.Errorf("%s: got %s, %v, %v", name, &got, notes, err)
		}
	}
}
