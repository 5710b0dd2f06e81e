package cli

import (
	"errors"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/output/human"
)

// Sizes are the flags whose meaning depends on the instance: 12GB is converted to its unit, and a cache may be its own.
type Sizes struct {
	ceiling, cache size
}

type size struct {
	amount        *float64
	inBytes, auto bool
}

func (s *size) set(text string) error {
	amount, hasUnit, err := human.ParseSize(text)
	*s = size{amount: &amount, inBytes: hasUnit}
	return err
}

func (s size) in(units dag.Units) *float64 {
	if each := units.BytesEach(); s.inBytes && each > 0 {
		return new(*s.amount / each)
	}
	return s.amount
}

func (s size) noteIfUnconverted(flag string, units dag.Units, note func(string)) {
	if s.inBytes && units.BytesEach() == 0 && note != nil {
		note("--" + flag + " has a unit, but the instance does not say how many bytes its sizes are, so they were taken for bytes; if they are not, give a bare number")
	}
}

// SizeFlags adds --max-resident and --cache.
func (f *Flags) SizeFlags(s *Sizes) {
	f.Func("max-resident", "dag: the most `size` to hold at once", s.ceiling.set)
	f.Func("cache", "dag: count what is read again through a cache of this `size`; auto for PostgreSQL's", func(text string) error {
		if s.cache = (size{auto: text == "auto"}); s.cache.auto {
			return nil
		}
		return s.cache.set(text)
	})
}

// Apply sets the options' ceiling and cache for an instance.
func (s Sizes) Apply(o *ordo.Options, instance ordo.Instance, note func(string)) error {
	var units dag.Units
	var origin dag.Origin
	if g, isGraph := instance.(*dag.Graph); isGraph {
		units, origin = g.Units(), g.Origin()
		s.ceiling.noteIfUnconverted("max-resident", units, note)
		s.cache.noteIfUnconverted("cache", units, note)
	}
	if o.MaxResident, o.Cache = s.ceiling.in(units), s.cache.in(units); !s.cache.auto {
		return nil
	}
	if origin.Cache == 0 {
		return &ordo.OptionError{Option: "cache", Err: errors.New("auto applies only to a PostgreSQL database; give a size")}
	}
	o.Cache = &origin.Cache
	note("the cache is the server's effective_cache_size, " + human.Bytes(origin.Cache))
	return nil
}
