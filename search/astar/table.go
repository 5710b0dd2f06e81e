package astar

import (
	"slices"

	"github.com/ordo/ordo/internal/bitset"
)

// table numbers the sets that a search has reached and keeps a record of type R
// for each. It grows by chunks, so its size is known and little is ever copied.
type table[R any] struct {
	words   int
	count   int32
	sets    []bitset.Set
	records [][]R
	slots   []slot // open addressing, at most half full
	shift   uint   // turns a hash into a slot's index
}

type slot struct {
	hash   uint32
	number int32 // plus one; 0 marks a free slot
}

const chunkBits = 10

// slotBytes is the most that a set costs in slots, at the moment they double.
const slotBytes = 6 * 8

func newTable[R any](words int) *table[R] {
	const slotBits = 6
	return &table[R]{words: words, slots: make([]slot, 1<<slotBits), shift: 32 - slotBits}
}

func (t *table[R]) set(number int32) bitset.Set {
	at := int(number&(1<<chunkBits-1)) * t.words
	return t.sets[number>>chunkBits][at : at+t.words]
}

func (t *table[R]) record(number int32) *R {
	return &t.records[number>>chunkBits][number&(1<<chunkBits-1)]
}

// intern returns the set's number, and whether the set is new.
func (t *table[R]) intern(set bitset.Set) (number int32, isNew bool) {
	hash := uint32(set.Hash() >> 32)
	i := int(hash >> t.shift)
	for ; t.slots[i].number != 0; i = (i + 1) & (len(t.slots) - 1) {
		if s := t.slots[i]; s.hash == hash && slices.Equal(t.set(s.number-1), set) {
			return s.number - 1, false
		}
	}
	number = t.count
	if int(number>>chunkBits) == len(t.sets) {
		t.sets = append(t.sets, make(bitset.Set, t.words<<chunkBits))
		t.records = append(t.records, make([]R, 1<<chunkBits))
	}
	copy(t.set(number), set)
	t.count++
	t.slots[i] = slot{hash, t.count}
	if 2*int(t.count) > len(t.slots) {
		t.grow()
	}
	return number, true
}

func (t *table[R]) grow() {
	old := t.slots
	t.slots, t.shift = make([]slot, 2*len(old)), t.shift-1
	for _, s := range old {
		if s.number == 0 {
			continue
		}
		i := int(s.hash >> t.shift)
		for t.slots[i].number != 0 {
			i = (i + 1) & (len(t.slots) - 1)
		}
		t.slots[i] = s
	}
}
