package instances_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/internal/testkit/fixture"
)

// outline writes a graph as "id size duration <need need", in order of id.
func outline(g *dag.Graph) string {
	var lines []string
	for v := range int32(g.Len()) {
		lines = append(lines, fmt.Sprintf("%s %v %v <%s", g.ID(v), g.Size(v), g.Duration(v), strings.Join(slices.Sorted(slices.Values(g.IDs(g.Needs(v)))), " ")))
	}
	slices.Sort(lines)
	return strings.Join(lines, "; ")
}

func loadGraph(t *testing.T, source string, options instances.Options) (_ *dag.Graph, notes string) {
	t.Helper()
	options.Note = func(note string) { notes += note + "\n" }
	instance, err := instances.Load(t.Context(), source, options)
	if err != nil {
		t.Fatal(err)
	}
	return instance.(*dag.Graph), notes
}

func TestEveryWayToSaveAGraphGivesTheSame(t *testing.T) {
	const clean = "id,size,duration,needs\ngröße,1500000000,0.5,\nb,2000,300,\nc,1234.5,1,größe|b\n"
	utf16, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(clean)
	legacy, _ := charmap.Windows1252.NewEncoder().String(clean)
	for name, text := range map[string]string{
		"clean": clean, "mark": "\ufeff" + clean, "UTF-16": utf16, "Windows-1252": legacy,
		"CRLF": strings.ReplaceAll(clean, "\n", "\r\n"), "CR": strings.ReplaceAll(clean, "\n", "\r"), "tabs": strings.ReplaceAll(clean, ",", "\t"),
		"semicolons": "Nightly refresh;;;\n;;;\n ID ; Size;DURATION;Needs\ngröße;1.500.000.000;0,5;\n\nb;2.000;300\nc;1 234,5;;größe, b\n",
		"units":      "needs,id,duration,size\n,größe,500ms,1.5 GB\n,b,5m,2kB\ngröße;b,c,00:00:01,\"1,234.5 B\"\n",
		"heading":    "sep=;\nid;size (kB);duration;needs;owner\ngröße;1,5 GB;0,5\nb;2;5 min\nc;1,2345;1;größe b;finance\n",
		"DOT":        `/* c */ digraph { node [size=2000]; b [duration="5m"]; "größe" [size="1.5 GB", duration=0.5]; {größe b:out} -> c; c [size=1234.5] } // end`,
		"WfFormat 1.2": `{"workflow": {"jobs": [{"name": "größe", "runtime": 0.5, "files": [{"link": "output", "size": 1.5e9}]},
			{"name": "b", "runtime": 300, "children": ["c"], "files": [{"link": "output", "size": 2000}, {"link": "input", "size": 7}]},
			{"name": "c", "runtime": 1, "parents": ["größe"], "files": [{"link": "output", "size": 1234.5}]}]}}`,
		"WfFormat 1.4": `{"workflow": {"tasks": [{"name": "größe", "id": "1", "runtimeInSeconds": 0.5, "files": [{"link": "output", "sizeInBytes": 1.5e9}]},
			{"name": "b", "id": "2", "runtimeInSeconds": 300, "files": [{"link": "output", "sizeInBytes": 2000}]},
			{"name": "c", "id": "3", "parents": ["größe", "b"], "files": [{"link": "output", "sizeInBytes": 1234.5}]}]}}`,
	} {
		t.Run(name, func(t *testing.T) {
			if g, _ := loadGraph(t, instances.Stdin, fromText(text)); outline(g) != "b 2000 300 <; c 1234.5 1 <b größe; größe 1.5e+09 0.5 <" {
				t.Errorf("got %s", outline(g))
			}
		})
	}
}

func TestEveryWayToListEdgesGivesTheSame(t *testing.T) {
	for text, reversed := range map[string]bool{
		"from,to\na,b\nb,c\n": false, "a\tb\nb\tc\n": false, "Child;Parent\nb;a\nc;b\n": false, "from,to\nb,a\nc,b\n": true,
		"digraph { a -> b -> c }": false, "strict digraph \"x y\" { c -> b -> a }": true,
		`<config><!-- a -- b --><table name="A"/><job inputs="a (window 1)" output=" B (window 1) "/><job inputs="b" output="c"/></config>`: false,
	} {
		options := fromText(text)
		options.Reversed = reversed
		if g, _ := loadGraph(t, instances.Stdin, options); outline(g) != "a 1 1 <; b 1 1 <a; c 1 1 <b" {
			t.Errorf("%s gives %s", text, outline(g))
		}
	}
}

func TestWhatIsAmbiguousNamesItsCause(t *testing.T) {
	for text, want := range map[string]string{
		"id;size\na;1.234\n":                  `stdin:2: the size of "a": "1.234" could have decimals or a thousands separator`,
		"id,duration\na,5:00\n":               `stdin:2: the duration of "a": "5:00" is not a duration`,
		"id,size\na,1.2.3\n":                  `is not a size`,
		"id,sise\na,1\n":                      `stdin:1: unknown column "sise" (did you mean "size"?)`,
		"id,link\na,\nb,a\n":                  `add --columns needs=link`,
		"id,size,Size\na,1,2\n":               `columns 2 and 3 both hold the size`,
		"id,needs\na,\nb,\nc,a,b\n":           `stdin:4: the row has 3 cells, but the header has 2`,
		"id,needs\na,\n\nb,A\n":               `stdin:4: task "b" needs "A", which is not defined`,
		"id,needs\na\nb\na;b\nc,a;b\n":        `could be one task or 2`,
		"id,size\na,1\nTotal,5\n":             `looks like a total`,
		"id,size\n\"a,1\n":                    `stdin:2: broken CSV`,
		"von,nach\na,b\n":                     `could be a header or an edge`,
		"a,900\na,4\n":                        `could hold sizes or tasks`,
		"id\ngr\xf6n\ngrün\n":                 `partly UTF-8`,
		"hello":                               `cannot tell what this is`,
		"PK\x03\x04":                          `save the sheet as CSV`,
		"graph { a -- b }":                    `not directed`,
		"digraph {\n a -> }":                  `stdin:2:7: broken DOT`,
		"<plan></plan>":                       `no DBStream configuration`,
		"<config>\n<table name='a'></config>": `stdin:2: broken XML`,
		`{"workflow": {"tasks": [{"name": "a", "files": [{"link": "Output"}]}]}}`:                                        `link is "Output"`,
		`{"metadata": {"dbt_schema_version": "/manifest/v12.json"}, "nodes": {"model.p.m": {"resource_type": "Model"}}}`: `its id says "model"`,
		`{"metadata": {"dbt_schema_version": "https://schemas.getdbt.com/dbt/catalog/v1.json"}}`:                         `this is dbt's catalog file`,
	} {
		if _, err := instances.Load(t.Context(), instances.Stdin, fromText(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestDbtWalksThroughViewsAndEphemeralModels(t *testing.T) {
	g, notes := loadGraph(t, "testdata/shop", instances.Options{})
	want := "model.shop.orders 500 12 <model.shop.stg_orders seed.shop.regions source.shop.raw.orders; model.shop.stg_orders 0 1 <source.shop.raw.orders; " +
		"seed.shop.regions 9000 12 <; source.shop.raw.orders 9000 0 <"
	if outline(g) != want {
		t.Errorf("got %s", outline(g))
	}
	if !strings.Contains(notes, "sizes of 1 of 3 tables are missing") || !strings.Contains(notes, "durations of 1 of 3 nodes are missing") {
		t.Errorf("notes: %s", notes)
	}
}

func TestRealFiles(t *testing.T) {
	for name, want := range map[string]struct {
		tasks     int
		objective dag.Objective
		note      string
	}{
		"dbt/algorand_v6_snowflake": {88, dag.WTMB, "median"}, "dbt/bouncer_v12_fusion": {50, dag.Residency, "assumed to be 1"},
		"dbt/hubspot_v12_bigquery": {262, dag.WTMB, "median"}, "dbt/hubspot_v4_bigquery/manifest.json": {137, dag.WTMB, "not from a real run"},
		"dbt/jaffle_shop_v12": {26, dag.WTMB, "not from a real run"}, "dbt/shopify_v11_redshift": {149, dag.WTMB, "not from a real run"},
		"workflows/1000genome.json": {902, dag.Residency, ""}, "workflows/epigenomics.json": {233, dag.Residency, ""},
		"workflows/montage.json": {58, dag.Residency, ""}, "workflows/rnaseq.json": {197, dag.Residency, ""},
		"dot/make2graph-tabix.dot": {29, dag.TMB, ""}, "dot/nextflow-kmermaid.dot": {6, dag.TMB, ""},
	} {
		g, notes := loadGraph(t, fixture.Path(t, name), instances.Options{})
		if g.Len() != want.tasks || g.DefaultObjective() != want.objective || !strings.Contains(notes, want.note) {
			t.Errorf("%s: %d tasks for %s, with the notes %q; want %+v", name, g.Len(), g.DefaultObjective(), notes, want)
		}
	}
}

func TestTheAuthorsXMLGivesThePapersGraphs(t *testing.T) {
	for xml, json := range map[string]string{"running.xml": "running.json", "serverConf_7q_tpcds_w.xml": "tpc-ds-7q.json"} {
		got, _ := loadGraph(t, fixture.Path(t, "dbstream/"+xml), instances.Options{})
		if want, _ := loadGraph(t, fixture.Path(t, "paper/"+json), instances.Options{}); outline(got) != outline(want) {
			t.Errorf("%s gives %s", xml, outline(got))
		}
	}
	if _, err := instances.Load(t.Context(), fixture.Path(t, "dbstream/sc_test_polito.xml"), instances.Options{}); err == nil || !strings.Contains(err.Error(), `needs "combined", which is not defined`) {
		t.Errorf("got %v", err)
	}
}

func TestSelectionAndAmendment(t *testing.T) {
	const chain = "from,to\na,x\nx,b\nb,foo\nb,foo_90\nother,foo_90\n"
	changes := filepath.Join(t.TempDir(), "changes.csv")
	if err := os.WriteFile(changes, []byte("id,size,needs\nfoo,7,other\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for want, options := range map[string]instances.Options{
		"a 1 1 <; b 1 1 <a; foo 1 1 <b":                  {Selection: dag.Selection{Targets: []string{"foo"}, Without: []string{"x"}}},
		"b 1 1 <; foo 1 1 <b; foo_90 1 1 <b":             {Selection: dag.Selection{Changed: []string{"b"}}},
		"foo 7 1 <other; foo_90 1 1 <other; other 1 1 <": {Selection: dag.Selection{Changed: []string{"other"}}, Amend: changes},
	} {
		options.Stdin = strings.NewReader(chain)
		if g, _ := loadGraph(t, instances.Stdin, options); outline(g) != want {
			t.Errorf("got %s, want %s", outline(g), want)
		}
	}
}

func TestXMLIsReadAsItDeclares(t *testing.T) {
	text, _ := charmap.Windows1251.NewEncoder().String(`<?xml version="1.0" encoding="windows-1251"?><config><table name="заказы"/></config>`)
	if g, notes := loadGraph(t, instances.Stdin, fromText(text)); g.ID(0) != "заказы" || notes != "" {
		t.Errorf("got %s, with the notes %q", outline(g), notes)
	}
}

func TestSeedsAreReadExactly(t *testing.T) {
	for text, want := range map[string]string{"3.0": `"seed":3,`, "18446744073709551615": `"seed":18446744073709551615,`, "-1": "not negative", "0.5": "whole number"} {
		var got strings.Builder
		instance, err := instances.Load(t.Context(), instances.Stdin, fromText(`{"kind": "warehouse", "horizon": 1, "tables": [], "seed": `+text+`}`))
		if err == nil {
			err = instances.Write(&got, instance)
		}
		if !strings.Contains(fmt.Sprint(&got, err), want) {
			t.Errorf("%s gives %s %v", text, &got, err)
		}
	}
}

func TestALabelDoesNotHideDeepNesting(t *testing.T) {
	text := "digraph { a [label=<<b>#</b>>]; " + strings.Repeat("{", 1500) + strings.Repeat("}", 1501)
	if _, err := instances.Load(t.Context(), instances.Stdin, fromText(text)); err == nil || !strings.Contains(err.Error(), "nest more than 1000 deep") {
		t.Errorf("got %v", err)
	}
}
