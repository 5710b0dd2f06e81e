package report

import (
	"cmp"
	"slices"

	"github.com/ordo/ordo/dag"
)

// inLanes uses no more lanes than tasks run at once. Workers are alike, so the critical path can have the first lane,
// which other tasks take only if none else is free, and a task can follow one of its needs. That keeps a chain on one row.
func inLanes(g *dag.Graph, bars []bar) [][]bar {
	slices.SortStableFunc(bars, func(a, b bar) int { return cmp.Compare(a.start, b.start) })
	lanes := make([][]bar, mostAtOnce(g, bars))
	last := func(lane int) bar {
		if len(lanes[lane]) == 0 {
			return bar{task: -1}
		}
		return lanes[lane][len(lanes[lane])-1]
	}
	first := 0 // of the lanes for other tasks
	if slices.ContainsFunc(bars, func(b bar) bool { return b.critical }) {
		first = 1
	}
	preferences := []func(lane int, b bar) bool{
		func(lane int, b bar) bool { return lane < first && b.critical },
		func(lane int, b bar) bool { return lane >= first && slices.Contains(g.Needs(b.task), last(lane).task) },
		func(lane int, _ bar) bool { return lane >= first },
		func(int, bar) bool { return true },
	}
	for len(bars) > 0 {
		together := 1
		for together < len(bars) && !g.Before(bars[0].start, bars[together].start) {
			together++
		}
		waiting := bars[:together]
		for _, suits := range preferences {
			waiting = slices.DeleteFunc(waiting, func(b bar) bool {
				for lane := range lanes {
					if !g.Before(b.start, last(lane).finish) && suits(lane, b) {
						lanes[lane] = append(lanes[lane], b)
						return true
					}
				}
				return false
			})
		}
		for _, b := range waiting { // times that are nearly one instant can leave no lane free
			lanes = append(lanes, []bar{b})
		}
		bars = bars[together:]
	}
	return lanes
}

// mostAtOnce takes bars in the order of their starts.
func mostAtOnce(g *dag.Graph, bars []bar) (most int) {
	finishes := make([]float64, len(bars))
	for i, b := range bars {
		finishes[i] = b.finish
	}
	slices.Sort(finishes)
	ended := 0
	for i, b := range bars {
		for ended < i && !g.Before(b.start, finishes[ended]) {
			ended++
		}
		most = max(most, i+1-ended)
	}
	return most
}
