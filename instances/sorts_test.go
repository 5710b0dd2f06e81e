package instances_test

import (
	"strings"
	"testing"

	"github.com/ordo/ordo/instances"
)

func refusal(t *testing.T, text string) string {
	t.Helper()
	if _, err := instances.Load(t.Context(), instances.Stdin, fromText(text)); err != nil {
		return err.Error()
	}
	return "it was read"
}

func TestAFileOfAnotherSortIsNamed(t *testing.T) {
	const xml = `<?xml version="1.0"?>` + "\n<!-- saved -->\n"
	for text, want := range map[string]string{
		xml + `<graphml xmlns="x">`: "GraphML", xml + `<gexf>`: "GEXF", `<mxfile>`: "draw.io", xml + `<adag>`: "DAX",
		xml + `<project name="" view-date="2024-01-01">`:               "GanttProject",
		xml + `<Project xmlns="http://schemas.microsoft.com/project">`: "MS Project",
		xml + `<bpmn:definitions xmlns:bpmn="x/BPMN/y">`:               "BPMN",
		xml + `<APIBusinessObjects>`:                                   "Primavera", xml + `<Workbook>`: "Excel 2003", "<!doctype html>\n<HTML>": "web page",
		"ERMHDR\t19.12\n%T\tTASK\n": "XER", "MPX,Microsoft Project for Windows,4.0,ANSI\n": "MPX",
		"graph TD\na-->b\n": "Mermaid flowchart", "```mermaid\n%% plan\nflowchart LR; a ==> b\n```\n": "Mermaid flowchart",
		"---\ntitle: x\n---\ngantt\n  dateFormat X\n": "Mermaid Gantt", "@startuml\n": "PlantUML",
		"Creator \"x\"\ngraph [\n": "GML", "*Vertices 2\n": "Pajek", "%%MatrixMarket matrix\n": "Matrix Market",
		"1 1 0 0\n0 1 1 1 [0]\n": "RCPSP/max", "1\n1\n5\n\n2 0\n1\n\n0 0 1 1:2\n": "MPLIB", "version https://git-lfs.github.com/spec/v1\n": "Git LFS",
		"1 0\n0 0\n0.250000 0.000000 0.000000\n": "ASLIB", "- nonrenewable : 1 N\nPRECEDENCE RELATIONS:\n1 1 0\n": ":1: only renewable",
		"- nonrenewable : 2 N\nPRECEDENCE RELATIONS:\n1 3 0\n": "multi-mode",
	} {
		if got := refusal(t, text); !strings.Contains(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestWhatOnlyResemblesAnotherSortIsRead(t *testing.T) {
	for _, text := range []string{"gantt\nid,duration\na,1\n", "graph\nid,needs\na,\nb,a\n", "1 2\n2 3\n3 4\n", "1 0\n0 2\n"} {
		if got := refusal(t, text); got != "it was read" {
			t.Errorf("%q: %s", text, got)
		}
	}
}

func TestProjectsAreReadWithAnyLineEnds(t *testing.T) {
	const sm = "***\nPRECEDENCE RELATIONS:\n1 1 2 2 3\n2 1 1 3\n3 1 0\n***\nREQUESTS/DURATIONS:\n1 1 0 0 0\n2 1 5 4 1\n3 1 2 0 3\n***\nRESOURCEAVAILABILITIES:\n4 3\n"
	const rcp = "\n3\t2\n4 3\n\n0 0 0 2 2\n 3\n5 4 1 1 3\n2 0 3 0\n"
	want := reread(t, sm)
	if g, _ := loadGraph(t, instances.Stdin, fromText(rcp)); outline(g) != "1 0 0 <; 2 0 5 <1; 3 0 2 <1 2" {
		t.Errorf("got %s", outline(g))
	}
	for _, end := range []string{"\n", "\r\n", "\r"} {
		for _, text := range []string{sm, rcp, rcp + "\x1a"} {
			if got := reread(t, strings.ReplaceAll(text, "\n", end)); got != want {
				t.Errorf("%q with %q: got %s, want %s", text, end, got, want)
			}
		}
	}
}

func TestABrokenPattersonFileNamesItsFault(t *testing.T) {
	for text, want := range map[string]string{
		"2 1\n4\n0 0 1 2\n5 1\n":          ":4: job 2 of 2 in Patterson's format: the file ends too early",
		"2 1\n4\n0 0 1 2\n5 1 0\n1 1 0\n": ":5: the file goes on after the 2 jobs",
		"2 1\n4\n0 0 1 3\n5 1 0\n":        "the successor 3, which is not defined",
		"2 0\n0 1 2\n5 0\n":               "it was read",
	} {
		if got := refusal(t, text); !strings.Contains(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestYAMLMeansWhatIsWritten(t *testing.T) {
	const start = "kind: dag\ntasks:\n"
	g, _ := loadGraph(t, instances.Stdin, fromText(start+"- {id: 010, duration: 010, size: 0_17}\n- {id: 1.10, duration: 009, size: 00, needs: [010]}\n- {id: no, duration: +010, size: 01.5}\n"))
	if got, want := outline(g), "010 17 10 <; 1.10 0 9 <010; no 1.5 10 <"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for task, want := range map[string]string{
		"- {id: !env NAME}": ":3: the YAML tag !env", "- {id: !!binary YQ==}": "tag !!binary", "- {id: !!str 1}": "it was read", "- {id: a, needs: [null]}": ":3",
	} {
		if got := refusal(t, start+task); !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", task, got, want)
		}
	}
}
