//go:build unix

package main

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/ordo/ordo/internal/testkit/pgtest"
	"github.com/ordo/ordo/search"
)

const views = 14

// faultyNight refreshes views that each hold the day, and the oldest day that any of their inputs held.
type faultyNight struct {
	pgtest.Database
	random *rand.Rand
	state  string
}

func (n faultyNight) create() {
	script := "create table source as select 0 as today, -1 as broken;"
	for v := range views {
		oldest := "today"
		for u := range v {
			if n.random.IntN(4) == 0 {
				oldest += fmt.Sprintf(", (select oldest from v%d)", u)
			}
		}
		script += fmt.Sprintf("create materialized view v%d as select today, least(%s) oldest, 1 / (broken - %[1]d) x, pg_sleep(0.005)::text from source;", v, oldest)
	}
	n.SQL(script)
}

func (n faultyNight) count(condition string) string {
	var all []string
	for v := range views {
		all = append(all, fmt.Sprint("table v", v))
	}
	return "select count(*) from (" + strings.Join(all, " union all ") + ") x where " + condition
}

// run returns apply's exit code. The fault strikes after some tasks have ended.
func (n faultyNight) run(setUp string, fault func(*os.Process), flags ...string) int {
	apply := exec.CommandContext(n.Context(), "sh", append([]string{"-c", setUp + `exec apply "$@"`, "sh", n.URL(), "--workers", "3", "--state", n.state}, flags...)...)
	apply.Stderr = n.Output()
	output, err := apply.StdoutPipe()
	n.Check(err)
	n.Check(apply.Start())
	for lines, before := bufio.NewScanner(output), n.random.IntN(views/2); lines.Scan(); before-- {
		if before == 0 && fault != nil {
			fault(apply.Process)
		}
	}
	_ = apply.Wait() // the code says it
	return apply.ProcessState.ExitCode()
}

func (n faultyNight) suffer(fault int, flags ...string) {
	switch fault {
	case 0:
		n.SQL(fmt.Sprint("update source set broken = ", n.random.IntN(views)))
		n.run("", nil, flags...)
		n.SQL("update source set broken = -1")
	case 1:
		n.run("", func(*os.Process) {
			n.SQL("select pg_terminate_backend(pid) from pg_stat_activity where application_name = 'ordo' and datname = current_database()")
		}, flags...)
	case 2:
		n.run("", func(p *os.Process) { _ = p.Kill() }, flags...)
	case 3:
		n.run("", func(p *os.Process) { _ = p.Signal(os.Interrupt) }, flags...)
	case 4: // the disk is full from the start, or after a few more records
		blocks := 0
		if info, err := os.Stat(filepath.Join(n.state, "history.jsonl")); err == nil && n.random.IntN(3) > 0 {
			blocks = int(info.Size()/512) + 1
		}
		n.run(fmt.Sprintf("ulimit -f %d; ", blocks), nil, flags...)
	default:
		n.run("", func(p *os.Process) {
			_ = p.Signal(syscall.SIGSTOP)
			n.run("", nil, "--resume")
			_ = p.Signal(syscall.SIGCONT)
		}, flags...)
	}
	n.Expect(n.count("oldest < today"), "0")
}

func TestResumeMendsEveryFault(t *testing.T) {
	const faults = 6
	cluster := pgtest.ForTest(t)
	for seed := range uint64(3) {
		n := faultyNight{cluster.NewDatabase(t, ""), search.NewRand(seed), t.TempDir()}
		n.create()
		for day := 1; day <= faults; day++ {
			n.SQL(fmt.Sprint("update source set today = ", day))
			n.suffer(day - 1)
			n.suffer(n.random.IntN(faults), "--resume")
			if code := n.run("", nil, "--resume"); code != 0 {
				t.Errorf("exit code %d", code)
			}
			if n.Expect(n.count(fmt.Sprint("oldest = ", day)), strconv.Itoa(views)); t.Failed() {
				t.Fatalf("seed %d, day %d", seed, day)
			}
		}
	}
}

func TestChildrenEndWithTheRun(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, os.Kill} {
		folder := t.TempDir()
		if err := syscall.Mkfifo(filepath.Join(folder, "pipe"), 0o600); err != nil {
			t.Fatal(err)
		}
		apply := exec.CommandContext(t.Context(), "apply", "-", "--command", "sleep 0.2; sleep 100 >pipe & wait; : {}")
		apply.Dir, apply.Stdin = folder, strings.NewReader("id\na\n")
		if err := apply.Start(); err != nil {
			t.Fatal(err)
		}
		pipe, err := os.Open(filepath.Join(folder, "pipe")) // returns once the grandchild runs
		if err != nil {
			t.Fatal(err)
		}
		_ = apply.Process.Signal(signal)
		_ = pipe.SetReadDeadline(time.Now().Add(time.Minute))
		if _, err := pipe.Read(make([]byte, 1)); os.IsTimeout(err) || apply.Wait() == nil {
			t.Errorf("after %v: %v", signal, err)
		}
		_ = pipe.Close()
	}
}
