package relax

import "github.com/ordo/ordo/search"

// network carries supply to demand along arcs of no limit. Each arc is stored at
// both ends; an end's room is what can be sent from there.
type network struct {
	excess []float64 // negative for demand
	first  []int32   // node v has ends[first[v]:first[v+1]]
	ends   []arcEnd
	label  []int32 // at most the distance to a demand
	next   []int32 // the first end that may still be worth a push
}

type arcEnd struct {
	room      float64
	to, other int32
}

// newNetwork calls list twice. It returns nil if there are too many arcs.
func newNetwork(supply []float64, mostArcs int64, list func(add func(from, to int32))) *network {
	const unlimited = 1e308
	n := &network{excess: supply, first: make([]int32, len(supply)+1), label: make([]int32, len(supply)), next: make([]int32, len(supply))}
	arcs := int64(0)
	list(func(from, to int32) {
		n.first[from+1]++
		n.first[to+1]++
		arcs++
	})
	if arcs > min(mostArcs, 1<<29) {
		return nil
	}
	for v := range supply {
		n.first[v+1] += n.first[v]
	}
	n.ends = make([]arcEnd, 2*arcs)
	copy(n.next, n.first)
	list(func(from, to int32) {
		n.ends[n.next[from]], n.ends[n.next[to]] = arcEnd{unlimited, to, n.next[to]}, arcEnd{0, from, n.next[from]}
		n.next[from]++
		n.next[to]++
	})
	return n
}

// maximumFlow is push-relabel, first in first out, with labels made anew now and
// then. At a limit it returns the demand that has been met so far.
func (n *network) maximumFlow(run *search.Run) (flow float64) {
	for run.Spend(int64(len(n.ends) / 64)) {
		active := n.relabelAll()
		if len(active) == 0 {
			break
		}
		for work := len(n.ends) / 2; len(active) > 0 && work >= 0; active = active[1:] {
			v := active[0]
			for n.excess[v] > 0 && n.label[v] < int32(len(n.label)) {
				if work--; n.next[v] == n.first[v+1] {
					work -= n.relabel(v)
					break
				}
				e := &n.ends[n.next[v]]
				if e.room == 0 || n.label[e.to] != n.label[v]-1 {
					n.next[v]++
					continue
				}
				sent, before := min(n.excess[v], e.room), n.excess[e.to]
				e.room, n.ends[e.other].room = e.room-sent, n.ends[e.other].room+sent
				n.excess[v], n.excess[e.to], flow = n.excess[v]-sent, before+sent, flow+min(sent, max(-before, 0))
				if before <= 0 && n.excess[e.to] > 0 {
					active = append(active, e.to)
				}
			}
			if n.excess[v] > 0 && n.label[v] < int32(len(n.label)) {
				active = append(active, v)
			}
		}
	}
	return flow
}

func (n *network) relabel(v int32) (work int) {
	lowest, ends := int32(len(n.label)), n.ends[n.first[v]:n.first[v+1]]
	for _, e := range ends {
		if e.room > 0 {
			lowest = min(lowest, n.label[e.to]+1)
		}
	}
	n.label[v], n.next[v] = lowest, n.first[v]
	return len(ends)
}

// relabelAll searches back from all demand, and returns the nodes whose supply can get there, the farthest first.
func (n *network) relabelAll() (active []int32) {
	unreached, reached := int32(len(n.label)), make([]int32, 0, len(n.label))
	for v, excess := range n.excess {
		if n.label[v], n.next[v] = unreached, n.first[v]; excess < 0 {
			n.label[v], reached = 0, append(reached, int32(v))
		}
	}
	for i := 0; i != len(reached); i++ {
		v := reached[i]
		for _, e := range n.ends[n.first[v]:n.first[v+1]] {
			if n.label[e.to] == unreached && n.ends[e.other].room > 0 {
				n.label[e.to], reached = n.label[v]+1, append(reached, e.to)
			}
		}
	}
	for i := len(reached) - 1; i >= 0; i-- {
		if n.excess[reached[i]] > 0 {
			active = append(active, reached[i])
		}
	}
	return active
}

// isCutOff reports, after a maximum flow, whether a node can reach no demand.
func (n *network) isCutOff(v int32) bool { return n.label[v] == int32(len(n.label)) }
