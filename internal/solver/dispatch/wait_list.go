package dispatch

import (
	"math"
	"math/bits"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/numeric/queue"
)

// waitList holds the tasks that wait for one pool, or for two, and finds the first that fits.
//
// It is a digital search tree with a node for each distinct demand. The path to a node follows the
// demand's bits from the top, of each pool in turn, so that a subtree covers a box of demands. For n
// demands, a search visits about log n nodes with one pool, and at worst about √n with two.
type waitList struct {
	pools []int32
	bits  [2]int // in each pool's size
	root  *demandNode
	awake queue.Heap // the tasks that were woken, and have not been tried since
}

// demand is a number of slots of each of a wait list's pools.
type demand [2]int

func (d demand) fits(free demand) bool { return d[0] <= free[0] && d[1] <= free[1] }

// demandNode holds the tasks of one demand. Invariant: first is the earliest task
// in its subtree, and least is the lowest demand of each pool among those tasks.
type demandNode struct {
	first         queue.Entry
	least, demand demand
	children      [2]*demandNode
	parent        *demandNode
	tasks         queue.Heap
}

// noTask comes after every task.
var noTask = queue.Entry{Key: math.Inf(1), Tie: math.MaxInt32}

func newWaitList(g *dag.Graph, pools ...int32) *waitList {
	l := &waitList{pools: pools}
	for i, pool := range pools {
		l.bits[i] = bits.Len(uint(g.Pools()[pool].Slots))
	}
	return l
}

func (l *waitList) add(task queue.Entry, uses []dag.Use) {
	var wanted demand
	for _, use := range uses {
		for i, pool := range l.pools {
			if use.Pool == pool {
				wanted[i] = use.Slots
			}
		}
	}
	node := l.nodeFor(wanted)
	node.tasks.Push(task)
	node.update()
}

func (l *waitList) nodeFor(wanted demand) *demandNode {
	var parent *demandNode
	place, bitsLeft := &l.root, l.bits
	for i := 0; *place != nil && (*place).demand != wanted; i ^= 1 {
		if bitsLeft[i] > 0 {
			bitsLeft[i]--
			parent = *place
			place = &parent.children[wanted[i]>>bitsLeft[i]&1]
		}
	}
	if *place == nil {
		*place = &demandNode{first: noTask, demand: wanted, parent: parent}
	}
	return *place
}

// wake takes out the first task that the free slots have room for, unless an earlier one is still awake.
func (l *waitList) wake(slots []int) (task queue.Entry, found bool) {
	search := firstFit{task: noTask}
	for i, pool := range l.pools {
		search.free[i] = slots[pool]
	}
	if len(l.awake) > 0 {
		search.task = l.awake[0]
	}
	if search.visit(l.root); search.node == nil {
		return task, false
	}
	l.awake.Push(search.node.tasks.Pop())
	search.node.update()
	return search.task, true
}

// update restores the invariant after a change to the node's own tasks.
func (n *demandNode) update() {
	for ; n != nil; n = n.parent {
		first, least := noTask, demand{math.MaxInt, math.MaxInt}
		if len(n.tasks) > 0 {
			first, least = n.tasks[0], n.demand
		}
		for _, child := range n.children {
			if child == nil {
				continue
			}
			if child.first.Before(first) {
				first = child.first
			}
			least = demand{min(least[0], child.least[0]), min(least[1], child.least[1])}
		}
		if first == n.first && least == n.least {
			return
		}
		n.first, n.least = first, least
	}
}

// firstFit is a branch and bound for the earliest task whose demand fits.
type firstFit struct {
	free demand
	task queue.Entry // the one to beat
	node *demandNode // where it waits
}

func (f *firstFit) visit(n *demandNode) {
	if n == nil || !n.first.Before(f.task) || !n.least.fits(f.free) {
		return
	}
	if len(n.tasks) > 0 && n.demand.fits(f.free) && n.tasks[0].Before(f.task) {
		f.task, f.node = n.tasks[0], n
	}
	earlier, later := n.children[0], n.children[1]
	if later != nil && later.first == n.first {
		earlier, later = later, earlier
	}
	f.visit(earlier)
	f.visit(later)
}
