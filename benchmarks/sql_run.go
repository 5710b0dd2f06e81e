package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// derivedContents gives a digest of the rows of each table in a list.
const derivedContents = `select format('select %%L, count(*), sum(hashtext(t::text)::bigint) from %%I t', name, name) from unnest('{%s}'::text[]) name \gexec`

// scriptsAgainstPsql gives psql one connection for the whole list, which is its best case.
func scriptsAgainstPsql(l *lab) *table {
	cluster, url := l.server("sql/shop-tables.sql", "max_parallel_workers_per_gather=0")
	folder := l.source("sql/shop")
	psql := []string{"psql", "-Xq", "-v", "ON_ERROR_STOP=1", url}
	var tables []string
	for name := range strings.FieldsSeq(string(must(os.ReadFile(filepath.Join(folder, "runlist.txt"))))) {
		psql, tables = append(psql, "-f", filepath.Join(folder, name)), append(tables, strings.TrimSuffix(name, ".sql"))
	}
	contents := func() string {
		return must(cluster.Run(l.ctx, "postgres", fmt.Sprintf(derivedContents, strings.Join(tables, ","))))
	}
	apply := l.apply(folder, "shop", "--db", url, "--workers", "2")

	l.execute(apply[0], apply[1:]...) // on a database that has none of the tables yet
	parallel := contents()
	l.execute(psql[0], psql[1:]...)
	if serial := contents(); serial != parallel {
		ensure(fmt.Errorf("psql leaves\n%s\nand apply\n%s", serial, parallel))
	}
	times := l.race(3, psql, apply)
	t := newTable(fmt.Sprintf("%d files", len(tables)), "connections", "time", "speed")
	for i, name := range []string{"psql, on the list", "`apply --db`"} {
		t.add(name, fmt.Sprint(i+1), fmt.Sprintf("%.2f s", times[i]), ratio(times[0], times[i]))
	}
	t.conclude("Both leave the same rows in every table.")
	return t
}
