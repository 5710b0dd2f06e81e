package cli

import (
	"strings"
	"testing"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/instances"
)

func TestASizeIsConvertedOrGetsANote(t *testing.T) {
	for _, c := range []struct {
		builtin, size string
		want          float64
		notes         int
	}{
		{"tpc-ds-99q", "80GB", 80_000, 0}, {"tpc-h-22q", "1GB", 1000, 0},
		{"job-113q", "1kB", 1000, 2}, {"running", "1kB", 1000, 2}, {"running", "5", 5, 0},
	} {
		instance, err := instances.Builtin(c.builtin)
		var sizes Sizes
		if err != nil || sizes.cache.set(c.size) != nil || sizes.ceiling.set(c.size) != nil {
			t.Fatal(c, err)
		}
		var options ordo.Options
		notes := ""
		err = sizes.Apply(&options, instance, func(note string) { notes += note })
		if err != nil || *options.Cache != c.want || *options.MaxResident != c.want || strings.Count(notes, "taken for bytes") != c.notes {
			t.Errorf("%v: got %v, %v, %q, %v", c, *options.Cache, *options.MaxResident, notes, err)
		}
	}
}
