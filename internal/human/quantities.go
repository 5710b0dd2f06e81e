package human

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/ordo/ordo/internal/check"
)

var byteUnits = map[string]float64{
	"b": 1, "byte": 1, "bytes": 1,
	"kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12, "pb": 1e15,
	"k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12,
	"kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40, "pib": 1 << 50,
}

// ParseSize reads a plain number, or one with a unit such as "12 GB", as bytes.
func ParseSize(text string) (size float64, hasUnit bool, err error) {
	number := strings.TrimRightFunc(text, unicode.IsLetter)
	unit, known := byteUnits[strings.ToLower(text[len(number):])]
	if hasUnit = number != text; !hasUnit {
		unit, known = 1, true
	}
	size, err = strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || !known || !check.IsQuantity(size*unit) {
		return 0, false, fmt.Errorf("%q is not a size such as 900, 12 GB or 1.5 GiB", text)
	}
	return size * unit, hasUnit, nil
}

// ParseDuration reads a plain number of seconds, or a duration such as "1h30m".
func ParseDuration(text string) (seconds float64, err error) {
	if seconds, err = strconv.ParseFloat(text, 64); err != nil {
		var duration time.Duration
		duration, err = time.ParseDuration(text)
		seconds = duration.Seconds()
	}
	if err != nil || !check.IsQuantity(seconds) {
		return 0, fmt.Errorf("%q is not a duration such as 90, 500ms, 5m or 1h30m", text)
	}
	return seconds, nil
}
