package crontab

import (
	"strings"

	"github.com/ordo/ordo/internal/input/cronline"
)

// Rewrite returns a crontab with new schedules on some lines, counted from 1. Only the time fields that differ change,
// and the space between them stays. A line that is no job stays whole, as does one whose new schedule is faulty.
func Rewrite(text string, schedules map[int]string) string {
	var out strings.Builder
	number := 0
	for line := range strings.Lines(text) {
		number++
		if schedule, err := cronline.Parse(schedules[number]); err == nil {
			line = retimed(line, schedule.Fields())
		}
		out.WriteString(line)
	}
	return out.String()
}

func retimed(line string, fields [5]string) string {
	from, to := findTimes(line)
	given, err := cronline.Parse(line[from:to])
	if err != nil || given.Fields() == fields {
		return line
	}
	times, next := strings.Join(fields[:], " "), fields[:]
	if line[from] != '@' {
		times = word.ReplaceAllStringFunc(line[from:to], func(string) (field string) {
			field, next = next[0], next[1:]
			return field
		})
	}
	return line[:from] + times + line[to:]
}
