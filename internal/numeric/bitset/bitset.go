// Package bitset holds sets of small numbers as plain words, so that a search
// can keep millions of them in one array.
package bitset

import (
	"iter"
	"math/bits"
)

// Set is a set of numbers below 64 times its length. Operations on two sets
// need them to be of equal length.
type Set []uint64

// Words returns the length of a set that can hold the numbers below n.
func Words(n int) int { return (n + 63) / 64 }

// New returns an empty set for the numbers below n.
func New(n int) Set { return make(Set, Words(n)) }

// Many returns count empty sets for the numbers below n.
func Many(count, n int) []Set {
	words := Words(n)
	sets, backing := make([]Set, count), make(Set, count*words)
	for i := range sets {
		sets[i] = backing[i*words : (i+1)*words : (i+1)*words]
	}
	return sets
}

// Ancestors returns, for each node, those that lead to it. The order must hold
// every node, each after the nodes before it.
func Ancestors(order []int32, before func(int32) []int32) []Set {
	sets := Many(len(order), len(order))
	for _, v := range order {
		for _, u := range before(v) {
			sets[v].Union(sets[u])
			sets[v].Add(u)
		}
	}
	return sets
}

// Len returns the number of members.
func (s Set) Len() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// Has reports whether i is a member.
func (s Set) Has(i int32) bool { return s[i>>6]>>(i&63)&1 != 0 }

// Add makes i a member.
func (s Set) Add(i int32) { s[i>>6] |= 1 << (i & 63) }

// Remove takes i out.
func (s Set) Remove(i int32) { s[i>>6] &^= 1 << (i & 63) }

// Union adds the members of other.
func (s Set) Union(other Set) {
	for w, word := range other {
		s[w] |= word
	}
}

// Within reports whether every member is also in other.
func (s Set) Within(other Set) bool {
	for w, word := range s {
		if word&^other[w] != 0 {
			return false
		}
	}
	return true
}

// Meets reports whether the sets share a member.
func (s Set) Meets(other Set) bool {
	for w, word := range s {
		if word&other[w] != 0 {
			return true
		}
	}
	return false
}

// All yields the members in rising order.
func (s Set) All() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for w, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(int32(w<<6 | bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// Hash mixes the members into well-spread bits.
func (s Set) Hash() (hash uint64) {
	for _, word := range s {
		high, low := bits.Mul64(hash^word^0xa0761d6478bd642f, 0x9e3779b97f4a7c15)
		hash = high ^ low
	}
	return hash * 0xe7037ed1a0b428db
}

// Weights sums a weight over the members of sets, a byte at a time.
type Weights [][8][256]float64

// NewWeights tabulates the weights of the numbers 0 to len(weight)-1.
func NewWeights(weight []float64) Weights {
	tables := make(Weights, Words(len(weight)))
	for i, value := range weight {
		table, bit := &tables[i>>6][i>>3&7], 1<<(i&7)
		for lower := range bit {
			table[bit|lower] = table[lower] + value
		}
	}
	return tables
}

// Word returns the weight of the members in word w of a set.
func (t Weights) Word(w int, word uint64) (sum float64) {
	table := &t[w]
	for b := 0; word != 0; b, word = b+1, word>>8 {
		sum += table[b&7][word&255]
	}
	return sum
}

// Outside returns the weight of the members of s that are not in other.
func (t Weights) Outside(s, other Set) (sum float64) {
	for w, word := range s {
		sum += t.Word(w, word&^other[w])
	}
	return sum
}
