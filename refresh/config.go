package refresh

import (
	"cmp"
	"strconv"
)

// Rule orders the released updates (TKDE 2012, section 3.1).
type Rule string

// The rules.
const (
	MaxBenefit Rule = "max-benefit" // the most priority × freshness gained per unit of time
	Lookahead  Rule = "lookahead"   // MaxBenefit, but short updates first if a better one is about to be released
	EDFP       Rule = "edf-p"       // by priority, then by deadline
	EDF        Rule = "edf"         // by deadline: the release plus the period
	Random     Rule = "random"
	// Amortized is Ordo's rule for overload: the most priority × backlog² per
	// setup time. The time per unit must be paid anyway, so it saves on setups.
	Amortized Rule = "amortized"
)

// Partition is a way to reserve tracks for short updates (section 3.2).
type Partition string

// The partitions. The zero value is [Global].
const (
	Global       Partition = "none"
	EDFPartition Partition = "edf"
	Proportional Partition = "proportional"
)

// Partitions lists the partitions.
func Partitions() []Partition { return []Partition{Global, EDFPartition, Proportional} }

// Inheritance is how a table takes on the priorities of those derived from it (section 3.3).
type Inheritance string

// The ways to inherit. The zero value is [InheritMax].
const (
	InheritNone    Inheritance = "none"
	InheritSum     Inheritance = "sum"
	InheritMax     Inheritance = "max"
	InheritMaxPlus Inheritance = "max-plus" // the maximum, times a factor at each step
)

// Inheritances lists the ways to inherit.
func Inheritances() []Inheritance {
	return []Inheritance{InheritMax, InheritNone, InheritSum, InheritMaxPlus}
}

// Settings are the parts of a scheduler other than its rule. The zero value is
// global scheduling with [InheritMax] and no chopping.
type Settings struct {
	Partition Partition
	// Aggressive lets an update borrow a track even while that track's own updates wait.
	Aggressive bool
	// AllTracks makes Proportional allocate every track, and leave none free.
	AllTracks bool
	// ClusterFactor is Proportional's k; 0 means 1.
	ClusterFactor float64
	Inherit       Inheritance
	// InheritFactor is the K of InheritMaxPlus; 0 means 2.
	InheritFactor float64
	// Chop limits an update to so many periods of data, 1 or more; 0 means no limit.
	Chop float64
	// Slice limits the usual time of an update, by loading less than there is;
	// 0 means no limit. An update still loads for at least as long as its setup
	// takes, and at least a thousandth of a period.
	Slice float64
}

// Config is a complete scheduler.
type Config struct {
	Rule Rule
	Settings
}

func (s Settings) clusterFactor() float64 { return cmp.Or(s.ClusterFactor, 1) }
func (s Settings) inheritFactor() float64 { return cmp.Or(s.InheritFactor, 2) }

// Flags returns the settings as the solve command takes them.
func (s Settings) Flags() (flags []string) {
	add := func(given bool, flag string) {
		if given {
			flags = append(flags, flag)
		}
	}
	number := func(name string, value float64) { add(value != 0, name+"="+strconv.FormatFloat(value, 'g', -1, 64)) }
	add(cmp.Or(s.Partition, Global) != Global, "--partition="+string(s.Partition))
	add(s.Aggressive, "--aggressive")
	add(s.AllTracks, "--all-tracks")
	number("--cluster-factor", s.ClusterFactor)
	add(cmp.Or(s.Inherit, InheritMax) != InheritMax, "--inherit="+string(s.Inherit))
	number("--inherit-factor", s.InheritFactor)
	number("--chop", s.Chop)
	number("--slice", s.Slice)
	return flags
}
