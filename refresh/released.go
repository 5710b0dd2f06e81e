package refresh

// released holds one class's tables that have an update to run, as a binary heap
// from which any table can be removed. Rollouts copy it, so it keeps no stale entries.
type released []int32

// rank orders updates: the higher first, then the earlier deadline, then the lower table.
type rank struct{ merit, deadline float64 }

func (s *scheduler) before(a, b int32) bool {
	x, y := s.tables[a].rank, s.tables[b].rank
	if x.merit != y.merit {
		return x.merit > y.merit
	}
	if x.deadline != y.deadline {
		return x.deadline < y.deadline
	}
	return a < b
}

const unreleased = -1

// enqueue adds a table to its class's heap, or moves it after its rank has changed.
func (s *scheduler) enqueue(table int32) {
	heap := &s.released[s.classOf[table]]
	if s.tables[table].slot == unreleased {
		s.tables[table].slot, *heap = int32(len(*heap)), append(*heap, table)
		s.waiting++
	}
	s.sift(*heap, table)
}

func (s *scheduler) dequeue(table int32) {
	heap := &s.released[s.classOf[table]]
	last := (*heap)[len(*heap)-1]
	*heap = (*heap)[:len(*heap)-1]
	s.tables[last].slot, s.tables[table].slot = s.tables[table].slot, unreleased
	if s.waiting--; last != table {
		s.sift(*heap, last)
	}
}

// sift puts a table in its place, starting from its slot.
func (s *scheduler) sift(heap released, table int32) {
	hole := s.tables[table].slot
	fill := func(from int32) { heap[hole], s.tables[heap[from]].slot, hole = heap[from], hole, from }
	for hole > 0 && s.before(table, heap[(hole-1)/2]) {
		fill((hole - 1) / 2)
	}
	for child := 2*hole + 1; int(child) < len(heap); child = 2*hole + 1 {
		if int(child+1) < len(heap) && s.before(heap[child+1], heap[child]) {
			child++
		}
		if !s.before(heap[child], table) {
			break
		}
		fill(child)
	}
	heap[hole], s.tables[table].slot = table, hole
}
