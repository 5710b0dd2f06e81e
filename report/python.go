package report

import (
	"slices"
	"strconv"
	"strings"
)

// priorities returns the solution's own order, which need not be that of its starts.
func (p plan) priorities() []int32 {
	if order, violations := p.Resolve(p.solution.Order); violations == nil {
		return order
	}
	return p.timetable.Order
}

func (p plan) writePython(w *strings.Builder, program, data string) {
	w.WriteString("# coding: utf-8\n") // or the instance's name could declare another
	p.writeHeading(w, "#")
	w.WriteString(strings.Replace(program, "# PLAN\n", data, 1))
}

func pythonOrder(ids []string) string {
	items := slices.Clone(ids)
	for i, id := range ids {
		items[i] = pythonString(id)
	}
	return pythonBlock("ORDER", "[]", items)
}

func pythonBlock(name, brackets string, items []string) string {
	if len(items) == 0 {
		return name + " = " + brackets + "\n"
	}
	return name + " = " + brackets[:1] + "\n    " + strings.Join(items, ",\n    ") + ",\n" + brackets[1:] + "\n"
}

// pythonString relies on Python knowing all the escapes that Go writes for valid text.
func pythonString(text string) string { return strconv.Quote(strings.ToValidUTF8(text, "\ufffd")) }
