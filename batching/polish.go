package batching

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ordo/ordo/scans"
)

// polisher anneals a stretch of a plan: it moves batches, and moves jobs between
// a file's consecutive batches.
//
// Batches form a linked list. A move edits the list, and then retimes it from
// each edit on until the change is absorbed by idle time or a release. Every
// node is saved before it changes, so that a rejected move is undone exactly.
type polisher struct {
	*ledger
	objective scans.Objective
	worst     float64 // the scale of a maximum score
	steepness int     // how often its ratio to that scale is squared
	nodes     []node  // node 0 is before the first batch and after the last
	deadline  float64 // when the plan after the stretch begins
	random    *rand.Rand

	spare  []int32
	saved  []savedNode
	edited []int32
}

type node struct {
	group
	prev, next        int32
	earlier, later    int32 // the file's batches with the jobs just before and after, or 0
	release, duration float64
	weight, end, cost float64
}

type savedNode struct {
	at int32
	node
}

func (p *polisher) load(stretch plan, begin float64) {
	p.nodes = append(p.nodes[:0], node{end: begin})
	endingAt := map[int32]int32{}
	for _, g := range stretch {
		at := int32(len(p.nodes))
		p.nodes = append(p.nodes, node{})
		p.fill(at, g)
		p.linkAfter(at, at-1)
		endingAt[g.to] = at
		p.retime(&p.nodes[at])
		p.saved, p.edited = p.saved[:0], p.edited[:0]
	}
	for at := int32(1); int(at) < len(p.nodes); at++ {
		n := &p.nodes[at]
		if n.from > p.first[p.jobs[n.from].File] && endingAt[n.from] != 0 {
			n.earlier = endingAt[n.from]
			p.nodes[n.earlier].later = at
		}
	}
}

func (p *polisher) plan() (stretch plan) {
	for at := p.nodes[0].next; at != 0; at = p.nodes[at].next {
		stretch = append(stretch, p.nodes[at].group)
	}
	return stretch
}

// edit returns a node that may be changed.
func (p *polisher) edit(at int32) *node {
	p.saved = append(p.saved, savedNode{at, p.nodes[at]})
	return &p.nodes[at]
}

func (p *polisher) fill(at int32, g group) {
	n, sum := p.edit(at), p.sum(g)
	n.group, n.release, n.duration, n.weight = g, p.release(g), p.scanTime(g)+sum.time, sum.weight
	p.edited = append(p.edited, at)
}

func (p *polisher) unlink(at int32) {
	n := p.nodes[at]
	p.edit(n.prev).next, p.edit(n.next).prev = n.next, n.prev
	p.edited = append(p.edited, n.next)
}

func (p *polisher) linkAfter(at, prev int32) {
	n := p.edit(at)
	n.prev, n.next = prev, p.nodes[prev].next
	p.edit(n.prev).next, p.edit(n.next).prev = at, at
	p.edited = append(p.edited, at, n.next)
}

// retime sets a node's end and cost, and returns the change in cost.
func (p *polisher) retime(n *node) float64 {
	n.end = max(p.nodes[n.prev].end, n.release) + n.duration
	before := n.cost
	switch p.objective {
	case scans.MaximumAbsolute, scans.MaximumRelative:
		n.cost = p.steepCost(n)
	case scans.TotalTime: // only the last end counts, which try adds
	default:
		n.cost = n.weight*n.end - p.sum(n.group).weightedArrival
	}
	return n.cost - before
}

// steepCost stands in for a maximum, which most moves would leave unchanged.
func (p *polisher) steepCost(n *node) (cost float64) {
	for _, job := range p.jobs[n.from:n.to] {
		wait, minimum := n.end-job.At, p.Minimum(job)
		if p.objective == scans.MaximumAbsolute {
			cost = max(cost, wait-minimum)
		} else if minimum > 0 {
			cost = max(cost, wait/minimum)
		}
	}
	cost /= p.worst
	for range p.steepness {
		cost *= cost
	}
	return cost
}

// try makes one random move, and keeps it if it costs at most limit. It returns
// the number of batches that it retimed.
func (p *polisher) try(limit float64) (work int64) {
	at := 1 + p.random.Int32N(int32(len(p.nodes)-1))
	if p.nodes[at].from == p.nodes[at].to {
		return 1
	}
	p.saved, p.edited = p.saved[:0], p.edited[:0]
	change, added, removed, end := 0.0, int32(0), int32(0), p.end()
	switch kind := p.random.IntN(10); {
	case kind < 5:
		p.relocate(at)
	case kind < 7:
		p.shiftBoundary(at)
	case kind < 9:
		removed, change = p.merge(at)
	default:
		added = p.split(at)
	}
	if p.settle(change, limit, removed) && (p.objective != scans.TotalTime || p.end()-end <= limit) {
		if removed != 0 {
			p.spare = append(p.spare, removed)
		}
		return int64(len(p.saved))
	}
	for i := len(p.saved) - 1; i >= 0; i-- {
		p.nodes[p.saved[i].at] = p.saved[i].node
	}
	if added != 0 {
		p.spare = append(p.spare, added)
	}
	return int64(len(p.saved))
}

// settle retimes from each edit on, earliest first.
func (p *polisher) settle(change, limit float64, removed int32) bool {
	open := p.edited[:0]
	for _, at := range p.edited {
		if at != 0 && at != removed && !slices.Contains(open, at) {
			open = append(open, at)
		}
	}
	for len(open) > 0 {
		at := slices.MinFunc(open, func(a, b int32) int { return cmp.Compare(p.nodes[p.nodes[a].prev].end, p.nodes[p.nodes[b].prev].end) })
		for changed := true; changed && at != 0; at = p.nodes[at].next {
			if i := slices.Index(open, at); i >= 0 {
				open = slices.Delete(open, i, i+1)
			}
			n := p.edit(at)
			before := n.end
			change += p.retime(n)
			if changed = math.Abs(n.end-before) > 1e-13*before; len(open) == 0 && n.end > before && change > limit {
				return false // from here on batches only get later
			}
		}
	}
	return change <= limit && p.end() <= p.deadline
}

func (p *polisher) end() float64 { return p.nodes[p.nodes[0].prev].end }
