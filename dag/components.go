package dag

import "slices"

// Component is a connected part of a problem, with its tasks numbered afresh.
type Component struct {
	*Problem
	// Tasks maps the component's task numbers to those of the whole.
	Tasks []int32
}

// Components splits the problem into its connected parts. Interleaving two of
// them only lengthens lifetimes, so their best orders, one after another, are a
// best order of the whole.
//
// Each part numbers its tasks as they come in the given valid order, so 0, 1,
// 2, ... is that order within the part, and neighbours lie close in memory.
func (p *Problem) Components(order Order) []Component {
	if p.connected && slices.IsSorted(order) {
		return []Component{{p, order}}
	}
	label, count := p.label(order)
	builders := make([]Builder, count)
	components := make([]Component, count)
	local := make([]int32, p.Len())
	var needs []int32
	for _, v := range order {
		needs = needs[:0]
		for _, u := range p.Needs(v) {
			needs = append(needs, local[u])
		}
		c := label[v] - 1
		local[v] = builders[c].Add(p.Weight[v], p.Duration[v], needs)
		components[c].Tasks = append(components[c].Tasks, v)
	}
	for c := range components {
		components[c].Problem = builders[c].Problem()
		components[c].connected, components[c].Ceiling = true, p.Ceiling
		components[c].Size = gather(p.Size, components[c].Tasks)
	}
	return components
}

func gather(values []float64, tasks []int32) []float64 {
	gathered := make([]float64, len(tasks))
	for k, v := range tasks {
		gathered[k] = values[v]
	}
	return gathered
}

// label numbers the components from 1, by first appearance in the order.
func (p *Precedence) label(order Order) (label []int32, count int32) {
	label = make([]int32, p.Len())
	var stack []int32
	visit := func(tasks ...int32) {
		for _, v := range tasks {
			if label[v] == 0 {
				label[v] = count
				stack = append(stack, v)
			}
		}
	}
	for _, first := range order {
		if label[first] != 0 {
			continue
		}
		count++
		for visit(first); len(stack) > 0; {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			visit(p.Needs(v)...)
			visit(p.Readers(v)...)
		}
	}
	return label, count
}

// Identity returns the order 0, 1, ..., n-1.
func Identity(n int) Order {
	order := make(Order, n)
	for v := range order {
		order[v] = int32(v)
	}
	return order
}
