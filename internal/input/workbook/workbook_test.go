package workbook_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"strings"
	"testing"

	"github.com/ordo/ordo/internal/input/workbook"
)

// book holds the XML within each part of a workbook with one sheet.
type book struct{ properties, texts, styles, sheet string }

func (b book) rows(t *testing.T) ([]workbook.Row, error) {
	t.Helper()
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	for name, text := range map[string]string{
		"_rels/.rels": `<Relationships><Relationship Id="a" Type="x/officeDocument" Target="xl/book.xml"/></Relationships>`,
		"xl/_rels/book.xml.rels": `<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/one.xml"/>
			<Relationship Id="b" Type="x/styles" Target="styles.xml"/><Relationship Id="c" Type="x/sharedStrings" Target="texts.xml"/></Relationships>`,
		"xl/book.xml":   `<workbook>` + b.properties + `<sheets><sheet name="One" r:id="a"/></sheets></workbook>`,
		"xl/texts.xml":  `<sst>` + b.texts + `</sst>`,
		"xl/styles.xml": `<styleSheet>` + b.styles + `</styleSheet>`,
		"xl/one.xml":    `<worksheet>` + b.sheet + `</worksheet>`,
	} {
		part, _ := archive.Create(name)
		fmt.Fprint(part, text)
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	opened, err := workbook.Open(content.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	return opened.Rows(opened.Sheets[0])
}

// shown gives the rows as "a,b/c,d", or the error.
func (b book) shown(t *testing.T) string {
	t.Helper()
	rows, err := b.rows(t)
	if err != nil {
		return err.Error()
	}
	var lines []string
	for _, row := range rows {
		lines = append(lines, strings.TrimRight(strings.Join(row.Cells, ","), ","))
	}
	return strings.Join(lines, "/")
}

func TestANumberSaysWhatItsFormatShows(t *testing.T) {
	for _, c := range []struct{ code, stored, want string }{
		{"General", "1.1000000000000001", "1.1"}, {"General", "1E-3", "0.001"}, {"General", "12345678901234567", "12345678901234567"},
		{"0.00", "1.1", "1.10"}, {"0.0", "1.234", "1.234"}, {"000", "7", "007"}, {`"T-"000`, "7", "T-007"}, {"#,##0", "4500", "4500"},
		{`0 "min"`, "90", "90 min"}, {`0.0\ \G\B;[Red]0`, "2", "2.0 GB"}, {`0 "cores"`, "2", "2"}, {`"$"0`, "2", "2"},
		{`0.0,,"MB"`, "2000000", "2000000"}, {"0%", "0.5", "0.5"}, {"0.00E+00", "1500", "1500"}, {"[Magenta]0", "3", "3"},
		{"[m]", "0.0625", "01:30:00"}, {"[ss]", "0.0625", "01:30:00"}, {"[h]:mm", "400", "9600:00:00"}, {"mm:ss.0", "0.00001736111", "00:00:01.500"},
		{`d "days" h:mm`, "1.5", "36:00:00"}, {"h:mm", "45355.5", "2024-03-04 12:00:00"}, {"mmm", "45355", "2024-03-04 00:00:00"},
	} {
		styles := `<numFmts><numFmt numFmtId="164" formatCode="` + html.EscapeString(c.code) + `"/></numFmts><cellXfs><xf/><xf numFmtId="164"/></cellXfs>`
		if got := (book{styles: styles, sheet: `<row><c s="1"><v>` + c.stored + `</v></c></row>`}).shown(t); got != c.want {
			t.Errorf("%s as %s: got %q, want %q", c.stored, c.code, got, c.want)
		}
	}
}

func TestCells(t *testing.T) {
	const styles = `<cellXfs><xf/><xf numFmtId="2"/><xf numFmtId="14"/><xf numFmtId="20"/></cellXfs>`
	const texts = `<si><r><t>a_x000A_</t></r><r><t>b</t></r><rPh><t>sound</t></rPh></si>`
	for _, c := range []struct{ name, properties, cells, want string }{
		{"built-in formats", "", `<c s="1"><v>1.1</v></c><c s="2"><v>45355</v></c><c s="3"><v>0.5</v></c>`, "1.10,2024-03-04 00:00:00,12:00:00"},
		{"dates from 1904", `<workbookPr date1904="1"/>`, `<c s="2"><v>43893</v></c>`, "2024-03-04 00:00:00"},
		{"text", "", `<c t="s"><v>0</v></c><c r="C1" s="1" t="inlineStr"><is><t>1.1</t></is></c>`, "a\nb,,1.1"},
		{"missing text", "", `<c r="A1" t="s"><v>1</v></c>`, "the workbook is damaged: /xl/one.xml: cell A1: its text is missing"},
		{"results", "", `<c t="str"><f>""</f><v></v></c><c><f>1-1</f><v>0</v></c>`, ",0"},
	} {
		if got := (book{c.properties, texts, styles, "<row>" + c.cells + "</row>"}).shown(t); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestAFormulaNeedsAStoredValue(t *testing.T) {
	for _, formula := range []string{`<f>A2</f>`, `<f>A2</f><v></v>`, `<f t="shared" si="0"/>`, `<f>A2</f><v>0</v>`} {
		got := book{properties: `<calcPr fullCalcOnLoad="1"/>`, sheet: `<row r="3"><c r="C3">` + formula + `</c></row>`}.shown(t)
		if !strings.Contains(got, ":3: the formula in C3 has no stored value") {
			t.Errorf("%s: got %q", formula, got)
		}
	}
}

func TestMergedCells(t *testing.T) {
	for _, c := range []struct{ name, stored, merged, want string }{
		{"down", "a,x/b,/c,", "B1:B2", "a,x/b,x/c"},
		{"to the last row", "a,x/b,", "B1:B1048576", "a,x/b,x"},
		{"over a hidden value", "a,x/b,y", "B1:B2", "a,x/b,x"},
		{"a heading of two columns", "id,needs,/c,a,b", "B1:C1", "id,needs,needs/c,a,b"},
		{"a wide column", "id,,size/a,,1", "A1:B1", "id,,size/a,,1"},
		{"a title", "Plan,/id,size", "A1:B1", "Plan/id,size"},
		{"among the data", "id,label,size/a,,1/b,x,2", "A2:B2", "id,label,size/a,,1/b,x,2"},
	} {
		sheet := `<row><c t="str"><v>` + strings.NewReplacer(",", `</v></c><c t="str"><v>`, "/", `</v></c></row><row><c t="str"><v>`).Replace(c.stored) + `</v></c></row>`
		if got := (book{sheet: sheet + `<mergeCell ref="` + c.merged + `"/>`}).shown(t); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestMemoryFollowsTheCellsThatHoldSomething(t *testing.T) {
	rows, err := book{sheet: `<row><c><v>1</v></c><c r="XFD1" s="0"/></row><row r="1048576"><c r="XFD1048576"><v>2</v></c></row>`}.rows(t)
	if err != nil || len(rows) != 2 || len(rows[0].Cells) != 1 || len(rows[1].Cells) > 100 || rows[1].Line != 1048576 {
		t.Errorf("got %d rows, %v", len(rows), err)
	}
	wide := "<row>" + strings.Repeat("<c><v>1</v></c>", 4000) + "</row>" + strings.Repeat(`<row><c r="XFD2"><v>1</v></c></row>`, 1500)
	if _, err := (book{sheet: wide}).rows(t); err == nil || !strings.Contains(err.Error(), "too far apart") {
		t.Errorf("got %v", err)
	}
}
