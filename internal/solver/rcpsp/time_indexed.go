package rcpsp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ordo/ordo/search"
)

// timeIndexedBound bounds the penalty on identical workers by state-space relaxation
// (Abdul-Razaq and Potts 1988). A worker's schedule is a path through time that may
// repeat tasks, though not twice in a row. Each task earns a dual price, which
// subgradient steps tune until the paths hold each task about once.
func (p *project) timeIndexedBound(run *search.Run, head []float64, known float64) (bound float64) {
	const mostCells, patience = 2e6, 12
	horizon := p.horizon()
	if !p.whole || !p.onIdenticalWorkers() || horizon*float64(p.n) > mostCells {
		return 0
	}
	tasks := slices.DeleteFunc(slices.Clone(p.order), func(v int32) bool { return p.duration[v] == 0 })
	paths, workers := make([][2]path, int(horizon)+1), float64(p.capacity[0])
	price, missing, direction := make([]float64, p.n), make([]float64, p.n), make([]float64, p.n)
	for pace, stalled := 1.0, 0; pace > 1e-4 && !search.Meets(bound, known) && run.Spend(int64(len(paths)*len(tasks)/32)); {
		p.cheapestPaths(paths, tasks, head, price)
		value := floats.Sum(price) + workers*paths[len(paths)-1][0].cost
		if stalled++; value > bound {
			bound, stalled = value, 0
		} else if stalled > patience {
			pace, stalled = pace*0.7, 0
		}
		for _, v := range tasks {
			missing[v] = 1
		}
		for at := paths[len(paths)-1][0]; at.last >= 0; at = paths[at.start][at.choice] {
			missing[at.last] -= workers
		}
		const memory = 0.7 // of earlier directions, which damps zigzags
		floats.Scale(memory, direction)
		floats.AddScaled(direction, 1-memory, missing)
		if floats.Norm(missing, 1) == 0 {
			break
		}
		floats.AddScaled(price, pace*(known-value)/max(floats.Dot(direction, direction), 1), direction)
	}
	return p.roundUpPenalty(bound - floats.Norm(price, 1)*1e-10)
}

// path is the cheapest way to fill the time up to some moment.
type path struct {
	cost                float64
	last, start, choice int32 // its last task, or -1, and the path before that
}

// cheapestPaths keeps, for each moment, the best path and the best with another last task.
func (p *project) cheapestPaths(paths [][2]path, tasks []int32, head, price []float64) {
	paths[0] = [2]path{{last: -1}, {cost: math.Inf(1), last: -2}}
	for t := 1; t < len(paths); t++ {
		best := paths[t-1]
		for _, v := range tasks {
			start := float64(t) - p.duration[v]
			if start < head[v] {
				continue
			}
			from, choice := &paths[int(start)], int32(0)
			if from[0].last == v {
				choice = 1
			}
			switch found := (path{from[choice].cost + p.penalty(v, float64(t)) - price[v], v, int32(start), choice}); {
			case found.cost >= best[1].cost:
			case found.cost < best[0].cost && v == best[0].last:
				best[0] = found
			case found.cost < best[0].cost:
				best = [2]path{found, best[0]}
			case v != best[0].last:
				best[1] = found
			}
		}
		paths[t] = best
	}
}
