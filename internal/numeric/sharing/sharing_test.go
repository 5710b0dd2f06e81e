package sharing

import (
	"math"
	"slices"
	"testing"

	"github.com/ordo/ordo/search"
)

// endsBySteps is the plain definition, in small steps of time.
func endsBySteps(capacity float64, start, duration, load []float64) []float64 {
	const step = 1.0 / 2048
	left, end := slices.Clone(duration), slices.Clone(start)
	for now := 0.0; slices.Max(left) > 0; now += step {
		total := 0.0
		for v := range left {
			if start[v] <= now && left[v] > 0 {
				total += min(load[v], capacity)
			}
		}
		for v := range left {
			if start[v] > now || left[v] <= 0 {
				continue
			}
			speed := 1.0
			if load[v] > 0 && total > capacity {
				speed = capacity / total
			}
			left[v], end[v] = left[v]-speed*step, now+step
		}
	}
	return end
}

func TestMachineAgainstSmallStepsAndWorkUndoesIt(t *testing.T) {
	for seed := range uint64(60) {
		random, n := search.NewRand(seed), 7
		capacity := 1 + float64(random.IntN(5))/2
		start, duration, load, took := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
		for v := range n {
			start[v], duration[v], load[v] = float64(random.IntN(8)), float64(random.IntN(5)), []float64{0, 0.5, 1, 1, 4}[random.IntN(5)]
		}
		slices.Sort(start)
		loadOf := func(v int32) float64 { return load[v] }
		m := New(capacity, loadOf)
		for v, now := range append(slices.Clone(start), math.MaxFloat64) {
			for m.NextEnd() <= now {
				done, at := m.Finish()
				took[done] = at - start[done]
			}
			if v < n {
				m.Start(int32(v), 0, now, duration[v])
			}
		}
		want, work := endsBySteps(capacity, start, duration, load), Work(capacity, loadOf, start, took)
		for v := range n {
			if math.Abs(start[v]+took[v]-want[v]) > 0.02 || math.Abs(work[v]-duration[v]) > 1e-9 {
				t.Fatalf("seed %d: task %d ends at %v after work of %v, want %v and %v", seed, v, start[v]+took[v], work[v], want[v], duration[v])
			}
		}
	}
}
