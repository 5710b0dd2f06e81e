package ordo

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/scans"
	"github.com/ordo/ordo/search"
	"github.com/ordo/ordo/warehouse"
)

// FormatVersion is the version of the JSON form of instances and solutions.
const FormatVersion = 1

// Status says whether a schedule is proved to be the best.
type Status string

// The statuses of a solution.
const (
	Optimal  Status = "optimal"
	Feasible Status = "feasible"
)

// Scores maps the name of each of a kind's scores to its value.
type Scores map[string]float64

// Solution is a schedule and what is claimed about it. [Verify] needs only the
// schedule; it takes Value as a claim when Objective is set.
type Solution struct {
	Version   int     `json:"version,omitzero"`
	Kind      string  `json:"kind,omitzero"`
	Instance  string  `json:"instance,omitzero"`
	Algorithm string  `json:"algorithm,omitzero"`
	Objective string  `json:"objective,omitzero"`
	Status    Status  `json:"status,omitzero"`
	Value     float64 `json:"value"`
	// Bound is a value that no schedule beats, or nil when none was proved.
	Bound *float64 `json:"bound,omitzero"`
	// Gap is the distance between Value and Bound, as a share of the larger.
	Gap      *float64  `json:"gap,omitzero"`
	Scores   Scores    `json:"scores,omitzero"`
	Baseline *Baseline `json:"baseline,omitzero"`
	// MaxResident is the ceiling that a graph's peak stays under, if there is one.
	MaxResident *float64 `json:"max_resident,omitzero"`
	// Cache is the size that a graph's rereads are scored with, if there is one.
	Cache *float64 `json:"cache,omitzero"`
	// Capacity is that of the machine that a graph's runs share, if there is one. A graph's own overrides it.
	Capacity float64 `json:"capacity,omitzero"`
	// Drops is the eviction that reaches least_rereads, if that is the objective. Verify does not check it.
	Drops []dag.Drop `json:"drops,omitzero"`
	// Foresight is set when the schedule rests on knowing future arrivals.
	// Online is then the best policy that does not.
	Foresight bool    `json:"foresight,omitzero"`
	Online    *Online `json:"best_online,omitzero"`
	// These describe a warehouse's schedule for planners; Verify does not check them.
	Tables           []warehouse.TableStaleness `json:"table_staleness,omitzero"`
	TrackUtilization []float64                  `json:"track_utilization,omitzero"`
	TrackSweep       []SweptTracks              `json:"track_sweep,omitzero"`
	// Forecast is how a graph's plan, or a timetable of recurring jobs, fares when durations vary. Verify does not check it.
	Forecast *dag.Forecast `json:"forecast,omitzero"`
	// Explanation and LastRun follow from Options.Explain and Options.Past. Verify does not check them.
	Explanation *dag.Explanation `json:"explanation,omitzero"`
	LastRun     *dag.LastRun     `json:"last_run,omitzero"`
	// Labels holds those of a graph's tasks, by id.
	Labels map[string]string `json:"labels,omitzero"`
	// Notes say what a reader of the result should know.
	Notes []string `json:"notes,omitzero"`
	Schedule
	Stats Stats `json:"stats,omitzero"`
}

// Schedule holds the fields of the instance's kind; the others are nil.
type Schedule struct {
	// Order lists the task ids of a dag.
	Order []string `json:"order,omitzero"`
	// With several Workers, or with pools or releases, Runs say where and when each task starts.
	Workers int       `json:"workers,omitzero"`
	Runs    []dag.Run `json:"runs,omitzero"`
	// Holds name the tasks that a dispatcher keeps back on purpose.
	Holds []dag.Hold `json:"holds,omitzero"`

	// Batches lists the job ids of each batch of a job set.
	Batches [][]string `json:"batches,omitzero"`
	// Reducers holds each batch's reduce tasks, where jobs state any.
	Reducers []int `json:"reducers,omitzero"`

	// A workload of kind files has one of these three. In JSON, Scans is "batches".
	Scans      []scans.Batch     `json:"-"`
	Rounds     []scans.Round     `json:"rounds,omitzero"`
	BatchSizes []scans.BatchSize `json:"batch_sizes,omitzero"`

	// Updates are those of a warehouse.
	Updates []warehouse.Update `json:"updates,omitzero"`

	// Schedules holds the line of each recurring job, by its id.
	Schedules map[string]string `json:"schedules,omitzero"`
}

// present names the fields that are set.
func (s Schedule) present() (fields []string) {
	for _, field := range []struct {
		name string
		set  bool
	}{
		{"order", s.Order != nil},
		{"runs", s.Runs != nil},
		{"batches", s.Batches != nil || s.Scans != nil},
		{"rounds", s.Rounds != nil},
		{"batch_sizes", s.BatchSizes != nil},
		{"updates", s.Updates != nil},
		{"schedules", s.Schedules != nil},
		{"reducers", s.Reducers != nil},
		{"workers", s.Workers != 0},
		{"holds", s.Holds != nil},
	} {
		if field.set {
			fields = append(fields, field.name)
		}
	}
	return fields
}

// Baseline is what a solution's gain is measured against: the kind's plain
// algorithm, or "start" for the caller's own schedule.
type Baseline struct {
	Algorithm string `json:"algorithm"`
	Scores    Scores `json:"scores"`
	// Schedule is kept for reports, and is not saved.
	Schedule Schedule `json:"-"`
}

// Online is a policy that can be deployed, as the solve command would run it.
type Online struct {
	Algorithm string   `json:"algorithm"`
	Flags     []string `json:"flags,omitzero"`
	Value     float64  `json:"value"`
}

// SweptTracks is how a warehouse fares with one number of tracks.
type SweptTracks struct {
	Tracks           int     `json:"tracks"`
	Staleness        float64 `json:"staleness"`
	RelativeLateness float64 `json:"relative_lateness"`
}

// Stats describes the run that found a solution.
type Stats struct {
	Seconds    float64     `json:"seconds"`
	Seed       uint64      `json:"seed"`
	Stop       search.Stop `json:"stop"`
	Iterations int64       `json:"iterations,omitzero"`
}

// certify sets the status, bound and gap from a proved bound, if there is one.
func (s *Solution) certify(bound *float64, maximized bool) {
	s.Status = Feasible
	if bound == nil {
		return
	}
	met := search.Meets(*bound, s.Value)
	if maximized {
		met = search.Meets(s.Value, *bound)
	}
	if s.Bound = new(*bound); met {
		s.Status, s.Bound, s.Stats.Stop = Optimal, new(s.Value), search.Proved
	}
	s.Gap = new(search.Gap(s.Value, *s.Bound))
}

// fits returns an error unless the solution holds a schedule of the model's kind.
func (s *Solution) fits(m model) error {
	if s.Kind != "" && s.Kind != m.Kind() {
		return fmt.Errorf("the solution is of kind %q, but the instance is of kind %q", s.Kind, m.Kind())
	}
	present := s.present()
	if s.MaxResident != nil && m.Kind() != dag.Kind {
		present = append(present, "max_resident")
	}
	if s.Capacity != 0 && m.Kind() != dag.Kind {
		present = append(present, "capacity")
	}
	if s.Cache != nil && (m.Kind() != dag.Kind || !check.IsQuantity(*s.Cache)) {
		return errors.New(`a "cache" belongs to kind "dag", and must be finite and not negative`)
	}
	if present == nil || present[0] == "workers" || present[0] == "holds" {
		return fmt.Errorf("the solution has no %q", m.fields()[0])
	}
	for _, field := range present {
		if !slices.Contains(m.fields(), field) {
			return fmt.Errorf("the solution has %q, which does not belong to kind %q", field, m.Kind())
		}
	}
	return nil
}
