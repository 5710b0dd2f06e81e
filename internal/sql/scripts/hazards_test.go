package scripts

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/ordo/ordo/search"
)

// A table's content is modelled as the history of all that went into it.
func TestAnyOrderThatKeepsTheNeedsEndsAsTheListDoes(t *testing.T) {
	type action struct{ target, source int }
	for seed := range uint64(150) {
		random, files, actions := search.NewRand(seed), map[string]string{}, map[string][]action{}
		spelled := func(table int) string {
			return fmt.Sprintf([]string{"t%d", "s.t%d", `"t%d"`, "S.T%d"}[random.IntN(4)], table)
		}
		var list []string
		for i := range 3 + random.IntN(8) {
			name := fmt.Sprint(i, ".sql")
			for range 1 + random.IntN(2) {
				a := action{random.IntN(6), random.IntN(6)}
				actions[name] = append(actions[name], a)
				files[name] += fmt.Sprintf([]string{
					"insert into %s select * from %s;", "update %s set n = (select 1 from %s);", "drop table %[1]s; create table %[1]s as table %[2]s;",
					"delete from %s using %s;", "do $$ begin execute 'insert into ' || x; end $$; -- %s %s\n",
				}[random.IntN(4+i%2)], spelled(a.target), spelled(a.source))
			}
			list = append(list, name)
		}
		files["order.txt"] = strings.Join(list, "\n")
		w, err := linked(folderOf(t, files))
		if err != nil {
			t.Fatal(err)
		}
		run := func(order []*Task) map[int]string {
			tables := map[int]string{}
			for _, task := range order {
				for _, a := range actions[task.ID] {
					tables[a.target] = fmt.Sprint("(", tables[a.target], task.ID, tables[a.source], ")")
				}
			}
			return tables
		}
		for range 20 {
			var order []*Task
			for len(order) < len(w.Tasks) {
				task := w.Tasks[random.IntN(len(w.Tasks))]
				if !slices.Contains(order, task) && !slices.ContainsFunc(task.Needs, func(need *Task) bool { return !slices.Contains(order, need) }) {
					order = append(order, task)
				}
			}
			if !maps.Equal(run(order), run(w.Tasks)) {
				t.Fatalf("seed %d: another order ends otherwise, with %v", seed, files)
			}
		}
	}
}
