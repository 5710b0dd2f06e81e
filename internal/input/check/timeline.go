package check

import (
	"cmp"
	"math"
	"slices"
)

// Clock compares times. It forgives the rounding of long sums, but no real share of
// the shortest duration that it has been shown, however late it is.
type Clock struct{ shortest float64 }

// With returns a clock that can tell some more durations from none.
func (c Clock) With(durations ...float64) Clock {
	for _, d := range durations {
		if d > 0 && (c.shortest == 0 || d < c.shortest) {
			c.shortest = d
		}
	}
	return c
}

// Before reports whether one time is earlier than another by more than rounding.
func (c Clock) Before(a, b float64) bool {
	const longSum, lastDigits, negligible = 1e-12, 3e-16, 1e-3
	return a < b && a < b-min(longSum*math.Abs(b), max(negligible*c.shortest, lastDigits*math.Abs(b)))
}

// Span is the time that one entry of a schedule holds a resource.
type Span struct {
	Start, End float64
	Index      int
}

// Overlaps sorts the spans by time, and calls found for each that begins before
// an earlier one has ended.
func (c Clock) Overlaps(spans []Span, found func(earlier, later Span)) {
	slices.SortFunc(spans, func(a, b Span) int {
		if a.Start != b.Start {
			return cmp.Compare(a.Start, b.Start)
		}
		return cmp.Or(cmp.Compare(a.End, b.End), a.Index-b.Index)
	})
	for i, latest := 1, 0; i < len(spans); i++ {
		if c.Before(spans[i].Start, spans[latest].End) && !c.isInstantAt(spans[i], spans[latest].Start) {
			found(spans[latest], spans[i])
		}
		if spans[i].End > spans[latest].End {
			latest = i
		}
	}
}

// isInstantAt reports whether a span takes no time, and is no later than a moment but for rounding.
func (c Clock) isInstantAt(s Span, moment float64) bool {
	return s.End == s.Start && !c.Before(moment, s.Start)
}

// IsTime reports whether a schedule can start something at x without overflow.
func IsTime(x float64) bool { return x >= 0 && x <= 1e150 }
