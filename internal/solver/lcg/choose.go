package lcg

import "gonum.org/v1/gonum/blas/blas32"

// activities say how often and how lately each literal took part in a conflict. One and its denial share that of the head.
type activities struct {
	ofLiteral []float32
	ofTask    []float32 // the highest of its literals'
	step      float32
}

func (s *Solver) bump(l literal) {
	if s.side(l)&1 == 1 {
		l = s.not(l)
	}
	v := s.side(l) >> 1
	s.ofLiteral[l] += s.step
	s.ofTask[v] = max(s.ofTask[v], s.ofLiteral[l])
}

func (a *activities) decay() {
	const growth, largest = 1.05, 1e20
	if a.step *= growth; a.step > largest {
		for _, values := range [][]float32{a.ofLiteral, a.ofTask} {
			blas32.Scal(1/largest, blas32.Vector{N: len(values), Inc: 1, Data: values})
		}
		a.step /= largest
	}
}

// choose returns the most active open literal or its denial, whichever the guide has. If none
// is active, the task that can start first does so. It returns 0 once all starts are fixed.
func (s *Solver) choose() (choice literal) {
	highest, first := float32(0), int32(-1)
	for v := range int32(len(s.Duration)) {
		open := s.spans[2*v]
		if open.holds == open.possible {
			continue
		}
		if first < 0 || s.least(2*v) < s.least(2*first) || s.least(2*v) == s.least(2*first) && s.most(2*v) < s.most(2*first) {
			first = v
		}
		if s.ofTask[v] <= highest {
			continue
		}
		for i, activity := range s.ofLiteral[open.holds+1 : open.possible+1] {
			if activity > highest {
				highest, choice = activity, open.holds+1+literal(i)
			}
		}
	}
	switch {
	case first < 0:
		return 0
	case choice == 0:
		return s.not(s.spans[2*first].holds + 1)
	case s.guide[s.side(choice)>>1] < s.value(choice):
		return s.not(choice)
	}
	return choice
}
