package dag

// Forecast is how a plan fares when it is dispatched and durations vary. It comes from simulation.
type Forecast struct {
	// Mean and P95 are those of the makespan.
	Mean float64 `json:"mean"`
	P95  float64 `json:"p95"`
	// OnTime holds, for each task with a deadline, the share of runs that meet it.
	OnTime map[string]float64 `json:"on_time"`
	// Scores and Baseline hold the mean of each score of recurring jobs, under the plan and as they were. Mean and P95 are then those of the objective.
	Scores   map[string]float64 `json:"scores,omitzero"`
	Baseline map[string]float64 `json:"baseline,omitzero"`
	// Tardiness and Late are means.
	Tardiness float64 `json:"tardiness,omitzero"`
	Late      float64 `json:"late,omitzero"`
}
