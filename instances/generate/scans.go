package generate

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ordo/ordo/scans"
	"github.com/ordo/ordo/search"
)

// Scans is the workload of the VLDB 2008 paper's section 6.1: scan times of 1
// plus the size of a Cauchy variable, Pareto rates, and Poisson arrivals whose
// job time is a tenth, a fifth or three tenths of the scan.
type Scans struct {
	Files   int
	Load    float64 // the sum of rate × job time
	Horizon float64 // 0 gives the rates alone
	// Work multiplies job times, and so raises the load without raising the rates.
	Work float64
	// Burst is the ratio of a file's high to its low rate, between which it
	// switches after a job with probability 0.05 (section 8.2.2).
	Burst float64
	Seed  uint64
}

// Generate describes the workload.
func (s Scans) Generate(name string) (scans.Spec, error) {
	if err := cmp.Or(within("files", s.Files, 1, mostItems), within("load", s.Load, 0, 100), within("work", s.Work, 0, 1000), within("burst", s.Burst, 1, 1000)); err != nil {
		return scans.Spec{}, err
	}
	const meanShare = 0.6*0.1 + 0.2*0.2 + 0.2*0.3
	random := search.NewRand(s.Seed)
	cauchy, pareto := distuv.StudentsT{Sigma: 1, Nu: 1, Src: random}, distuv.Pareto{Xm: 1, Alpha: 1.9, Src: random}
	spec, load, rates := scans.Spec{Name: name, Files: make([]scans.File, s.Files)}, 0.0, 0.0
	for f := range spec.Files {
		scan, rate := 1+math.Abs(cauchy.Rand()), pareto.Rand()
		spec.Files[f] = scans.File{ID: "f" + strconv.Itoa(f), ScanTime: scan, JobTime: s.Work * meanShare * scan, Rate: &rate}
		load, rates = load+rate*meanShare*scan, rates+rate
	}
	if err := within("the number of jobs", math.Round(rates*s.Load/load*s.Horizon), 0, mostItems); err != nil {
		return scans.Spec{}, err
	}
	if s.Horizon > 0 {
		spec.Arrivals = []scans.Arrival{}
	}
	for _, file := range spec.Files {
		*file.Rate *= s.Load / load
		spec.Arrivals = s.arrive(spec.Arrivals, file, random)
	}
	slices.SortFunc(spec.Arrivals, func(a, b scans.Arrival) int { return cmp.Compare(a.At, b.At) })
	return spec, nil
}

func (s Scans) arrive(arrivals []scans.Arrival, file scans.File, random *rand.Rand) []scans.Arrival {
	share := distuv.NewCategorical([]float64{0.6, 0.2, 0.2}, random)
	jobTimes := []float64{0.1 * s.Work * file.ScanTime, 0.2 * s.Work * file.ScanTime, 0.3 * s.Work * file.ScanTime}
	low := *file.Rate * (1 + s.Burst) / (2 * s.Burst) // half the jobs come at each rate
	rates, state := [2]float64{low, low * s.Burst}, random.IntN(2)
	for at := 0.0; ; {
		if at += (distuv.Exponential{Rate: rates[state], Src: random}).Rand(); at >= s.Horizon {
			return arrivals
		}
		arrivals = append(arrivals, scans.Arrival{At: at, File: file.ID, JobTime: &jobTimes[int(share.Rand())]})
		if random.Float64() < 0.05 {
			state = 1 - state
		}
	}
}

// Waves is the arrival patterns of the S3 paper: jobs on one file that come in
// dense groups. One group is its dense pattern, and three its sparse one.
type Waves struct {
	Jobs, Groups int
	Spacing      float64 // the mean time between jobs of a group; a scan takes 100
	Pause        float64 // the time between groups
	Overhead     float64 // of each round of a circular scan
	Seed         uint64
}

// Generate describes the workload.
func (w Waves) Generate(name string) (scans.Spec, error) {
	if err := cmp.Or(within("jobs", w.Jobs, 1, mostItems), within("groups", w.Groups, 1, max(w.Jobs, 1))); err != nil {
		return scans.Spec{}, err
	}
	spec := scans.Spec{Name: name, RoundOverhead: w.Overhead, Files: []scans.File{{ID: "input", ScanTime: 100, JobTime: 2, Segments: new(10)}}}
	gap := distuv.Uniform{Max: 2 * w.Spacing, Src: search.NewRand(w.Seed)}
	for j, at := 0, 0.0; j < w.Jobs; j++ {
		spec.Arrivals = append(spec.Arrivals, scans.Arrival{ID: "j" + strconv.Itoa(j+1), At: at, File: "input"})
		if at += gap.Rand(); (j+1)*w.Groups/w.Jobs > j*w.Groups/w.Jobs {
			at += w.Pause
		}
	}
	return spec, nil
}
