package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"

	"github.com/ordo/ordo/internal/human"
)

// roundTicks marks multiples of 1, 2 or 5 times a power of ten.
type roundTicks struct{}

func (roundTicks) Ticks(least, most float64) (ticks []plot.Tick) {
	const fewest, mostTicks = 4, 12
	step := math.Pow(10, math.Floor(math.Log10((most-least)/fewest)))
	for _, factor := range []float64{5, 2} {
		if (most-least)/(step*factor) >= fewest {
			step *= factor
			break
		}
	}
	for k := math.Ceil(least / step); k*step <= most && len(ticks) < mostTicks; k++ {
		ticks = append(ticks, plot.Tick{Value: k * step, Label: brief(k * step)})
	}
	return ticks
}

func brief(x float64) string {
	for i, suffix := range []string{"M", "G", "T"} {
		if scaled := x / math.Pow(1000, float64(i+2)); scaled >= 1 && scaled < 1000 {
			return strconv.FormatFloat(scaled, 'g', 4, 64) + " " + suffix
		}
	}
	return human.Number(x)
}
