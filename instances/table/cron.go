package table

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/internal/input/recurring"
	"github.com/ordo/ordo/internal/input/text"
)

var (
	looksLikeCron    = regexp.MustCompile(`^(@\pL+$|[\d*][\d*,/-]*\s+[\d*][\d*,/-]*\s+[\d*$?])`)
	looksLikeCommand = regexp.MustCompile(`[/='"|]|\s-`)
	twoTimes         = regexp.MustCompile(`^\W*(\d\d?:\d\d(?::\d\d)?)(?:\W+|\s+to\s+)(\d\d?:\d\d(?::\d\d)?)\W*$`)
)

// isCron leaves a graph as it is if its column of schedules is only a remark, such as "nightly".
func (r *reader) isCron() bool {
	return r.has(idColumn) && (r.has(periodColumn) && r.has(durationColumn) ||
		slices.ContainsFunc(r.rows, func(row row) bool { return looksLikeCron.MatchString(r.cell(row, scheduleColumn)) }))
}

// readCron takes the rows of one id for several runs of a job. Where the jobs are known already, none needs a schedule.
func (r *reader) readCron() error {
	if !r.has(idColumn) {
		return r.head.fault(errors.New("no column holds the ids; head it id"))
	}
	r.Cron = &cron.Spec{Jobs: []cron.Job{}}
	r.hideSecrets()
	errOfHeader := r.use(idColumn, labelColumn, scheduleColumn, periodColumn, durationColumn, needsColumn, readersColumn, priorityColumn, windowColumn, fixedColumn, spreadColumn)
	errOfTotal := r.dropTotal(durationColumn)
	values, err := r.numbers(periodColumn, durationColumn, priorityColumn)
	if err := cmp.Or(errOfHeader, errOfTotal, err); err != nil {
		return err
	}
	runs := map[string][]float64{}
	for i, row := range r.rows {
		job, err := r.readCronJob(row, values[periodColumn][i], values[priorityColumn][i])
		if err == nil {
			err = r.addCronJob(job, row)
		}
		if err != nil {
			return row.fault(fmt.Errorf("job %q: %w", job.ID, err))
		}
		if seconds := values[durationColumn][i]; seconds != nil {
			runs[job.ID] = append(runs[job.ID], *seconds)
		}
	}
	for j, job := range r.Cron.Jobs {
		recurring.Measure(&r.Cron.Jobs[j], runs[job.ID])
	}
	recurring.Guess(r.Cron.Jobs)
	return r.eachLink(func(at row, need, reader string) {
		_ = r.addCronJob(cron.Job{ID: reader, Guessed: true}, at) // it states nothing that could differ
		if job := &r.Cron.Jobs[r.ids[reader]]; !slices.Contains(job.Needs, need) {
			job.Needs = append(job.Needs, need)
		}
	})
}

// hideSecrets comes before any error can quote a cell, since an amendment may name a job by its command.
func (r *reader) hideSecrets() {
	for _, row := range r.rows {
		for i, cell := range row.cells {
			isName := r.links[i] != nil || i == r.columns[idColumn]
			isLabel := !isName && r.has(labelColumn) && i == r.columns[labelColumn]
			if (isLabel || isName && r.Known != nil) && looksLikeCommand.MatchString(cell) {
				row.cells[i] = text.Redact(cell)
			}
		}
	}
}

func (r *reader) readCronJob(row row, period, priority *float64) (job cron.Job, err error) {
	job = cron.Job{ID: r.cell(row, idColumn), Label: r.cell(row, labelColumn), Schedule: r.text(row, scheduleColumn), Priority: priority}
	if job.Schedule == "" && period != nil {
		if job.Schedule, err = recurring.Every(*period); err != nil {
			return job, err
		}
	}
	if cell := r.text(row, windowColumn); cell != "" {
		times := twoTimes.FindStringSubmatch(cell)
		if times == nil {
			return job, fmt.Errorf("the window %q is not two times of day, such as 05:00-07:00", cell)
		}
		job.Window = times[1:]
	}
	if cell := r.text(row, fixedColumn); cell != "" {
		var known bool
		if job.Fixed, known = truths[strings.ToLower(cell)]; !known {
			return job, fmt.Errorf("fixed is %q, which is neither yes nor no", cell)
		} else if !job.Fixed {
			r.Movable = append(r.Movable, job.ID)
		}
	}
	if cell := r.text(row, spreadColumn); cell != "" {
		number, isPercent := strings.CutSuffix(strings.Replace(cell, ",", ".", 1), "%")
		spread, _, err := parsePlain(trim(number))
		if err != nil {
			return job, fmt.Errorf("the spread %q is not a share such as 30%% or 0.3", cell)
		}
		if job.Spread = &spread; isPercent || r.units[spreadColumn] == "percent" {
			spread /= 100
		}
	}
	return job, nil
}

func (r *reader) addCronJob(job cron.Job, at row) error {
	j, repeated := r.ids[job.ID]
	if !repeated {
		r.ids[job.ID], r.Cron.Jobs, r.Lines = len(r.Cron.Jobs), append(r.Cron.Jobs, job), append(r.Lines, at.line)
		return nil
	}
	first := &r.Cron.Jobs[j]
	first.Label, first.Schedule, first.Fixed = cmp.Or(first.Label, job.Label), cmp.Or(first.Schedule, job.Schedule), first.Fixed || job.Fixed
	first.Priority, first.Spread = cmp.Or(first.Priority, job.Priority), cmp.Or(first.Spread, job.Spread)
	if first.Window == nil {
		first.Window = job.Window
	}
	differs := func(kept, given *float64) bool { return given != nil && *given != *kept }
	if job.Schedule != "" && job.Schedule != first.Schedule || job.Window != nil && !slices.Equal(job.Window, first.Window) ||
		differs(first.Priority, job.Priority) || differs(first.Spread, job.Spread) || first.Fixed && slices.Contains(r.Movable, job.ID) {
		return fmt.Errorf("an earlier row, from line %d on, says otherwise; rows with one id are runs of one job, and may differ only in duration and needs", r.Lines[j])
	}
	return nil
}
