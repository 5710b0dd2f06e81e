package postgres_test

import (
	"errors"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances/postgres"
	"github.com/ordo/ordo/internal/fixture"
	"github.com/ordo/ordo/internal/pgtest"
	"github.com/ordo/ordo/report"
)

func TestAgainstAServer(t *testing.T) {
	cluster, err := pgtest.Start(t.Context())
	if errors.Is(err, pgtest.ErrNotInstalled) {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	defer cluster.Close()
	for name, test := range map[string]func(database){"traps": traps, "names": hostileNames, "layers": layers, "errors": stopsAtAnError} {
		t.Run(name, func(t *testing.T) {
			database{t, cluster, "postgres"}.run("create database " + name)
			test(database{t, cluster, name})
		})
	}
	t.Run("passwords", func(t *testing.T) { noPasswordLeaks(t, cluster) })
}

type database struct {
	*testing.T
	cluster *pgtest.Cluster
	name    string
}

func (d database) check(err error) {
	d.Helper()
	if err != nil {
		d.Fatal(err)
	}
}

func (d database) run(script string) string {
	d.Helper()
	rows, err := d.cluster.Run(d.Context(), d.name, script)
	d.check(err)
	return rows
}

func (d database) expect(query, want string) {
	d.Helper()
	if got := d.run(query); got != want {
		d.Errorf("%s gives %q, want %q", query, got, want)
	}
}

func (d database) read() (*dag.Graph, []string) {
	g, notes, err := postgres.Read(d.Context(), d.cluster.URL(d.name))
	d.check(err)
	return g, notes
}

func (d database) write(g *dag.Graph, formatName string, script report.Script) string {
	solution, err := ordo.Solve(d.Context(), g, ordo.Options{Iterations: 100_000})
	d.check(err)
	format, err := report.Named(formatName)
	d.check(err)
	var text strings.Builder
	d.check(format.Write(&text, report.Report{Instance: g, Solutions: []*ordo.Solution{solution}, Script: script}))
	return text.String()
}

func (d database) task(g *dag.Graph, name string) dag.Task {
	v, err := g.Find(name)
	d.check(err)
	return g.Spec().Tasks[v]
}

func traps(d database) {
	schema, err := os.ReadFile(fixture.Path(d, "postgres/traps.sql"))
	d.check(err)
	d.run(string(schema) + "insert into base values (2); insert into p values (3);")
	g, notes := d.read()
	for view, want := range map[string]string{"via_view": "public.a", "via_atomic": "public.a", "via_str": "", "via_part": "public.p", "twocol": `"Odd.S"."My ""V"", x"`} {
		if got := strings.Join(d.task(g, view).Needs, " "); got != want {
			d.Errorf("%s needs %q, want %q", view, got, want)
		}
	}
	if len(notes) != 1 || !strings.Contains(notes[0], "public.via_str calls the function public.f_str()") {
		d.Errorf("notes: %q", notes)
	}
	if p := d.task(g, "p"); *p.Size == 0 || *p.Duration != 0 {
		d.Errorf("the partitioned table has size %v and duration %v", *p.Size, *p.Duration)
	}
	g, err = g.Amend([]dag.Task{{ID: "via_str", Needs: []string{"a"}}})
	d.check(err)
	script := d.write(g, "sql", report.Script{Concurrently: true})
	if strings.Count(script, "CONCURRENTLY") != 1 || !strings.Contains(script, `CONCURRENTLY "public"."ok"`) {
		d.Errorf("only ok can be refreshed concurrently:\n%s", script)
	}
	d.run(script)
	for _, view := range []string{"a", "via_view", "via_str", "via_atomic", `"Odd.S"."My ""V"", x"`, "twocol", "empty", "partial", "expr", "ok"} {
		d.expect("select sum(i) from "+view+" as renamed(i)", "3")
	}
	d.expect("select i from via_part", "3")
}

func hostileNames(d database) {
	previous := "seed"
	d.run("create table seed(i int); create table canary()")
	for _, name := range []string{"a.b", `x"; drop table canary; --`, "two\nlines \\! echo", "it's $(HOME) `x` :var", `back\slash`, "Größe"} {
		quoted := `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
		d.run("create materialized view " + quoted + " as select i from " + previous)
		previous = quoted
	}
	g, _ := d.read()
	_, missing := d.cluster.Run(d.Context(), d.name, "create extension pgfincore")
	if missing != nil {
		d.Log("pgfincore is not installed, so eviction is not tested")
	}
	d.run("insert into seed values (1);\n" + d.write(g, "sql", report.Script{Evict: missing == nil}))
	d.expect("select sum(i) from "+previous, "1")

	d.run("insert into seed values (2)")
	run := exec.CommandContext(d.Context(), "make", "-j4", "-f", "-")
	run.Stdin = strings.NewReader(d.write(g, "make", report.Script{}))
	if output, err := run.CombinedOutput(); err != nil {
		d.Fatalf("%v\n%s", err, output)
	}
	d.expect("select sum(i) from "+previous, "3")
	d.expect("select count(*) from canary", "0")
}

func layers(d database) {
	d.run(`create table events(day int) partition by range (day);
		create table early partition of events for values from (0) to (10) partition by range (day);
		create table first partition of early for values from (0) to (5);
		create table late partition of events for values from (10) to (20);
		insert into events values (1), (11);
		create materialized view daily as select day from events;
		create function total(int, int) returns bigint language sql begin atomic select sum(day) from daily; end;
		create operator ## (leftarg = int, rightarg = int, function = total);
		create function hidden() returns int language plpgsql as 'begin return 1; end';
		create view inner_view as select 1 ## 2 as n, hidden();
		create materialized view outer_view as select * from inner_view;
		create table unread()`)
	g, notes := d.read()
	events := d.task(g, "events")
	if g.Len() != 3 || *events.Size != 2*8192 || !slices.Equal(events.Action.Storage, []string{"public.first", "public.late"}) {
		d.Errorf("%d tasks; events has size %v in %v", g.Len(), *events.Size, events.Action.Storage)
	}
	if needs := d.task(g, "outer_view").Needs; !slices.Equal(needs, []string{"public.daily"}) || len(notes) != 1 || !strings.Contains(notes[0], "public.hidden()") {
		d.Errorf("outer_view needs %v, with the notes %q", needs, notes)
	}
}

func stopsAtAnError(d database) {
	d.run(`create table t as select 1 i; create materialized view broken as select 1 / i n from t;
		create materialized view after as select i, n from t, broken; update t set i = 0`)
	g, _ := d.read()
	if _, err := d.cluster.Psql(d.Context(), d.name, d.write(g, "sql", report.Script{})); err == nil {
		d.Error("the script succeeded")
	}
	d.expect("select i from after", "1")
}

func noPasswordLeaks(t *testing.T, cluster *pgtest.Cluster) {
	with := func(database, password string) string {
		return strings.Replace(cluster.URL(database), "postgres@", "postgres:"+password+"@", 1)
	}
	for _, url := range []string{
		with("postgres", "s3cret"), with("missing", "s3cret"), cluster.URL("postgres") + "&password=s3cret",
		with("postgres", "s3cret") + "&connect_timeout=soon", with("postgres", "%zzs3cret"),
	} {
		g, _, err := postgres.Read(t.Context(), url)
		if err == nil {
			err = errors.New(g.Origin().Location)
		}
		if strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%s gives %v", url, err)
		}
	}
}
