package scans

// Objective names a score.
type Objective string

// The scores. A job's minimum is its file's scan time plus its own time. Its
// absolute perceived wait time (PWT) is its response time less that minimum, and
// its relative PWT is its response time over it.
const (
	AverageAbsolute Objective = "pwt_aa"
	MaximumAbsolute Objective = "pwt_ma"
	AverageRelative Objective = "pwt_ar"
	MaximumRelative Objective = "pwt_mr"
	TotalTime       Objective = "tet" // from the first arrival to the last finish
	MeanResponse    Objective = "art"
)

// Objectives lists the scores, the default objective first.
func Objectives() []Objective {
	return []Objective{AverageAbsolute, MaximumAbsolute, AverageRelative, MaximumRelative, TotalTime, MeanResponse}
}

// Scores holds every score of one schedule.
type Scores map[Objective]float64

// Minimum returns the response time of a job that waits for nothing.
func (w *Workload) Minimum(job Job) float64 { return w.spec.Files[job.File].ScanTime + job.Time }

// Score computes every score from the time at which each job finishes. Jobs
// whose minimum is 0 are left out of the relative scores.
func (w *Workload) Score(finish []float64) Scores {
	var response, absolute, worstAbsolute, relative, worstRelative, relatives, span float64
	for j, job := range w.jobs {
		took, minimum := finish[j]-job.At, w.Minimum(job)
		wait := max(finish[j]-(job.At+minimum), 0)
		response, absolute, worstAbsolute = response+took, absolute+wait, max(worstAbsolute, wait)
		if span = max(span, finish[j]-w.jobs[0].At); minimum > 0 {
			relative, worstRelative, relatives = relative+took/minimum, max(worstRelative, took/minimum), relatives+1
		}
	}
	count := float64(max(len(w.jobs), 1))
	return Scores{
		AverageAbsolute: absolute / count, MaximumAbsolute: worstAbsolute,
		AverageRelative: relative / max(relatives, 1), MaximumRelative: worstRelative,
		TotalTime: span, MeanResponse: response / count,
	}
}
