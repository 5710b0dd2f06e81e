package dag

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// CycleError reports tasks that need each other.
type CycleError struct {
	// Tasks holds the cycle: each task needs the next, and the last needs the first.
	Tasks []string
}

func (e *CycleError) Error() string {
	const mostShown = 50
	var steps []string
	for _, id := range e.Tasks[:min(len(e.Tasks), mostShown)] {
		quoted := strconv.Quote(id)
		if quoted[1:len(quoted)-1] != id {
			id = quoted
		}
		steps = append(steps, id)
	}
	if hidden := len(e.Tasks) - mostShown; hidden > 0 {
		steps = append(steps, fmt.Sprintf("(%d more)", hidden))
	}
	return fmt.Sprintf("needs form a cycle: %s -> %s; remove one of them", strings.Join(steps, " -> "), steps[0])
}

// cycle returns one cycle, or nil when there is none.
func (p *Precedence) cycle() []int32 {
	ordered := make([]bool, p.Len())
	for _, v := range p.Topological() {
		ordered[v] = true
	}
	v := int32(slices.Index(ordered, false))
	if v < 0 {
		return nil
	}
	// A task that was left out needs another that was, so this walk must repeat.
	var walk []int32
	visited := make([]bool, p.Len())
	for !visited[v] {
		visited[v] = true
		walk = append(walk, v)
		needs := p.Needs(v)
		v = needs[slices.IndexFunc(needs, func(u int32) bool { return !ordered[u] })]
	}
	return walk[slices.Index(walk, v):]
}
