package annealing

import (
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/search"
)

// windowMoves is how many moves each node gets before the windows shift.
const windowMoves = 20

// windowed anneals one order on all cores, each in a window of its own. The
// windows shift from step to step, so that tasks can travel between them.
type windowed struct {
	*annealer
	movers []*mover
}

func newWindowed(run *search.Run, a *annealer) *windowed {
	w := &windowed{annealer: a, movers: make([]*mover, run.Width())}
	for i := range w.movers {
		w.movers[i] = newMover(len(a.order)/len(w.movers), run.Rand())
	}
	return w
}

func (w *windowed) step(run *search.Run, temperature float64) {
	n, width := len(w.order), len(w.movers)
	next := make(dag.Order, n)
	shift := run.Rand().IntN(n)
	run.Share(1).AtMost(windowMoves*int64(n)).Parallel(width, func(i int, part *search.Run) {
		// The window that passes the end of the order wraps round, as two pieces.
		from, to := (shift+i*n/width)%n, (shift+(i+1)*n/width-1)%n+1
		if from >= to {
			w.anneal(part.Share(float64(to)/float64(to+n-from)), w.movers[i], 0, to, temperature, next)
			to = n
		}
		w.anneal(part, w.movers[i], from, to, temperature, next)
	})
	w.reset(next)
	w.keepIfBest()
	run.Report(w.bestCost)
}

func (w *windowed) anneal(run *search.Run, m *mover, from, to int, temperature float64, next dag.Order) {
	c := newChain(w.window(int32(from), int32(to)), dag.Identity(to-from))
	for run.Going() {
		m.sweep(c, temperature)
		run.Spend(batch)
	}
	for k, v := range c.order {
		next[from+k] = w.order[from+int(v)]
	}
}
