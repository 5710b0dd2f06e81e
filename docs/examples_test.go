package docs

import (
	"errors"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/ordo/ordo/internal/testkit/pgtest"
	"github.com/ordo/ordo/internal/testkit/scripts"
)

var installed = flag.String("installed", "", "run the examples with the ordo in this folder")

// fenced matches a block's language, the file name that may follow that, and its text.
var fenced = regexp.MustCompile("(?ms)^```(\\w+) ?(\\S*)\n(.*?)^```$")

func TestMain(m *testing.M) { scripts.Main(m) }

// desk is a reader's folder and shell.
type desk struct {
	*testing.T
	folder, path string
}

// newDesk holds what the examples take for granted: a dbt project, a stand-in for dbt, and a table.
func newDesk(t *testing.T, page string) *desk {
	d := &desk{T: t, folder: t.TempDir(), path: os.Getenv("PATH")}
	if strings.Contains(page, "\ngo run ./benchmarks") {
		d.path = scripts.Build(t, "benchmarks")
	}
	if *installed != "" {
		d.path = *installed + string(os.PathListSeparator) + d.path
	}
	check(t, errors.Join(
		os.CopyFS(filepath.Join(d.folder, "my_dbt_project"), os.DirFS("../instances/testdata/shop")),
		os.WriteFile(filepath.Join(d.folder, "dbt"), []byte("#!/bin/sh\n"), 0o700),
		os.WriteFile(filepath.Join(d.folder, "tasks.csv"), []byte("from,to\na,b\n"), 0o600),
	))
	return d
}

func (d *desk) run(line, input string) (string, error) {
	shell := exec.CommandContext(d.Context(), "bash", "-c", line)
	shell.Dir, shell.Stdin = d.folder, strings.NewReader(input)
	shell.Env = append(os.Environ(), "PATH="+d.folder+string(os.PathListSeparator)+d.path)
	output, err := shell.CombinedOutput()
	return string(output), err
}

func (d *desk) succeed(line, input string) {
	if output, err := d.run(line, input); err != nil {
		d.Errorf("%s: %v\n%s%s", line, err, input, output)
	}
}

var runningTime = regexp.MustCompile(`\d+\.\d+ s\b`)

// converse compares what each command prints with what the page shows, but for times.
func (d *desk) converse(transcript string) {
	for _, exchange := range strings.Split("\n"+transcript, "\n$ ")[1:] {
		line, want, _ := strings.Cut(exchange, "\n")
		got, _ := d.run(line, "")
		if runningTime.ReplaceAllString(strings.TrimSpace(got), "") != runningTime.ReplaceAllString(strings.TrimSpace(want), "") {
			d.Errorf("%s printed\n%s\nbut the page shows\n%s", line, got, want)
		}
	}
}

// usesOfOrdo returns a script's lines that use Ordo, with a short time limit unless they give their own.
func usesOfOrdo(script string) (lines []string) {
	built := strings.NewReplacer("go run ./cmd/ordo", "ordo", "go run ./cmd/", "ordo ", "go run ./", "")
	for line := range strings.Lines(script) {
		if line = built.Replace(line); strings.HasPrefix(line, "ordo ") || strings.HasPrefix(line, "benchmarks ") {
			lines = append(lines, strings.Replace(line, "ordo solve ", "ordo solve -t 100ms ", 1))
		}
	}
	return lines
}

// onServer runs lines in turn, with a scratch database in place of shop.
func (d *desk) onServer(cluster *pgtest.Cluster, setup string, lines []string) {
	shop := pgtest.Database{T: d.T, Cluster: cluster, Name: "postgres"}
	shop.SQL(setup)
	url := "'" + shop.URL() + "'"
	for _, line := range lines {
		d.succeed(strings.NewReplacer("postgres://localhost/shop", url, " shop\n", " "+url).Replace(line), "")
	}
}

// follow runs a page's examples. Those that need a server come last, in tests that skip without one.
func (d *desk) follow(page string) {
	var withDatabase, withCron []string
	for _, block := range fenced.FindAllStringSubmatch(page, -1) {
		switch language, name, text := block[1], block[2], block[3]; {
		case name != "":
			check(d.T, os.WriteFile(filepath.Join(d.folder, name), []byte(text), 0o600))
		case language == "console":
			d.converse(text)
		case language == "sh":
			for _, line := range usesOfOrdo(text) {
				switch {
				case strings.Contains(line, "pg_cron"):
					withCron = append(withCron, line)
				case strings.Contains(line, "postgres://"), strings.Contains(line, "shop-state"):
					withDatabase = append(withDatabase, line)
				default:
					d.succeed(line, "")
				}
			}
		case strings.Contains(text, `"instance": "running"`):
			d.succeed("ordo verify builtin:running", text)
		case strings.HasPrefix(text, `{"kind"`), strings.HasPrefix(text, "id,size"), strings.HasPrefix(text, "id,schedule"):
			d.succeed("ordo solve --iterations 10000", text)
		}
	}
	if withDatabase != nil {
		d.Run("postgres", func(t *testing.T) {
			(&desk{t, d.folder, d.path}).onServer(pgtest.ForTest(t), tables+views, withDatabase)
		})
	}
	if withCron != nil {
		d.Run("pg_cron", func(t *testing.T) {
			(&desk{t, d.folder, d.path}).onServer(pgtest.WithCron(t), tables+views+jobs, withCron)
		})
	}
}

const (
	tables = "create table orders (day date, total int); create table stores (day date);"
	views  = "create materialized view recent as table orders;"
	jobs   = "select cron.schedule('0 * * * *', 'refresh materialized view recent')"
)

func TestExamples(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("the examples need bash")
	}
	for _, name := range pages() {
		t.Run(strings.ReplaceAll(filepath.ToSlash(name), "/", "_"), func(t *testing.T) {
			t.Parallel()
			page := read(t, name)
			newDesk(t, page).follow(page)
		})
	}
}
