package rcpsp

import (
	"math/rand/v2"
	"slices"

	"github.com/ordo/ordo/search"
)

// Beyond mostDynasearched tasks, too few quadratic steps fit in a run, and annealing does better.
const mostDynasearched = 500

// dynasearch lowers the lateness of one worker's list (Congram, Potts and van de Velde 2002). A move changes only its own
// stretch, so dynamic programming finds the best set of moves that do not overlap. The moves are swaps and, after Grosso,
// Della Croce and Tadei (2004), shifts.
type dynasearch struct {
	*project
	random   *rand.Rand
	list     []int32
	position []int32
	places   []place // one more than there are tasks
}

// place sums up the tasks before one in the list, and says how far that one can move.
type place struct {
	end, paid, lateWeight, fines float64
	lastNeed, firstReader        int32
	sunk                         float64 // what the later tasks so far gain if this one goes behind them
	gain                         float64 // of the best moves before it
	move                         move    // the last of those
}

// move takes the first task of a stretch to its end, or the last to its start, or both.
type move struct {
	from         int32
	sinks, rises bool
}

// iterateDynasearch kicks the list out of one local optimum after another, and now and then goes back to the best.
func (p *project) iterateDynasearch(run *search.Run, best schedule, enough cost, report func(cost)) schedule {
	const kicksPerReturn = 5
	g := p.newGenerator()
	d := &dynasearch{project: p, random: run.Rand(), list: slices.Clone(p.order), position: make([]int32, p.n), places: make([]place, p.n+1)}
	g.sortByStart(d.list, best.finish)
	kept, lowest := slices.Clone(d.list), best.penalty
	for kicks := 1; enough.beats(best.cost); kicks++ {
		for d.improve(run) {
		}
		if paid := d.places[p.n].paid; paid <= lowest {
			kept, lowest = append(kept[:0], d.list...), paid
			found := schedule{finish: make([]float64, p.n)}
			if g.decode(kept, &found); found.beats(best.cost) {
				best = found
				report(best.cost)
			}
		}
		if !run.Going() {
			break
		} else if kicks%kicksPerReturn == 0 {
			copy(d.list, kept)
		}
		d.kick()
	}
	return best
}

func (d *dynasearch) survey() {
	for k, v := range d.list {
		d.position[v] = int32(k)
	}
	for k, v := range d.list {
		at, next := &d.places[k], &d.places[k+1]
		next.end = at.end + d.duration[v]
		penalty := d.penalty(v, next.end)
		if next.paid, next.lateWeight, next.fines = at.paid+penalty, at.lateWeight, at.fines; penalty > 0 {
			next.lateWeight, next.fines = at.lateWeight+d.weight[v], at.fines+d.fine[v]
		}
		at.lastNeed, at.firstReader, at.sunk = -1, int32(d.n), 0
		for _, u := range d.before[v] {
			at.lastNeed = max(at.lastNeed, d.position[u])
		}
		for _, u := range d.after[v] {
			at.firstReader = min(at.firstReader, d.position[u])
		}
	}
}

// improve makes the best set of moves, and reports whether there was one. If not, the places are up to date.
func (d *dynasearch) improve(run *search.Run) bool {
	d.survey()
	for j := range int32(d.n) {
		if d.chooseMoveUpTo(j); !run.Tick(int64(1 + j/16)) {
			return false
		}
	}
	if d.places[d.n].gain <= d.places[d.n].paid*search.Tolerance {
		return false
	}
	for j := int32(d.n - 1); j >= 0; j = d.places[j+1].move.from - 1 {
		switch m := d.places[j+1].move; {
		case m.sinks && m.rises:
			d.list[m.from], d.list[j] = d.list[j], d.list[m.from]
		case m.sinks:
			shift(d.list, d.position, m.from, j)
		case m.rises:
			shift(d.list, d.position, j, m.from)
		}
	}
	return true
}

// chooseMoveUpTo finds the best move whose stretch ends with the task at j, given the best moves before each place.
func (d *dynasearch) chooseMoveUpTo(j int32) {
	b, last, after := d.list[j], &d.places[j], &d.places[j+1]
	after.gain, after.move = last.gain, move{from: j}
	offer := func(gain float64, m move) {
		if gain > after.gain {
			after.gain, after.move = gain, m
		}
	}
	paidByB, passed := after.paid-last.paid, 0.0 // passed is what the tasks that b overtakes lose
	for i := j - 1; i >= 0; i-- {
		a, first, second := d.list[i], &d.places[i], &d.places[i+1]
		paidByA, canSink, canRise := second.paid-first.paid, first.firstReader > j, last.lastNeed < i
		sinking, rising := paidByA-d.penalty(a, after.end), paidByB-d.penalty(b, first.end+d.duration[b])
		if first.sunk += paidByB - d.penalty(b, after.end-d.duration[a]); canSink {
			offer(first.gain+sinking+first.sunk, move{i, true, false})
		}
		if passed += d.penalty(a, second.end+d.duration[b]) - paidByA; canRise {
			offer(first.gain+rising-passed, move{i, false, true})
		}
		if !canSink || !canRise {
			continue
		}
		// Only the late tasks in between can gain, which rules out most swaps unseen.
		delay, gain := d.duration[b]-d.duration[a], first.gain+sinking+rising
		most := -delay * (last.lateWeight - second.lateWeight)
		if delay < 0 {
			most = min(most+last.fines-second.fines, last.paid-second.paid)
		}
		if gain+most > after.gain {
			gain += last.paid - second.paid
			for k := i + 1; k < j && gain > after.gain; k++ {
				gain -= d.penalty(d.list[k], d.places[k+1].end+delay)
			}
			offer(gain, move{i, true, true})
		}
	}
}

// kick first lets neighbours that are on time change places, mostly towards the order of their
// due dates, which costs nothing and makes room. Then it swaps a few tasks as far as their needs allow.
func (d *dynasearch) kick() {
	const swaps = 6
	end := 0.0
	for k := range d.n - 1 {
		a, b := d.list[k], d.list[k+1]
		if d.penalty(a, end+d.duration[a]+d.duration[b]) == 0 && (d.due[b] < d.due[a] || d.random.IntN(3) == 0) && !slices.Contains(d.before[b], a) {
			d.list[k], d.list[k+1] = b, a
		}
		end += d.duration[d.list[k]]
	}
	for range swaps {
		d.survey()
		i, j := d.random.Int32N(int32(d.n)), d.random.Int32N(int32(d.n))
		i, j = min(i, j), max(i, j)
		if j = min(j, d.places[i].firstReader-1); d.places[j].lastNeed < i {
			d.list[i], d.list[j] = d.list[j], d.list[i]
		} else {
			shift(d.list, d.position, i, j)
		}
	}
}
