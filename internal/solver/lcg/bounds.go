package lcg

// literal says that a side is at least some value: the side stands in its high bits, and the value in
// the low ones. Side 2v is the head of task v, and 2v+1 its tail. No literal of value 0 is ever stored.
type literal int32

// span holds a side's strongest literal that is true, and its strongest that may yet be.
type span struct{ holds, possible literal }

// cause tells what made a literal true.
type cause struct {
	kind causeKind
	// of is a nogood, a side that must come earlier, or a resource that is full at a tick.
	of, tick int32
}

type causeKind int8

const (
	byChoice causeKind = iota
	byNogood
	byNeed
	byResource
	byPenalty
)

// change is an entry of the trail.
type change struct {
	from, to literal
	level    int32
	cause
}

// bounds is the state of the search, and how it came about.
type bounds struct {
	valueBits int32
	spans     []span  // of each side
	room      []int32 // of each task: what its head and tail add up to
	trail     []change
	since     []int32 // for each true literal, its place on the trail
	levels    []int32 // where each choice stands on the trail
}

func (b *bounds) literal(side, value int32) literal { return literal(side<<(b.valueBits&31) + value) }
func (b *bounds) side(l literal) int32              { return int32(l) >> (b.valueBits & 31) }
func (b *bounds) value(l literal) int32             { return int32(l) & (1<<(b.valueBits&31) - 1) }
func (b *bounds) least(side int32) int32            { return b.value(b.spans[side].holds) }
func (b *bounds) most(side int32) int32             { return b.value(b.spans[side].possible) }
func (b *bounds) isTrue(l literal) bool             { return l <= b.spans[b.side(l)].holds }
func (b *bounds) isFalse(l literal) bool            { return l > b.spans[b.side(l)].possible }

func (b *bounds) not(l literal) literal {
	return b.literal(b.side(l)^1, b.room[b.side(l)>>1]-b.value(l)+1)
}

// wasTrue tells whether a side had reached a value before some place on the trail.
func (b *bounds) wasTrue(side, value, before int32) bool {
	return value <= 0 || value <= b.least(side) && b.since[b.literal(side, value)] < before
}

func (b *bounds) levelOf(l literal) int32 { return b.trail[b.since[l]].level }

// raise makes a literal true that is neither true nor false.
func (b *bounds) raise(l literal, why cause) {
	from := b.spans[b.side(l)].holds
	for weaker := from + 1; weaker <= l; weaker++ {
		b.since[weaker] = int32(len(b.trail))
	}
	b.trail = append(b.trail, change{from, l, int32(len(b.levels)), why})
	b.hold(l)
}

func (b *bounds) hold(l literal) {
	b.spans[b.side(l)].holds, b.spans[b.side(l)^1].possible = l, b.not(l)-1
}
