package recurring

import (
	"fmt"
	"math"

	"github.com/ordo/ordo/internal/input/cronline"
	"github.com/ordo/ordo/internal/output/human"
)

const (
	minute = 60.0
	hour   = 60 * minute
	day    = 24 * hour
	week   = 7 * day
)

// Every returns the schedule that keeps a period, in seconds, from midnight on.
func Every(period float64) (string, error) {
	if schedule, isWhole := map[float64]string{minute: "* * * * *", hour: "0 * * * *", day: "0 0 * * *", week: "0 0 * * 0"}[period]; isWhole {
		return schedule, nil
	}
	switch {
	case math.Mod(period, minute) == 0 && math.Mod(hour, period) == 0:
		return fmt.Sprintf("*/%g * * * *", period/minute), nil
	case math.Mod(period, hour) == 0 && math.Mod(day, period) == 0:
		return fmt.Sprintf("0 */%g * * *", period/hour), nil
	}
	return "", fmt.Errorf("cron cannot keep a period of %s; give whole minutes that divide an hour (such as 15m), whole hours that divide a day, 7d, or a schedule", human.Duration(period))
}

// meanGap returns the seconds between starts, in the hours in which there are several.
func meanGap(schedule string) float64 {
	line, _ := cronline.Parse(schedule) // a faulty one is reported with its job
	return hour / float64(max(line.Minutes.Len(), 1))
}
