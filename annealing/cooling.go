package annealing

import (
	"math"

	"github.com/ordo/ordo/search"
)

// cooling is a geometric fall in temperature.
type cooling struct{ hot, cold float64 }

// at returns the temperature once a share of the way is done.
func (c cooling) at(share float64) float64 { return c.hot * math.Pow(c.cold/c.hot, share) }

// stepper does a little work at one temperature, and charges it to the run.
type stepper func(run *search.Run, temperature float64)

// follow takes steps at falling temperatures until the run is spent.
func (c cooling) follow(run *search.Run, step stepper) {
	for used := run.Used(); used < 1; used = run.Used() {
		step(run, c.at(used))
	}
}

// tolerances holds the quantiles of the exponential distribution. Accepting a
// change up to temperature × a random entry is the Metropolis rule, with no
// logarithm in the loop and with the limit known before the move is priced.
var tolerances = func() (table [1 << toleranceBits]float64) {
	for i := range table {
		table[i] = -math.Log((float64(i) + 0.5) / float64(len(table)))
	}
	return table
}()

const toleranceBits = 10

// dice deals small random numbers from the bits of one draw.
type dice uint64

func (d *dice) bits(n uint) uint64 {
	value := uint64(*d) & (1<<n - 1)
	*d >>= n
	return value
}

// below returns a number from 0 to n-1, using the given number of bits.
func (d *dice) below(n int32, bits uint) int32 { return int32(d.bits(bits) * uint64(n) >> bits) }

func (d *dice) tolerance() float64 { return tolerances[d.bits(toleranceBits)] }
