package cron

import (
	"math"
	"math/rand/v2"

	"github.com/ordo/ordo/internal/input/check"
)

// UsualNoise is the sigma by which a job's duration is taken to vary, if it states no spread.
const UsualNoise = 0.3

// Sigma returns how much job j's duration varies: by the noise, unless that is nil, or else by its own spread.
func (s *Set) Sigma(j int32, noise *float64) float64 {
	return check.Or(noise, check.Or(s.spec.Jobs[j].Spread, UsualNoise))
}

// Draw scores one week in which each run's duration is multiplied by a log-normal factor of mean 1.
func (s *Set) Draw(t Timetable, noise *float64, random *rand.Rand) Scores {
	return s.ScoreWith(t, func(j int32) float64 {
		sigma := s.Sigma(j, noise)
		return min(s.spec.Jobs[j].Duration*math.Exp(sigma*random.NormFloat64()-sigma*sigma/2), LongestDuration)
	})
}
