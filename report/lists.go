package report

import (
	"fmt"
	"strings"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/output/human"
)

func writeList(w *strings.Builder, p plan) error {
	for _, s := range p.steps {
		id := p.ID(s.task)
		if p.Origin().Tool == dag.SQL && p.Action(s.task).Source { // so that the list is a run list
			continue
		}
		if strings.ContainsAny(id, "\r\n\x00") {
			return fmt.Errorf("task %q would not be one line of a list; use --format json or make", id)
		}
		w.WriteString(id + "\n")
	}
	return nil
}

func writeDOT(w *strings.Builder, p plan) error {
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`)
	quote := func(text string) string { return `"` + escape.Replace(text) + `"` }
	w.WriteString("digraph " + quote(p.Name()) + " {\n  rankdir=LR;\n  node [shape=box];\n")
	spec := p.Spec()
	for k, s := range p.steps {
		task := spec.Tasks[s.task]
		if err := checkNoNUL(task.ID); err != nil {
			return err
		}
		// Graphviz reads entities in labels.
		fmt.Fprintf(w, "  %s [label=%s", quote(task.ID), quote(fmt.Sprintf("%d. %s", k+1, strings.ReplaceAll(p.Title(s.task), "&", "&amp;"))))
		if task.Size != nil {
			w.WriteString(", size=" + human.Exact(*task.Size))
		}
		if task.Duration != nil {
			w.WriteString(", duration=" + human.Exact(*task.Duration))
		}
		w.WriteString("];\n")
		for _, need := range task.Needs {
			fmt.Fprintf(w, "  %s -> %s;\n", quote(need), quote(task.ID))
		}
	}
	w.WriteString("}\n")
	return nil
}
