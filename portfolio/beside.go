package portfolio

import "github.com/ordo/ordo/search"

// proveBeside gives half the cores to an exact search and half to a local one,
// and ends both at a proof. After a proof the local result is void, since it
// depends on when it was cut short.
func proveBeside[S any](run *search.Run, prove, improve func(*search.Run) search.Result[S]) (exact, local search.Result[S]) {
	abort := run.Abortable()
	defer abort()
	run.Parallel(2, func(i int, part *search.Run) {
		if i > 0 {
			local = improve(part)
		} else if exact = prove(part); exact.Stop == search.Proved {
			abort()
		}
	})
	return exact, local
}
