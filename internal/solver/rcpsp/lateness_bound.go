package rcpsp

import (
	"math"
	"slices"

	"github.com/ordo/ordo/internal/numeric/precise"
	"github.com/ordo/ordo/internal/numeric/queue"
	"github.com/ordo/ordo/search"
)

// dualPrices bound tardiness by Lagrangian relaxation. For any price from 0 to its
// weight, a task costs at least price × (finish - due), and the rest of its weight
// times its least tardiness. On one row, Smith's rule minimizes the priced finishes.
type dualPrices struct {
	row
	price []float64
	order []int32 // the row's tasks, by falling price for their work
}

// bound returns the least penalty of the tasks that are left, if none starts before
// now or finishes before its earliest. It also leaves each task's relaxed finish in finish.
func (p *project) dualBound(d *dualPrices, isLeft func(int32) bool, now float64, earliest, finish []float64) (bound float64) {
	for _, v := range d.order {
		if isLeft(v) {
			span := d.amount[v] * p.duration[v] / d.capacity
			finish[v], now = now+span/2+p.duration[v]/2, now+span
			bound += d.price[v] * (finish[v] - max(p.due[v], earliest[v]))
		}
	}
	return bound
}

// tunePrices raises the bound by subgradient steps. It returns the best prices, and
// what they add to the penalty of finishing each task at its earliest.
func (p *project) tunePrices(run *search.Run, r row, earliest []float64, known float64) (best *dualPrices, gain float64) {
	const mostSteps, patience = 3000, 20
	d, finish := &dualPrices{row: r, price: slices.Clone(p.weight)}, make([]float64, p.n)
	tasks := slices.DeleteFunc(slices.Clone(p.order), func(v int32) bool { return r.amount[v]*p.duration[v]*p.weight[v] == 0 })
	for step, pace, stalled := 0, 1.0, 0; step < mostSteps && pace > 1e-4 && run.Tick(int64(len(tasks)+1)); step++ {
		d.order = queue.Sorted(tasks, func(v int32) float64 { return -d.price[v] / (r.amount[v] * p.duration[v]) })
		bound := p.dualBound(d, func(int32) bool { return true }, 0, earliest, finish)
		if stalled++; bound > gain {
			best, gain, stalled = &dualPrices{r, slices.Clone(d.price), d.order}, bound, 0
		} else if stalled > patience {
			pace, stalled = pace/2, 0
		}
		norm := 0.0
		for _, v := range tasks {
			finish[v] -= max(p.due[v], earliest[v])
			if finish[v] < 0 && d.price[v] > 0 || finish[v] > 0 && d.price[v] < p.weight[v] {
				norm += finish[v] * finish[v]
			}
		}
		if norm == 0 || math.IsInf(norm, 1) {
			break
		}
		for _, v := range tasks {
			d.price[v] = min(max(d.price[v]+pace*(known-bound)/norm*finish[v], 0), p.weight[v])
		}
	}
	return best, gain
}

// latenessBound returns a penalty that no schedule goes below, and the prices that gave it, if any.
func (p *project) latenessBound(run *search.Run, rows []row, head []float64, known float64) (bound float64, prices *dualPrices) {
	earliest := make([]float64, p.n)
	for v := range earliest {
		earliest[v] = head[v] + p.duration[v]
	}
	unavoidable := p.costOf(earliest).penalty
	bound = unavoidable
	for i, r := range rows {
		if p.countsLate {
			bound = max(bound, unavoidable+p.leastRejected(r, earliest))
		} else if tuned, gain := p.tunePrices(run.Share(1/float64(len(rows)-i)), r, earliest, known-unavoidable); unavoidable+gain > bound {
			bound, prices = unavoidable+gain, tuned
		}
	}
	return p.roundUpPenalty(bound - known*rounding), prices
}

func (p *project) roundUpPenalty(penalty float64) float64 {
	if p.countsLate {
		penalty = max(penalty, lateTasks(penalty))
	} else if p.whole && precise.AreWhole(p.weight) {
		penalty = math.Ceil(penalty - 1e-6)
	}
	return max(penalty, 0)
}

// lateTasks returns how many a schedule has at least, if its penalty is no lower than this.
func lateTasks(penalty float64) float64 { return max(math.Ceil(penalty-tieShare-1e-6), 0) }

// leastRejected counts, by Moore and Hodgson's rule, how many more tasks must be late for the work of the rest to fit a row.
func (p *project) leastRejected(r row, earliest []float64) (rejected float64) {
	var accepted queue.Heap
	now := 0.0
	for _, v := range queue.Sorted(p.order, func(v int32) float64 { return p.due[v] }) {
		if p.fine[v] == 0 || p.penalty(v, earliest[v]) > 0 {
			continue
		}
		span := r.amount[v] * p.duration[v] / r.capacity
		accepted.Push(queue.Entry{Key: -span})
		if now += span; p.penalty(v, now*(1-1e-9)) > 0 {
			now, rejected = now+accepted.Pop().Key, rejected+1
		}
	}
	return rejected
}
