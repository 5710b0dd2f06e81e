// Package sharing is processor sharing: while the loads of the running tasks add up
// to L above a capacity C, each task with a load advances at C / L of its speed.
package sharing

import (
	"math"

	"github.com/ordo/ordo/internal/numeric/precise"
	"github.com/ordo/ordo/internal/numeric/queue"
)

// Machine says when running tasks end. Tasks with a load all fall behind at one rate, so
// they are kept by their end on a clock that lags with them, and no event moves another.
type Machine struct {
	capacity   float64
	loadOf     func(int32) float64
	load       precise.Sum
	since, lag float64 // when the load last changed, and the lag by then
	working    queue.Heap
	waiting    queue.Heap // the tasks that nothing slows, by their real end
}

// New returns an idle machine. Under a capacity of 0, nothing is ever slowed.
func New(capacity float64, load func(task int32) float64) *Machine {
	return &Machine{capacity: capacity, loadOf: load}
}

// Running returns the number of tasks under way.
func (m *Machine) Running() int { return len(m.working) + len(m.waiting) }

// Start begins a task that takes some time when alone. Of tasks that end together, the lower rank ends first.
func (m *Machine) Start(task, rank int32, now, duration float64) {
	if m.capacity == 0 || duration == 0 || m.loadOf(task) == 0 {
		m.waiting.Push(queue.Entry{Key: now + duration, Tie: rank, Item: task})
		return
	}
	m.addLoad(now, min(m.loadOf(task), m.capacity))
	m.working.Push(queue.Entry{Key: now - m.lag + duration, Tie: rank, Item: task})
}

// NextEnd returns when a task next ends if no other starts before, or infinity.
func (m *Machine) NextEnd() float64 {
	if len(m.waiting) > 0 {
		return min(m.waiting[0].Key, m.endOfWork())
	}
	return m.endOfWork()
}

// Finish ends that task.
func (m *Machine) Finish() (task int32, at float64) {
	if at = m.endOfWork(); len(m.waiting) > 0 && m.waiting[0].Key <= at {
		done := m.waiting.Pop()
		return done.Item, done.Key
	}
	task = m.working.Pop().Item
	if m.addLoad(at, -min(m.loadOf(task), m.capacity)); len(m.working) == 0 {
		m.load, m.lag = precise.Sum{}, 0
	}
	return task, at
}

func (m *Machine) endOfWork() float64 {
	if len(m.working) == 0 {
		return math.Inf(1)
	}
	unhindered := max(m.working[0].Key+m.lag, m.since)
	return unhindered + (unhindered-m.since)*(m.slowdown()-1)
}

func (m *Machine) slowdown() float64 { return max(m.load.Value()/m.capacity, 1) }

func (m *Machine) addLoad(now, change float64) {
	if now > m.since {
		m.since, m.lag = now, m.lag+(now-m.since)*(1-1/m.slowdown())
	}
	m.load = m.load.Plus(change)
}

// Work undoes the sharing: from when each task really started and how long it took,
// it returns how long each would have taken alone.
func Work(capacity float64, load func(task int32) float64, start, took []float64) []float64 {
	work := append([]float64{}, took...)
	var events []queue.Entry
	for v := range int32(len(took)) {
		if capacity > 0 && took[v] > 0 && load(v) > 0 {
			events = append(events, queue.Entry{Key: start[v], Tie: 1, Item: v}, queue.Entry{Key: start[v] + took[v], Tie: -1, Item: v})
		}
	}
	queue.Sort(events)
	m := New(capacity, load)
	for _, e := range events {
		m.addLoad(e.Key, float64(e.Tie)*min(load(e.Item), capacity))
		work[e.Item] += float64(e.Tie) * m.lag
	}
	return work
}
