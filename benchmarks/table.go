package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/ordo/ordo/internal/atomicfile"
)

// table is a Markdown table, with findings below it.
type table struct {
	rows     [][]string
	findings []string
}

func newTable(headings ...string) *table {
	rule := make([]string, len(headings))
	for i := range rule {
		rule[i] = "---"
	}
	return &table{rows: [][]string{headings, rule}}
}

func (t *table) add(cells ...string) { t.rows = append(t.rows, cells) }

// find records whether a paper's claim holds in the measurements.
func (t *table) find(holds bool, claim, evidence string) {
	verdict := "**Does not hold:**"
	if holds {
		verdict = "Holds:"
	}
	t.findings = append(t.findings, fmt.Sprintf("- %s %s (%s).\n", verdict, claim, evidence))
}

func (t *table) String() string {
	var text strings.Builder
	for _, row := range t.rows {
		text.WriteString("| " + strings.Join(row, " | ") + " |\n")
	}
	if t.findings != nil {
		text.WriteString("\n" + strings.Join(t.findings, ""))
	}
	return text.String()
}

func met(ok bool) string {
	if ok {
		return "yes"
	}
	return "**no**"
}

// update replaces what stands between "<!-- name -->" and "<!-- end -->" in a page.
func update(page, name string, t *table) error {
	if page == "" {
		return nil
	}
	text, err := os.ReadFile(page)
	if err != nil {
		return err
	}
	opening, closing := "<!-- "+name+" -->\n", "<!-- end -->"
	before, rest, _ := strings.Cut(string(text), opening)
	_, after, found := strings.Cut(rest, closing)
	if !found {
		return fmt.Errorf("%s has no place marked %q", page, opening)
	}
	return atomicfile.Write(page, []byte(before+opening+t.String()+closing+after))
}
