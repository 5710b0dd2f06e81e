package offsets

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/internal/input/text"
	"github.com/ordo/ordo/internal/output/human"
)

// Warnings says what no choice of minutes can mend.
func Warnings(set *cron.Set) (notes []string) {
	var guessed, outlasting, needless []string
	for j := range int32(set.Len()) {
		job, starts := set.Job(j), set.Starts(j, cron.Turn{})
		if job.ID = text.Redact(job.ID); job.Guessed {
			guessed = append(guessed, job.ID)
		}
		if period := float64(60 * slices.Min(gapsBetween(starts, minutesAWeek))); job.Duration > period {
			outlasting = append(outlasting, fmt.Sprintf("%s takes %s, so it outlasts its period of %s, and its runs overlap each other", human.Name(job.ID), human.Duration(job.Duration), human.Duration(period)))
		}
		if needs := set.Needs(j); len(needs) > 0 {
			busiest := slices.MaxFunc(needs, func(a, b int32) int { return cmp.Compare(set.RunsAWeek(a), set.RunsAWeek(b)) })
			if set.RunsAWeek(j) > set.RunsAWeek(busiest) {
				needless = append(needless, fmt.Sprintf("%s runs more often than its inputs change: %d times a week, against %d for %s", human.Name(job.ID), set.RunsAWeek(j), set.RunsAWeek(busiest), human.Name(text.Redact(set.Job(busiest).ID))))
			}
		}
	}
	if guessed != nil {
		notes = append(notes, fmt.Sprintf("the duration is a guess for %s (%s), and so is every figure; give real ones with --amend", human.Count(len(guessed), "job"), human.Some(guessed)))
	}
	return slices.Concat(notes, firstFew(outlasting), firstFew(needless))
}

func firstFew(notes []string) []string {
	const few = 5
	if len(notes) > few {
		notes[few-1] += fmt.Sprintf("; the same goes for %d more", len(notes)-few)
	}
	return notes[:min(len(notes), few)]
}

// gapsBetween returns the minutes from each of some rising starts to the next, round a period.
func gapsBetween(starts []int, period int) []int {
	gaps := make([]int, len(starts))
	for i, start := range starts {
		gaps[i] = (starts[(i+1)%len(starts)]-start+period-1)%period + 1
	}
	return gaps
}
