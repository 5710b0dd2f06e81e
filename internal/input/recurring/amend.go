package recurring

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/input/text"
)

// Change holds what a user says of some jobs. Its id and needs may be ids, labels or patterns.
type Change struct {
	ID       string   `json:"id"`
	Label    string   `json:"label"`
	Schedule string   `json:"schedule"`
	Duration *float64 `json:"duration"`
	Spread   *float64 `json:"spread"`
	Needs    []string `json:"needs"`
	Priority *float64 `json:"priority"`
	Window   []string `json:"window"`
	Fixed    *bool    `json:"fixed"`
}

// Finder knows jobs by id, label and pattern.
type Finder struct {
	jobs            []cron.Job
	byID, withLabel map[string][]int
}

// NewFinder indexes some jobs.
func NewFinder(jobs []cron.Job) Finder {
	f := Finder{jobs, map[string][]int{}, map[string][]int{}}
	for j, job := range jobs {
		f.byID[job.ID], f.withLabel[job.Label] = []int{j}, append(f.withLabel[job.Label], j)
	}
	delete(f.withLabel, "")
	return f
}

// Find returns the jobs that a name means. A command may be given with its secrets.
func (f Finder) Find(name string) (found []int) {
	hidden := text.Redact(name)
	for _, exact := range [][]int{f.byID[name], f.withLabel[name], f.withLabel[hidden]} {
		if exact != nil {
			return exact
		}
	}
	if !strings.ContainsAny(name, "*?") {
		return nil
	}
	pattern, err := regexp.Compile("(?s)^" + strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(hidden)) + "$")
	for j, job := range f.jobs {
		if err == nil && (pattern.MatchString(job.ID) || job.Label != "" && pattern.MatchString(job.Label)) {
			found = append(found, j)
		}
	}
	return found
}

func (f Finder) require(name string) ([]int, error) {
	if found := f.Find(name); found != nil {
		return found, nil
	}
	name = text.Redact(name)
	if f.Find("*"+name+"*") != nil {
		return nil, fmt.Errorf("no job has the id or label %q (did you mean the pattern %q?)", name, "*"+name+"*")
	}
	return nil, fmt.Errorf("%q fits no job's id or label; ordo solve --print-instance shows them", name)
}

// Amend applies changes in their order: needs are added, and other fields replaced. Guesses then follow the durations that are known.
func Amend(set *cron.Set, changes []Change) (*cron.Set, error) {
	spec, finder := set.Spec(), NewFinder(set.Spec().Jobs)
	lastChange := map[int]int{}
	for i, change := range changes {
		found, err := finder.require(change.ID)
		for _, j := range found {
			lastChange[j], err = i, cmp.Or(err, change.apply(&spec.Jobs[j], finder, spec.Origin))
		}
		if err != nil {
			return nil, &check.Error{List: "jobs", Index: i, Err: err}
		}
	}
	Guess(spec.Jobs)
	amended, err := cron.New(spec)
	if fault, ok := errors.AsType[*check.Error](err); ok {
		if i, changed := lastChange[fault.Index]; changed {
			return nil, &check.Error{List: fault.List, Index: i, Err: fault.Err}
		}
		return nil, fault.Err
	}
	return amended, err
}

func (c Change) apply(job *cron.Job, finder Finder, origin cron.Origin) error {
	if c.Schedule != "" && origin.Tool != "" && !slices.Equal(strings.Fields(c.Schedule), strings.Fields(job.Schedule)) {
		return fmt.Errorf("job %q runs at %q; change that in its %s, from which the plan is written", job.ID, job.Schedule, origin.Tool)
	}
	job.Label, job.Schedule = cmp.Or(text.Redact(c.Label), job.Label), cmp.Or(c.Schedule, job.Schedule)
	job.Duration, job.Guessed = check.Or(c.Duration, job.Duration), job.Guessed && c.Duration == nil
	job.Spread, job.Priority, job.Fixed = cmp.Or(c.Spread, job.Spread), cmp.Or(c.Priority, job.Priority), check.Or(c.Fixed, job.Fixed)
	if c.Window != nil {
		job.Window = c.Window
	}
	for _, name := range c.Needs {
		found, err := finder.require(name)
		if err != nil {
			return err
		}
		for _, j := range found {
			if need := finder.jobs[j].ID; (need != job.ID || name == c.ID && len(found) == 1) && !slices.Contains(job.Needs, need) { // a pattern may fit the job itself
				job.Needs = append(slices.Clip(job.Needs), need)
			}
		}
	}
	return nil
}
