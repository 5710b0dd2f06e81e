package dag

// Demand builds a valid order by asking for tasks, as make does.
type Demand struct {
	// Order holds the tasks that have run so far.
	Order Order

	graph    *Precedence
	finished []bool
	nextNeed []int32
	wanted   []int32
}

// NewDemand returns an empty order.
func (p *Precedence) NewDemand() *Demand {
	return &Demand{Order: make(Order, 0, p.Len()), graph: p, finished: make([]bool, p.Len()), nextNeed: make([]int32, p.Len())}
}

// Run appends a task, after its unfinished ancestors, and returns what it appended.
func (d *Demand) Run(task int32) []int32 {
	before := len(d.Order)
	for d.wanted = append(d.wanted, task); len(d.wanted) > 0; {
		v := d.wanted[len(d.wanted)-1]
		if needs := d.graph.Needs(v); int(d.nextNeed[v]) < len(needs) {
			d.wanted = append(d.wanted, needs[d.nextNeed[v]])
			d.nextNeed[v]++
			continue
		}
		if d.wanted = d.wanted[:len(d.wanted)-1]; !d.finished[v] {
			d.finished[v], d.Order = true, append(d.Order, v)
		}
	}
	return d.Order[before:]
}
