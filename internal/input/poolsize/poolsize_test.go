package poolsize_test

import (
	"testing"

	"github.com/ordo/ordo/internal/input/poolsize"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]poolsize.Amount{
		"3": {Slots: 3}, "2.0": {Slots: 2}, "8.2GB": {Slots: 8_200_000_000, Bytes: true}, "0.7 KiB": {Slots: 717, Bytes: true}, "0 MB": {Bytes: true},
	} {
		if got, err := poolsize.Parse(text); err != nil || got != want {
			t.Errorf("%q: got %v, %v, want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "7.2", "-1", "2 cores", "1e30", "1e20 TB"} {
		if got, err := poolsize.Parse(text); err == nil {
			t.Errorf("%q: got %v, want an error", text, got)
		}
	}
}
