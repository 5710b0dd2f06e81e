package dot

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/check"
	"github.com/ordo/ordo/internal/human"
)

// Read returns a task for each node, with the node's name as its id, since
// labels repeat. An arrow points from a task to its reader, or the other way if
// reversed. The attributes size and duration are read. The source names the content in errors.
func Read(content []byte, source string, reversed bool) (*dag.Graph, error) {
	if err := checkLimits(content); err != nil {
		return nil, check.AtLine(source, 0, err)
	}
	file, err := dot.ParseBytes(append(content[:len(content):len(content)], '\n')) // a last comment needs its end of line
	if err != nil {
		return nil, fmt.Errorf("%s:%s", source, strings.Replace(err.Error(), "error: ", "broken DOT: ", 1))
	}
	r := reader{index: map[string]int{}, reversed: reversed}
	switch first := file.Graphs[0]; {
	case len(file.Graphs) > 1:
		r.err = fmt.Errorf("the file holds %d graphs; keep one", len(file.Graphs))
	case !first.Directed:
		r.err = errors.New("the graph is not directed, so it gives no order; use a digraph")
	default:
		r.spec.Name = unquote(first.ID)
		r.statements(first.Stmts, nil, 0)
	}
	var graph *dag.Graph
	if r.err == nil {
		graph, r.err = dag.New(r.spec)
	}
	if r.err != nil {
		return nil, check.AtLine(source, 0, r.err)
	}
	return graph, nil
}

type reader struct {
	spec     dag.Spec
	index    map[string]int
	reversed bool
	edges    int
	err      error // the first
}

// statements reads a graph or subgraph, and returns the nodes in it.
func (r *reader) statements(statements []ast.Stmt, defaults []*ast.Attr, depth int) (nodes []int) {
	if depth > check.MostNesting {
		r.err = cmp.Or(r.err, errTooDeep)
		return nil
	}
	vertex := func(v ast.Vertex) (found []int) {
		if node, ok := v.(*ast.Node); ok {
			found = []int{r.node(node, defaults)}
		} else {
			found = r.statements(v.(*ast.Subgraph).Stmts, defaults, depth+1)
		}
		if depth > 0 {
			nodes = append(nodes, found...)
		}
		return found
	}
	for _, statement := range statements {
		switch s := statement.(type) {
		case *ast.NodeStmt:
			r.set(vertex(s.Node)[0], s.Attrs)
		case *ast.Subgraph:
			vertex(s)
		case *ast.AttrStmt:
			if s.Kind == ast.NodeKind {
				defaults = append(defaults[:len(defaults):len(defaults)], s.Attrs...)
			}
		case *ast.EdgeStmt:
			for from, edge := vertex(s.From), s.To; edge != nil; edge = edge.To {
				to := vertex(edge.Vertex)
				r.connect(from, to)
				from = to
			}
		}
	}
	return nodes
}

// node returns a node's number. A node may be declared any number of times.
func (r *reader) node(node *ast.Node, defaults []*ast.Attr) int {
	id := unquote(node.ID)
	if _, known := r.index[id]; !known {
		r.index[id], r.spec.Tasks = len(r.spec.Tasks), append(r.spec.Tasks, dag.Task{ID: id})
		r.set(r.index[id], defaults)
	}
	return r.index[id]
}

func (r *reader) set(node int, attributes []*ast.Attr) {
	task := &r.spec.Tasks[node]
	for _, attribute := range attributes {
		var value float64
		var err error
		switch unquote(attribute.Key) {
		case "size":
			value, _, err = human.ParseSize(unquote(attribute.Val))
			task.Size = &value
		case "duration":
			value, _, err = human.ParseDuration(unquote(attribute.Val))
			task.Duration = &value
		}
		if err != nil && r.err == nil {
			r.err = fmt.Errorf("node %q: %w", task.ID, err)
		}
	}
}

func (r *reader) connect(from, to []int) {
	if r.reversed {
		from, to = to, from
	}
	if r.edges += len(from) * len(to); r.edges > dag.MostEdges {
		r.err = cmp.Or(r.err, fmt.Errorf("the graph has more than %d edges", dag.MostEdges))
		return
	}
	for _, v := range to {
		for _, u := range from {
			r.spec.Tasks[v].Needs = append(r.spec.Tasks[v].Needs, r.spec.Tasks[u].ID)
		}
	}
}

var escapes = strings.NewReplacer(`\"`, `"`, `\\`, `\`)

// unquote makes "a" and a the same name, as they are for Graphviz.
func unquote(id string) string {
	if len(id) >= 2 && id[0] == '"' {
		return escapes.Replace(id[1 : len(id)-1])
	}
	return id
}
