package astar

import (
	"math"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/bitset"
	"github.com/ordo/ordo/internal/orders"
	"github.com/ordo/ordo/internal/queue"
	"github.com/ordo/ordo/search"
)

// node records the cheapest known way to a set.
type node struct {
	total        float64 // cost so far plus estimate
	parent, task int32
}

// nodeBytes is a node and its queue entry, at the moment the queue is copied to grow.
const nodeBytes = 16 + 36

type searcher struct {
	*space
	reached *bitset.Table[node]
	open    queue.Heap
	ceiling float64
	// Scratch for one expansion.
	child       bitset.Set
	live, ready []int32
}

// bestFirst is A* over sets of finished tasks.
func bestFirst(run *search.Run, p *dag.Problem, start dag.Order) orders.Result {
	result := orders.Result{Schedule: start, Value: p.Cost(start), Stop: search.Memory}
	n, words := p.Len(), bitset.Words(p.Len())
	const setsPerTask = 5
	room := run.Memory() - int64(setsPerTask*n*words*8)
	mostNodes := min(room/int64(8*words+nodeBytes+bitset.SlotBytes), math.MaxInt32/4) - int64(n)
	if mostNodes <= 0 {
		return result
	}

	s := &searcher{space: newSpace(p), reached: bitset.NewTable[node](words), ceiling: result.Value, child: bitset.New(n), live: make([]int32, 0, n)}
	s.offer(node{total: s.floor, parent: -1}, 0)
	for len(s.open) > 0 {
		next := s.open[0]
		if int(-next.Tie) == n {
			result.Absorb(orders.Scored(run, p, s.path(next.Item), search.Proved))
			break
		}
		if int64(s.reached.Len()) >= mostNodes || !run.Tick(s.expand(s.open.Pop())) {
			if !run.Going() {
				result.Stop = run.Stop()
			}
			result.Prove(next.Key)
			return result
		}
	}
	result.Prove(result.Value)
	return result
}

// expand offers the successors of a set and returns how many it tried.
func (s *searcher) expand(entry queue.Entry) int64 {
	if entry.Key > s.reached.Record(entry.Item).total {
		return 1 // a cheaper way was found after this entry was queued
	}
	finished := s.reached.Set(entry.Item)
	s.live, s.ready = s.liveOutputs(s.live[:0], finished), s.ready[:0]
	for v := range int32(s.Len()) {
		if !s.isReady(v, finished) {
			continue
		}
		if s.isSafe(v, finished, s.live) {
			s.ready = append(s.ready[:0], v)
			break
		}
		s.ready = append(s.ready, v)
	}
	for _, v := range s.ready {
		copy(s.child, finished)
		price := s.advance(v, s.child, s.live)
		s.offer(node{total: entry.Key + price, parent: entry.Item, task: v}, s.child.Len())
	}
	return int64(len(s.ready))
}

// offer queues s.child unless it cannot beat the start or a known way to it.
func (s *searcher) offer(way node, size int) {
	if search.Meets(way.total, s.ceiling) {
		return
	}
	number, isNew := s.reached.Intern(s.child)
	if known := s.reached.Record(number); isNew || way.total < known.total {
		*known = way
		s.open.Push(queue.Entry{Key: way.total, Tie: int32(-size), Item: number})
	}
}

func (s *searcher) path(number int32) (order dag.Order) {
	for way := s.reached.Record(number); way.parent >= 0; way = s.reached.Record(way.parent) {
		order = append(order, way.task)
		for _, u := range slices.Backward(s.lazyNeeds[way.task]) {
			if !s.reached.Set(way.parent).Has(u) {
				order = append(order, u)
			}
		}
	}
	slices.Reverse(order)
	return order
}
