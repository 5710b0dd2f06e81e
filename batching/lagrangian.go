package batching

import (
	"math"

	"github.com/ordo/ordo/scans"
)

// Relaxation is a rule for steady-state batch sizes (VLDB 2008, section 4). Each
// makes one quantity equal for all files, which leaves one number to choose.
type Relaxation int

// The rules.
const (
	// Relaxation2 minimizes average PWT, and allows for long scans delaying other files.
	Relaxation2 Relaxation = iota
	// Relaxation1 minimizes average PWT, as if files did not delay each other.
	Relaxation1
	// EqualMaximum minimizes maximum PWT.
	EqualMaximum
)

// Lagrangian returns the batch sizes that follow the rule and use all capacity.
// The model is fluid, so a size can be below 1. It takes O(files) time.
func Lagrangian(w *scans.Workload, rule Relaxation) ([]scans.BatchSize, error) {
	if err := w.Sustainable(); err != nil {
		return nil, err
	}
	var shared []scans.File
	allRates, spare, leastScan, leastJob := 0.0, 1.0, math.Inf(1), math.Inf(1)
	for _, file := range w.Files() {
		allRates, spare = allRates+*file.Rate, spare-*file.Rate*file.JobTime
		if isShared(file) {
			shared, leastScan, leastJob = append(shared, file), min(leastScan, file.ScanTime), min(leastJob, file.JobTime)
		}
	}
	// The level is the equal quantity, counted from where the first period is 0.
	period := func(file scans.File, level float64) float64 {
		rate, scan, job := *file.Rate, file.ScanTime, file.JobTime
		switch rule {
		case Relaxation1:
			return math.Sqrt(level) * math.Sqrt(scan/rate/(1+2*rate*job))
		case EqualMaximum:
			return (level + (job - leastJob)) / (1 + rate*job)
		default:
			return math.Sqrt(level+(scan-leastScan)*allRates) * math.Sqrt(scan/rate/(1+rate*job*(1+allRates*job)))
		}
	}
	level := leastWhere(func(level float64) bool {
		scanning := 0.0
		for _, file := range shared {
			scanning += file.ScanTime / period(file, level)
		}
		return scanning <= spare
	})
	sizes := make([]scans.BatchSize, len(w.Files()))
	for f, file := range w.Files() {
		if sizes[f].File = file.ID; isShared(file) {
			sizes[f].Period = period(file, level)
			sizes[f].Size = sizes[f].Period * *file.Rate
		}
	}
	return sizes, nil
}

func isShared(file scans.File) bool { return *file.Rate > 0 && file.ScanTime > 0 }

// leastWhere returns the least positive number at which a rising condition
// holds. Positive floats sort as their bits do, so 63 halvings find it exactly.
func leastWhere(holds func(float64) bool) float64 {
	low, high := uint64(0), math.Float64bits(math.MaxFloat64)
	for high-low > 1 {
		if middle := low + (high-low)/2; holds(math.Float64frombits(middle)) {
			high = middle
		} else {
			low = middle
		}
	}
	return math.Float64frombits(high)
}
