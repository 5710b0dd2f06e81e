package history

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/input/jsondoc"
)

// RunResults is the file in which dbt records a run.
const RunResults = "run_results.json"

type runResults struct {
	Metadata struct {
		Generated jsondoc.Lenient[string] `json:"generated_at"`
	} `json:"metadata"`
	Args struct {
		Which   jsondoc.Lenient[string] `json:"which"`
		Empty   jsondoc.Lenient[bool]   `json:"empty"`
		Sample  jsontext.Value          `json:"sample"`
		Threads jsondoc.Lenient[int]    `json:"threads"`
	} `json:"args"`
	Results []struct {
		ID      string                    `json:"unique_id"`
		Status  jsondoc.Lenient[string]   `json:"status"`
		Seconds jsondoc.Lenient[*float64] `json:"execution_time"`
		Thread  jsondoc.Lenient[string]   `json:"thread_id"`
		Timing  jsondoc.Lenient[[]struct {
			Started time.Time `json:"started_at"`
		}] `json:"timing"`
	} `json:"results"`
}

// unreal says why the times are not those of a real build, or returns "".
func (r *runResults) unreal() string {
	switch sample := string(r.Args.Sample); {
	case !slices.Contains([]string{"run", "build", "seed", "snapshot", "retry", "test"}, r.Args.Which.Value):
		return fmt.Sprintf("%q", r.Args.Which.Value)
	case r.Args.Empty.Value:
		return "a run with --empty"
	case !slices.Contains([]string{"", "null", "false", `""`}, sample):
		return "a run with --sample"
	}
	return ""
}

// A test that fails or warns has still run in full.
var dbtStatuses = map[string]Status{"success": Done, "partial success": Done, "pass": Done, "warn": Done, "fail": Done, "error": Failed, "runtime error": Failed}

// LoadRunResults returns the records of a run_results.json.
func LoadRunResults(path string) (records []Record, notes []string, _ error) {
	content, err := readText(path)
	if err != nil {
		return nil, nil, err
	}
	return readRunResults(content, path)
}

func readRunResults(content []byte, path string) (records []Record, notes []string, _ error) {
	var run runResults
	if err := jsondoc.Pick(jsondoc.Whole(content, path), &run); err != nil {
		return nil, nil, err
	}
	if origin := run.unreal(); origin != "" {
		return nil, []string{fmt.Sprintf("%s is from %s, not from a real run, so its times were not used", RunResults, origin)}, nil
	}
	var began time.Time
	for _, result := range run.Results {
		if steps := result.Timing.Value; len(steps) > 0 && !steps[0].Started.IsZero() && (began.IsZero() || steps[0].Started.Before(began)) {
			began = steps[0].Started
		}
	}
	threads := map[string]int{}
	for _, result := range run.Results {
		r := Record{Version: Version, Run: run.Metadata.Generated.Value, Task: result.ID, Workers: run.Args.Threads.Value, Status: dbtStatuses[strings.ToLower(result.Status.Value)]}
		if r.Seconds = check.Or(result.Seconds.Value, -1); !r.isValid() || strings.HasPrefix(r.Task, "operation.") {
			continue
		}
		if _, known := threads[result.Thread.Value]; !known {
			threads[result.Thread.Value] = len(threads)
		}
		if steps := result.Timing.Value; len(steps) > 0 {
			r.Start = max(steps[0].Started.Sub(began).Seconds(), 0)
		}
		r.Worker = threads[result.Thread.Value]
		records = append(records, r)
	}
	return records, nil, nil
}
