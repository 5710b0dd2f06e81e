package batching

import (
	"slices"

	"github.com/ordo/ordo/scans"
)

// floor returns a value that no schedule beats. For waits it is that of jobs
// that wait for nothing. For total time, everything that arrives from some
// moment on needs its own time and a scan of each of its files after that moment.
func (a *improver) floor() float64 {
	if a.objective != scans.TotalTime {
		finish := make([]float64, len(a.jobs))
		for j, job := range a.Jobs() {
			finish[j] = job.At + a.Minimum(job)
		}
		return a.Score(finish)[a.objective]
	}
	var work, floor float64
	scanned := make([]bool, len(a.Files()))
	for _, job := range slices.Backward(a.Jobs()) {
		if work += job.Time; !scanned[job.File] {
			scanned[job.File], work = true, work+a.Files()[job.File].ScanTime
		}
		floor = max(floor, job.At-a.Jobs()[0].At+work)
	}
	return floor
}
