package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/jobs"
)

// readJobs takes a row for each deadline; a job's first row says the rest.
func (r *reader) readJobs() error {
	r.recast(jobTimeColumn, durationColumn)
	err := r.use(idColumn, fileColumn, durationColumn, usageColumn, deadlineColumn, pointsColumn, scanTimeColumn)
	if err := cmp.Or(err, r.dropTotal(durationColumn, pointsColumn)); err != nil {
		return err
	}
	files, errOfFiles := r.readFiles()
	values, err := r.numbers(durationColumn, usageColumn, deadlineColumn, pointsColumn, scanTimeColumn)
	if err := cmp.Or(errOfFiles, err); err != nil {
		return err
	}
	r.Jobs = &jobs.Spec{Jobs: []jobs.Job{}, Files: []jobs.File{}}
	for i, row := range r.rows {
		job := jobs.Job{ID: r.cell(row, idColumn), Time: check.Or(values[durationColumn][i], 0), Usage: values[usageColumn][i]}
		if job.Reads, err = splitList(r.cell(row, fileColumn), files.has); err == nil {
			err = cmp.Or(files.mention(job.Reads, values[scanTimeColumn][i]), r.addJob(job, row, values[deadlineColumn][i], values[pointsColumn][i]))
		}
		if err != nil {
			return row.fault(err)
		}
	}
	for _, job := range r.Jobs.Jobs {
		slices.SortStableFunc(job.Deadlines, func(a, b jobs.Deadline) int { return cmp.Compare(a.By, b.By) })
	}
	for _, file := range files.list {
		r.Jobs.Files = append(r.Jobs.Files, jobs.File{ID: file.ID, ScanTime: file.ScanTime})
	}
	return files.checkComplete()
}

func (r *reader) addJob(job jobs.Job, at row, deadline, points *float64) error {
	j, repeated := r.ids[job.ID]
	if !repeated {
		j = len(r.Jobs.Jobs)
		r.ids[job.ID], r.Jobs.Jobs, r.Lines = j, append(r.Jobs.Jobs, job), append(r.Lines, at.line)
	}
	first := &r.Jobs.Jobs[j]
	switch {
	case job.Reads != nil && !slices.Equal(job.Reads, first.Reads) || job.Time != 0 && job.Time != first.Time:
		return fmt.Errorf("job %q has other files or another duration on line %d; a further row may only add a deadline", job.ID, r.Lines[j])
	case deadline == nil && points != nil:
		return errors.New("the row has points, but no deadline")
	case deadline != nil && points == nil && r.has(pointsColumn):
		return errors.New("the row has a deadline, but no points")
	case deadline != nil:
		first.Deadlines = append(first.Deadlines, jobs.Deadline{By: *deadline, Points: check.Or(points, 1)})
	}
	return nil
}
