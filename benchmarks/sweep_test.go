package main

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/internal/cli"
)

// grid has 3 instances, 2 algorithms for each, and 2 seeds.
const grid = "sweep --iterations 2000 --seeds 2 -a greedy,anneal builtin:pigmix:jobs=8 builtin:pigmix:jobs=12 builtin:running "

func exits(t *testing.T, want cli.Code, arguments string) {
	t.Helper()
	if got := run(t.Context(), strings.Fields(arguments)); got != want {
		t.Fatalf("%s: exit code %d, want %d", arguments, got, want)
	}
}

func write(t *testing.T, path string, content []byte) {
	t.Helper()
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
}

func untimed(t *testing.T, path string) []record {
	t.Helper()
	records, _, err := readRecords(path)
	if err != nil {
		t.Fatal(err)
	}
	for i := range records {
		records[i].Seconds = 0
	}
	return records
}

func TestSweepResumesWhereverItWasCut(t *testing.T) {
	t.Chdir(t.TempDir())
	exits(t, cli.Success, grid+"-o whole.jsonl")
	whole := must(os.ReadFile("whole.jsonl"))
	lineEnd := bytes.IndexByte(whole, '\n')
	for _, cut := range []int{0, 3, lineEnd, lineEnd + 1, lineEnd + 40, len(whole)} {
		write(t, "cut.jsonl", whole[:cut])
		exits(t, cli.Success, grid+"-o cut.jsonl")
		if got := untimed(t, "cut.jsonl"); len(got) != 12 || !reflect.DeepEqual(got, untimed(t, "whole.jsonl")) {
			t.Errorf("cut at %d: got %v", cut, got)
		}
		if kept := whole[:bytes.LastIndexByte(whole[:cut], '\n')+1]; !bytes.HasPrefix(must(os.ReadFile("cut.jsonl")), kept) {
			t.Errorf("cut at %d: a finished run was repeated", cut)
		}
	}
}

func TestShardsMergeIntoTheWhole(t *testing.T) {
	t.Chdir(t.TempDir())
	exits(t, cli.Success, grid+"-o whole.jsonl")
	for _, i := range []string{"1", "2", "3"} {
		if exits(t, cli.Success, grid+"--shard "+i+"/3 -o "+i); len(untimed(t, i)) != 4 {
			t.Errorf("shard %s has %d runs", i, len(untimed(t, i)))
		}
	}
	exits(t, cli.Success, "merge -o merged --plots plots 3 1 2 1")
	if got := untimed(t, "merged"); !reflect.DeepEqual(got, distinct(untimed(t, "whole.jsonl"))) {
		t.Errorf("got %v", got)
	}
	if plot := must(os.ReadFile("plots/plot-1.svg")); !bytes.Contains(plot, []byte("pigmix: points by jobs")) {
		t.Errorf("the first plot is %s", plot)
	}
}

func TestSweepOverAFolderNoticesEdits(t *testing.T) {
	folder, runs := t.TempDir(), filepath.Join(t.TempDir(), "runs")
	write(t, filepath.Join(folder, "notes.json"), []byte(`{"about": "no instance"}`))
	for i, size := range []string{"5", "7"} {
		write(t, filepath.Join(folder, "graph.csv"), []byte("id,size,needs\na,"+size+",\nb,1,a\n"))
		exits(t, cli.Success, "sweep -a greedy -o "+runs+" "+folder)
		if got := untimed(t, runs); len(got) != i+1 || number(*got[i].Value) != size {
			t.Errorf("got %v", got)
		}
	}
}

func TestSweepRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	const instance = `{"kind": "dag", "tasks": []}`
	write(t, "graph.json", []byte(instance))
	for _, arguments := range []string{"-o graph.json", "-o r -a gredy", "-o r --shard 0/2", "-o r --shard 1/2x", "-o r -a greedy --alpha 1", "-o r missing.json"} {
		exits(t, cli.BadInput, "sweep "+arguments+" builtin:running")
	}
	if string(must(os.ReadFile("graph.json"))) != instance {
		t.Error("a file that holds no runs was changed")
	}
}

func TestSummary(t *testing.T) {
	of := func(algorithm string, value float64, bound *float64) record {
		return record{runKey: runKey{Instance: "a|b", Algorithm: algorithm}, Objective: "tmb", Value: &value, Bound: bound, Seconds: value}
	}
	got := summarize([]record{of("slow", 10, nil), of("slow", 20, nil), of("slow", 30, nil), of("exact", 10, new(9.0))}).String()
	if want := "| a\\|b | exact | tmb | 1 | 10 | - | 10.0% | 0 | 10.0 s |\n| a\\|b | slow | tmb | 3 | 20 | 10 | 55.0% | 0 | 20.0 s |\n"; !strings.HasSuffix(got, want) {
		t.Errorf("got\n%s", got)
	}
}

func TestPeersSolveASmallInstance(t *testing.T) {
	for _, p := range peers {
		t.Run(p.name, func(t *testing.T) {
			if !p.installed() {
				t.Skip("it is not installed")
			}
			runs := filepath.Join(t.TempDir(), "runs")
			instance := "builtin:running"
			if p.name == "chuffed" {
				instance = filepath.Join(t.TempDir(), "project.rcp")
				ensure(os.WriteFile(instance, []byte("5 4\n1 1 1 1\n0 0 0 0 0 3 2 3 4\n2 1 0 0 0 1 5\n4 1 0 0 0 1 5\n3 0 1 0 0 1 5\n0 0 0 0 0 0\n"), 0o600))
			}
			exits(t, cli.Success, "sweep "+instance+" -o "+runs+" -a "+p.name)
			if r := untimed(t, runs)[0]; *r.Value < 6 || r.Status == ordo.Optimal && *r.Value != 6 {
				t.Errorf("got %v (%s); the optimum is 6", *r.Value, r.Status)
			}
		})
	}
}
