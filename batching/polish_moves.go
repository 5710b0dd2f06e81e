package batching

import "math"

// wander returns the node some way before or after one; near is likelier than far.
func (p *polisher) wander(at int32) int32 {
	const farthest = 1000
	share := p.random.Float64()
	forward := p.random.IntN(2) == 0
	for steps := int(math.Pow(farthest, share*share)); steps > 0; steps-- {
		if !forward && at != 0 {
			at = p.nodes[at].prev
		} else if next := p.nodes[at].next; forward && next != 0 {
			at = next
		}
	}
	return at
}

// relocate moves a batch. Half the time it then holds just the jobs that have
// arrived by its new start, and trades the difference with its file's next batch.
func (p *polisher) relocate(at int32) {
	prev := p.nodes[at].prev
	p.unlink(at)
	prev = p.wander(prev)
	p.linkAfter(at, prev)
	n := p.nodes[at]
	if n.later == 0 || p.random.IntN(2) == 0 {
		return
	}
	boundary := n.from + 1
	for boundary+1 < p.nodes[n.later].to && p.jobs[boundary].At <= p.nodes[prev].end {
		boundary++
	}
	p.setBoundary(at, boundary)
}

func (p *polisher) shiftBoundary(at int32) {
	n := p.nodes[at]
	if boundary := n.to + 2*p.random.Int32N(2) - 1; n.later != 0 && boundary > n.from && boundary < p.nodes[n.later].to {
		p.setBoundary(at, boundary)
	}
}

func (p *polisher) setBoundary(at, boundary int32) {
	if n := p.nodes[at]; boundary != n.to {
		p.fill(at, group{n.from, boundary})
		p.fill(n.later, group{boundary, p.nodes[n.later].to})
	}
}

// merge joins a batch and its file's next one, in the place of either.
func (p *polisher) merge(at int32) (removed int32, change float64) {
	first := p.nodes[at]
	if first.later == 0 {
		return 0, 0
	}
	second, kept, removed := p.nodes[first.later], first.later, at
	if p.random.IntN(4) == 0 {
		kept, removed = removed, kept
	}
	change = -p.nodes[removed].cost
	p.unlink(removed)
	*p.edit(removed) = node{}
	p.fill(kept, group{first.from, second.to})
	p.chain(first.earlier, kept)
	p.chain(kept, second.later)
	return removed, change
}

// split gives a batch's first jobs a batch of their own, about when they have arrived.
func (p *polisher) split(at int32) (added int32) {
	n := p.nodes[at]
	if n.to-n.from < 2 {
		return 0
	}
	if last := len(p.spare) - 1; last >= 0 {
		added, p.spare = p.spare[last], p.spare[:last]
	} else {
		added, p.nodes = int32(len(p.nodes)), append(p.nodes, node{})
	}
	boundary := n.from + 1 + p.random.Int32N(n.to-n.from-1)
	p.fill(added, group{n.from, boundary})
	p.fill(at, group{boundary, n.to})
	prev := n.prev
	for prev != 0 && p.nodes[p.nodes[prev].prev].end >= p.nodes[added].release {
		prev = p.nodes[prev].prev
	}
	p.linkAfter(added, p.wander(prev))
	p.chain(n.earlier, added)
	p.chain(added, at)
	return added
}

// chain records that two batches hold consecutive jobs of a file; either may be 0.
func (p *polisher) chain(earlier, later int32) {
	p.edit(earlier).later, p.edit(later).earlier = later, earlier
}
