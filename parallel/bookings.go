package parallel

import (
	"math"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/precise"
	"github.com/ordo/ordo/internal/queue"
)

// bookings keep a list scheduler under a ceiling. A task may start only if the
// others could still run in a fallback order that fits, so the scheduler never
// gets stuck. Nil bookings admit everything.
type bookings struct {
	*dag.Problem
	fallback       dag.Order
	position, last []int32
	next           int     // the first step of the fallback that has not started
	steps          skyline // what each of those steps would hold
	started        []bool
	read           []int32 // finished readers
	held           precise.Sum
	passed         []queue.Entry
}

func newBookings(g *dag.Graph, p *dag.Problem, fallback dag.Order) *bookings {
	return &bookings{
		Problem: p, fallback: fallback, position: fallback.Positions(), last: g.LastReaders(fallback),
		steps: newSkyline(g.Held(fallback)), started: make([]bool, g.Len()), read: make([]int32, g.Len()),
	}
}

// mostPassed limits how many ready tasks are tried, so that dispatching stays near-linear.
const mostPassed = 32

// admit takes the first ready task that there is room for. With nothing running,
// the fallback's next task always has room.
func (b *bookings) admit(ready *queue.Heap, waiting []int32, idle bool) (int32, bool) {
	if b == nil {
		if len(*ready) == 0 {
			return 0, false
		}
		return ready.Pop().Item, true
	}
	v, found := int32(0), false
	for b.passed = b.passed[:0]; !found && len(*ready) > 0 && len(b.passed) < mostPassed; {
		entry := ready.Pop()
		if v = entry.Item; !b.started[v] {
			if found = b.hasRoom(v); !found {
				b.passed = append(b.passed, entry)
			}
		}
	}
	for _, entry := range b.passed {
		ready.Push(entry)
	}
	if !found {
		if v = b.fallback[b.next]; !idle && (waiting[v] > 0 || !b.hasRoom(v)) {
			return 0, false
		}
	}
	b.begin(v)
	return v, true
}

func (b *bookings) hasRoom(v int32) bool {
	return b.Allows(b.held.Value()+b.Size[v]) && b.Allows(b.steps.highest(b.position[v])+b.Size[v])
}

func (b *bookings) begin(v int32) {
	b.started[v], b.held = true, b.held.Plus(b.Size[v])
	b.steps.raise(b.position[v], b.Size[v])
	b.steps.drop(b.position[v])
	for b.next < len(b.fallback) && b.started[b.fallback[b.next]] {
		b.next++
	}
}

func (b *bookings) finish(v int32) {
	if b == nil {
		return
	}
	for _, u := range b.Needs(v) {
		if b.read[u]++; int(b.read[u]) == len(b.Readers(u)) {
			b.release(u)
		}
	}
	if len(b.Readers(v)) == 0 {
		b.release(v)
	}
}

func (b *bookings) release(u int32) {
	b.held = b.held.Plus(-b.Size[u])
	b.steps.raise(b.position[b.last[u]], -b.Size[u])
}

// skyline is a list of heights in which a prefix can be raised, and its highest
// found, in logarithmic time. Node i has children 2i and 2i+1, and the leaves
// are the second half.
type skyline []struct {
	lift float64 // added to everything below the node
	top  float64 // the highest below the node, with its own lift but not its ancestors'
}

func newSkyline(heights []float64) skyline {
	leaves := 1
	for leaves < len(heights) {
		leaves *= 2
	}
	s := make(skyline, 2*leaves)
	for k, height := range heights {
		s[leaves+k].top = height
	}
	for i := leaves - 1; i > 0; i-- {
		s[i].top = max(s[2*i].top, s[2*i+1].top)
	}
	return s
}

// raise adds to the heights before an index.
func (s skyline) raise(end int32, amount float64) {
	for i := len(s)/2 + int(end); i > 1; i /= 2 {
		if i%2 == 1 {
			s[i-1].lift += amount
			s[i-1].top += amount
		}
		s[i/2].top = s[i/2].lift + max(s[i].top, s[i^1].top)
	}
}

// drop takes one height out of account.
func (s skyline) drop(index int32) {
	s[len(s)/2+int(index)].top = math.Inf(-1)
	s.raise(index, 0)
}

// highest returns the greatest height before an index.
func (s skyline) highest(end int32) float64 {
	top := math.Inf(-1)
	for i := len(s)/2 + int(end); i > 1; i /= 2 {
		if i%2 == 1 {
			top = max(top, s[i-1].top)
		}
		top += s[i/2].lift
	}
	return top
}
