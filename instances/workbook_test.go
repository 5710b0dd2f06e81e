package instances_test

import (
	"archive/zip"
	"errors"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances"
)

func TestOnlyAWorkbooksTextHasADecimalComma(t *testing.T) {
	book := excelize.NewFile()
	for i, cells := range [][]any{{"id", "size", "duration", "memory (kB)"}, {"a", "1.200,5", 1.5, 7.125}, {"b", "4.500", 1.234, "1,5"}} {
		if err := book.SetSheetRow("Sheet1", "A"+strconv.Itoa(i+1), &cells); err != nil {
			t.Fatal(err)
		}
	}
	content, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	options := fromText(content.String())
	options.Pools = []dag.Pool{{ID: "memory", Slots: 1e9, Bytes: true}}
	g, _ := loadGraph(t, instances.Stdin, options)
	if got, want := outline(g), "a 1200.5 1.5 <; b 4500 1.234 <"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got := g.Spec().Tasks[0].Uses["memory"]; got != 7125 {
		t.Errorf("a uses %d bytes", got)
	}
}

func TestAHiddenSheetIsPassedOver(t *testing.T) {
	book := excelize.NewFile()
	_, err := book.NewSheet("Old")
	for sheet, id := range map[string]string{"Sheet1": "shown", "Old": "hidden"} {
		err = errors.Join(err, book.SetSheetCol(sheet, "A1", &[]string{"id", id}))
	}
	var content strings.Builder
	if err := errors.Join(err, book.SetSheetVisible("Old", false), book.Write(&content)); err != nil {
		t.Fatal(err)
	}
	if g, _ := loadGraph(t, instances.Stdin, fromText(content.String())); outline(g) != "shown 1 1 <" {
		t.Errorf("got %s", outline(g))
	}
}

func TestAnArchiveOfAnotherSortIsNamed(t *testing.T) {
	for part, want := range map[string]string{"content.xml": "OpenDocument", "xl/workbook.bin": ".xlsb", "tasks.csv": "no .xlsx workbook"} {
		var content strings.Builder
		archive := zip.NewWriter(&content)
		if _, err := archive.Create(part); err != nil || archive.Close() != nil {
			t.Fatal(err)
		}
		if got := refusal(t, content.String()); !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", part, got, want)
		}
	}
}
