package star

import (
	"math/bits"
	"slices"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/numeric/bitset"
)

// Sets of tables are the bits of a word, and sets of classes those of two.
const mostTables, mostClasses = 64, 128

type classes [mostClasses / 64]uint64

func (c classes) and(other classes) classes { return classes{c[0] & other[0], c[1] & other[1]} }

func (c classes) without(other classes) classes { return classes{c[0] &^ other[0], c[1] &^ other[1]} }

// table is what a projection knows of one.
type table struct {
	task         int32
	weight, load float64
	// A lazy table is best loaded just before its first reader. Any other may be loaded at any earlier moment.
	lazy bool
}

// projection is a problem with only some of its tables. Queries that read the same of these are one class.
type projection struct {
	tables           []table
	reads            []uint64 // of each class
	duration         []float64
	members          [][]int32
	weights, times   bitset.Weights
	everything, lazy uint64
}

// project fails if the tables or classes are too many for their sets.
func project(p *dag.Problem, tables []table) (*projection, bool) {
	if len(tables) > mostTables {
		return nil, false
	}
	s, reads := &projection{tables: tables}, map[int32]uint64{}
	var queries []int32
	weight := make([]float64, mostTables)
	for t, u := range tables {
		if weight[t], s.everything = u.weight, s.everything|1<<t; u.lazy {
			s.lazy |= 1 << t
		}
		for _, v := range p.Readers(u.task) {
			if reads[v] == 0 {
				queries = append(queries, v)
			}
			reads[v] |= 1 << t
		}
	}
	for _, v := range queries {
		c := slices.Index(s.reads, reads[v])
		if c < 0 {
			if c = len(s.reads); c == mostClasses {
				return nil, false
			}
			s.reads, s.members, s.duration = append(s.reads, reads[v]), append(s.members, nil), append(s.duration, 0)
		}
		s.members[c], s.duration[c] = append(s.members[c], v), s.duration[c]+p.Duration[v]
	}
	s.weights, s.times = bitset.NewWeights(weight), bitset.NewWeights(append(make([]float64, 0, mostClasses), s.duration...)[:mostClasses])
	return s, true
}

func (s *projection) weightOf(tables uint64) float64 { return s.weights.Word(0, tables) }

func (s *projection) timeOf(c classes) float64 { return s.times.Word(0, c[0]) + s.times.Word(1, c[1]) }

// within returns the classes that read only some tables, and all that they read.
func (s *projection) within(tables uint64) (c classes, read uint64) {
	for i, reads := range s.reads {
		if reads&^tables == 0 {
			c[i/64], read = c[i/64]|1<<(i%64), read|reads
		}
	}
	return c, read
}

// floor is what the tables cost while their own queries run.
func (s *projection) floor() (cost float64) {
	for c, reads := range s.reads {
		cost += s.duration[c] * s.weightOf(reads)
	}
	return cost
}

// loading returns the cost of loading some tables while others are live. Among lazy tables, the order does not matter.
func (s *projection) loading(tables, live uint64) (cost float64) {
	for ; tables != 0; tables &= tables - 1 {
		cost += s.tables[bits.TrailingZeros64(tables)].load * s.weightOf(live)
		live |= tables & -tables
	}
	return cost
}

// order runs each class at the lightest moment of a way that lets it.
func (s *projection) order(p *dag.Problem, way []*moment) dag.Order {
	runsAt, inClass := make([]*moment, len(s.reads)), make([]bool, p.Len())
	for c, reads := range s.reads {
		for _, m := range way {
			if reads&^m.live() == 0 && (runsAt[c] == nil || m.weight < runsAt[c].weight) {
				runsAt[c] = m
			}
		}
		for _, v := range s.members[c] {
			inClass[v] = true
		}
	}
	// At the start, tables without weight load for nothing, and queries that share no table run at their floor.
	tasks := slices.DeleteFunc(dag.Identity(p.Len()), func(v int32) bool { return inClass[v] || p.Weight[v] > 0 })
	for _, m := range way {
		for t, u := range s.tables {
			if m.opened>>t&1 == 1 {
				tasks = append(tasks, u.task)
			}
		}
		for c, at := range runsAt {
			if at == m {
				tasks = append(tasks, s.members[c]...)
			}
		}
	}
	return AfterTheirLoads(p, tasks)
}
