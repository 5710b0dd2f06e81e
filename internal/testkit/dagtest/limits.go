package dagtest

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/ordo/ordo/dag"
)

// Limited returns a random graph of 1 to most tasks, with any mix of pools, releases, deadlines and priorities.
func Limited(random *rand.Rand, most int) *dag.Graph {
	var spec dag.Spec
	for i := range random.IntN(4) {
		spec.Pools = append(spec.Pools, dag.Pool{ID: strconv.Itoa(i), Slots: 1 + random.IntN(6)})
	}
	scale := []float64{1, 1, 0.1, 1000, math.Pi}[random.IntN(5)]
	time := func(below int) *float64 { return new(scale * float64(random.IntN(below))) }
	density, released, due := random.Float64()*random.Float64()*0.6, float64(random.IntN(2))/3, float64(random.IntN(3))/2
	instant := float64(random.IntN(3)/2) * 0.4
	for v := range max(1+random.IntN(most), 1+random.IntN(most)) {
		task := dag.Task{ID: "t" + strconv.Itoa(v), Size: new(float64(random.IntN(5))), Duration: time(9), Uses: map[string]int{}}
		if random.Float64() < instant {
			task.Duration = new(0.0)
		}
		for _, earlier := range spec.Tasks {
			if random.Float64() < density {
				task.Needs = append(task.Needs, earlier.ID)
			}
		}
		for _, pool := range spec.Pools {
			task.Uses[pool.ID] = random.IntN(pool.Slots + 1)
		}
		if random.Float64() < released {
			task.Release = time(12)
		}
		if random.Float64() < due {
			task.Deadline = time(16)
		}
		if random.Float64() < due/2 {
			task.Priority = new(float64(random.IntN(8)) / 2)
		}
		spec.Tasks = append(spec.Tasks, task)
	}
	random.Shuffle(len(spec.Tasks), func(i, j int) { spec.Tasks[i], spec.Tasks[j] = spec.Tasks[j], spec.Tasks[i] })
	g, err := dag.New(spec)
	if err != nil {
		panic(err)
	}
	return g
}

// SameTimes reports whether two schedules tie in an objective, and in the times that settle its ties.
func SameTimes(a, b dag.Scores, objective dag.Objective) bool {
	const lost = 1e-9 // in the difference of a finish and a deadline
	return !slices.ContainsFunc(objective.WithTies(), func(score dag.Objective) bool {
		return score != dag.Residency && !Close(a.Of(score), b.Of(score)) && math.Abs(a.Of(score)-b.Of(score)) > lost
	})
}

// BestTimes tries every order, starting each task no earlier than the one before
// it and as soon as it fits. It returns the best scores for an objective and its
// makespan, among the timetables under a ceiling.
func BestTimes(g *dag.Graph, workers int, objective dag.Objective, ceiling float64) dag.Scores {
	inf := math.Inf(1)
	best := dag.Scores{Makespan: inf, Tardiness: inf, Late: inf}
	EveryOrder(&g.Precedence, func(order dag.Order) {
		t, now := dag.Timetable{Start: make([]float64, g.Len())}, 0.0
		for k, v := range order {
			now = max(now, g.Release(v))
			for !fits(g, t, order[:k], v, now, workers, ceiling) {
				next := inf
				for _, u := range order[:k] {
					if g.Finish(t, u) > now {
						next = min(next, g.Finish(t, u))
					}
				}
				if now = next; now == inf {
					return
				}
			}
			t.Start[v] = now
		}
		if scores := g.ScoreTimes(t); best.Makespan == inf || scores.Beats(best, objective) {
			best = scores
		}
	})
	return best
}

func fits(g *dag.Graph, t dag.Timetable, begun dag.Order, v int32, now float64, workers int, ceiling float64) bool {
	unfinished := func(u int32) bool { return !slices.Contains(begun, u) || g.Finish(t, u) > now }
	held, used := g.Size(v), make([]int, len(g.Pools()))
	for _, u := range append(slices.Clip(begun), v) {
		if u != v && (unfinished(u) || slices.ContainsFunc(g.Readers(u), unfinished)) {
			held += g.Size(u)
		}
		if !unfinished(u) {
			continue
		}
		workers--
		for _, use := range g.Uses(u) {
			if used[use.Pool] += use.Slots; used[use.Pool] > g.Pools()[use.Pool].Slots && g.Duration(v) > 0 {
				return false
			}
		}
	}
	return workers >= 0 && held <= ceiling && !slices.ContainsFunc(g.Needs(v), unfinished)
}
