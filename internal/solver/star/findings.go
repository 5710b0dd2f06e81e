package star

// finding is a lower bound on a stretch's cost, or that cost itself.
type finding struct {
	cost  float64
	exact bool
}

// findings are filed under the lighter end of their stretch; two moments can follow each other only one way. The parts
// of a split are filed under the ends of the whole, so trying all splits stays within two small maps and the cache.
type findings struct {
	byEnd []map[int32]finding
	count int
}

func (f *findings) of(g stretch) (_ finding, known bool) {
	found, known := f.byEnd[min(g.from, g.to)][max(g.from, g.to)]
	return found, known
}

func (f *findings) keep(g stretch, found finding) {
	filed := &f.byEnd[min(g.from, g.to)]
	if *filed == nil {
		*filed = map[int32]finding{}
	}
	f.count -= len(*filed)
	(*filed)[max(g.from, g.to)] = found
	f.count += len(*filed)
}
