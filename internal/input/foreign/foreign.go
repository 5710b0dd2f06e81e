// Package foreign names the well-known formats of plans and graphs that Ordo does not read.
package foreign

import (
	"fmt"
	"regexp"
)

const (
	toTable = "export its tasks as CSV"
	toEdges = "convert it to DOT, or to a table with the header from,to"
)

// root matches XML up to its first element.
const root = `\A(\s|<[?!][^>]*>)*<(\w+:)?`

// mermaid matches a diagram up to its keyword.
const mermaid = `\A(\s|%%.*|---\s(?s:.*?)\s---)*`

// sorts are told by how they begin. The first that matches counts.
var sorts = []struct {
	name, wayOut string
	opening      *regexp.Regexp
}{
	{"GraphML", toEdges, regexp.MustCompile(root + `graphml\b`)},
	{"GEXF", toEdges, regexp.MustCompile(root + `gexf\b`)},
	{"a draw.io diagram", toEdges, regexp.MustCompile(root + `(mxfile|mxGraphModel)\b`)},
	{"a BPMN process", toEdges, regexp.MustCompile(root + `definitions\b[^>]*BPMN`)},
	{"a Pegasus DAX workflow", "convert it to WfFormat or DOT", regexp.MustCompile(root + `adag\b`)},
	{"a GanttProject file", toTable, regexp.MustCompile(root + `project\b[^>]*\b(gantt-divider-location|view-date)=`)},
	{"the XML of MS Project", toTable, regexp.MustCompile(root + `Project\b[^>]*schemas\.microsoft\.com/project`)},
	{"the XML of Primavera P6", toTable, regexp.MustCompile(root + `APIBusinessObjects\b`)},
	{"an XML spreadsheet of Excel 2003", "save it as .xlsx or CSV", regexp.MustCompile(root + `Workbook\b`)},
	{"a web page", "if it shows a file, download the raw one", regexp.MustCompile(`(?i)` + root + `html\b`)},
	{"an XER export of Primavera P6", toTable, regexp.MustCompile(`\AERMHDR\t`)},
	{"an MPX file of MS Project", toTable, regexp.MustCompile(`\AMPX[,;][^,;\r\n]*[,;]\d[.,]\d[,;]`)},
	{"a Mermaid flowchart", toEdges, regexp.MustCompile(mermaid + `(flowchart|graph)([ \t]+(TB|TD|BT|LR|RL))?[ \t]*[;\r\n]\s*[^{\s](?s:.*?)(--|==|\.-)`)},
	{"a Mermaid Gantt chart", "write its tasks as a table with the header id,duration,needs", regexp.MustCompile(mermaid + `gantt\s+(%%|title|dateFormat|axisFormat|excludes|section)`)},
	{"a PlantUML diagram", toEdges, regexp.MustCompile(`\A\s*@start(uml|gantt|wbs)\b`)},
	{"GML", toEdges, regexp.MustCompile(`\A(\s|(#|Creator\s|Version\s).*)*graph\s*\[`)},
	{"a Pajek network", toEdges, regexp.MustCompile(`(?i)\A(\s|(%|\*network).*)*\*vertices\s+\d`)},
	{"a Matrix Market file", toEdges, regexp.MustCompile(`\A%%MatrixMarket\s`)},
	{"a project with time lags (RCPSP/max)", "lags cannot be scheduled", regexp.MustCompile(`\A\s*\d+([ \t]+\d+){3}\s+0([ \t]+\d+){3,}[ \t]+\[-?\d`)},
	{"a set of projects from MPLIB", "give one project, as .sm or .rcp", regexp.MustCompile(`\A\s*\d+[ \t]*[\r\n]\s*\d+[ \t]*[\r\n][\d\s]+ 1:\d+\s`)},
	{"a project with alternative subgraphs (ASLIB)", "keep one alternative, as .rcp", regexp.MustCompile(`\A\s*\d+ +\d+[\d\s]+[\r\n](\d\.\d{6}\s+){3}`)},
	{"a pointer of Git LFS", "get the file itself with git lfs pull", regexp.MustCompile(`\Aversion https://git-lfs\.`)},
}

// Refuse returns an error that names the sort of a text and the way out, or nil if it is of none of them.
func Refuse(content []byte) error {
	const head = 4096
	for _, sort := range sorts {
		if sort.opening.Match(content[:min(len(content), head)]) {
			return fmt.Errorf("this is %s, which Ordo does not read; %s", sort.name, sort.wayOut)
		}
	}
	return nil
}
