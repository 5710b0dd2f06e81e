// These tests keep the manual true: they run its examples and follow its links.
package docs

import (
	"errors"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ordo/ordo/internal/testkit/pgtest"
	"github.com/ordo/ordo/internal/testkit/scripts"
)

var installed = flag.String("installed", "", "run the examples with the solve and verify in this folder")

var (
	fenced = regexp.MustCompile("(?ms)^```(\\w+)\n(.*?)^```$")
	link   = regexp.MustCompile(`\]\(([^)#]*)(?:#([^)]*))?\)`)
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	check(t, err)
	return string(content)
}

func pages() []string {
	found, _ := filepath.Glob("*.md")
	return append(found, "../README.md")
}

// desk is a reader's folder and shell.
type desk struct {
	*testing.T
	folder      string
	environment []string
}

// newDesk holds what the examples take for granted: a dbt project, a stand-in for dbt, and a table.
func newDesk(t *testing.T, path string) *desk {
	d := &desk{T: t, folder: t.TempDir()}
	d.environment = append(os.Environ(), "PATH="+d.folder+string(os.PathListSeparator)+path)
	check(t, errors.Join(
		os.CopyFS(filepath.Join(d.folder, "my_dbt_project"), os.DirFS("../instances/testdata/shop")),
		os.WriteFile(filepath.Join(d.folder, "dbt"), []byte("#!/bin/sh\n"), 0o700),
		os.WriteFile(filepath.Join(d.folder, "tasks.csv"), []byte("from,to\na,b\n"), 0o600),
	))
	return d
}

func (d *desk) run(line, input string) (string, error) {
	shell := exec.CommandContext(d.Context(), "bash", "-c", line)
	shell.Dir, shell.Env, shell.Stdin = d.folder, d.environment, strings.NewReader(input)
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

// follow runs the lines that use Ordo. Those that install or test it are left out.
func (d *desk) follow(script string) {
	for line := range strings.Lines(script) {
		line = strings.NewReplacer("go run ./cmd/", "", "go run ./", "").Replace(line)
		switch program, _, _ := strings.Cut(line, " "); {
		case !slices.Contains([]string{"solve", "apply", "benchmarks"}, program):
		case strings.Contains(line, "postgres://"):
			d.Run("postgres", func(t *testing.T) { (&desk{t, d.folder, d.environment}).withServer(line) })
		default:
			d.succeed(line, "")
		}
	}
}

func (d *desk) withServer(line string) {
	var cluster *pgtest.Cluster
	script := "create table orders (n int); create materialized view daily as table orders"
	if strings.Contains(line, "pg_cron") {
		cluster, script = pgtest.WithCron(d.T), script+"; select cron.schedule('0 * * * *', 'refresh materialized view daily')"
	} else {
		cluster = pgtest.ForTest(d.T)
	}
	_, err := cluster.Run(d.Context(), "postgres", script)
	check(d.T, err)
	url := "'" + cluster.URL("postgres") + "'"
	d.succeed(strings.NewReplacer("postgres://localhost/shop", url, " shop", " "+url).Replace(line), "")
}

func TestExamples(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("the examples need bash")
	}
	path := scripts.Build(t, "cmd/...", "benchmarks")
	if *installed != "" {
		path = *installed + string(os.PathListSeparator) + path
	}
	for _, page := range pages() {
		t.Run(filepath.Base(page), func(t *testing.T) {
			d := newDesk(t, path)
			for _, block := range fenced.FindAllStringSubmatch(read(t, page), -1) {
				switch language, text := block[1], block[2]; {
				case language == "console":
					d.converse(text)
				case language == "sh":
					d.follow(text)
				case strings.Contains(text, `"instance": "running"`):
					d.succeed("verify builtin:running", text)
				case strings.HasPrefix(text, `{"kind"`), strings.HasPrefix(text, "id,size"):
					d.succeed("solve --iterations 10000", text)
				}
			}
		})
	}
}

func TestLinks(t *testing.T) {
	for _, page := range pages() {
		for _, match := range link.FindAllStringSubmatch(read(t, page), -1) {
			target := page
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(page), match[1])
			}
			heading := regexp.MustCompile(`(?im)^#+ ` + strings.ReplaceAll(match[2], "-", `\W+`) + `$`)
			if text := read(t, target); match[2] != "" && !heading.MatchString(text) {
				t.Errorf("%s links to %s, which has no heading %s", page, target, match[2])
			}
		}
	}
}
