package solve

import (
	"cmp"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/internal/cli"
	"github.com/ordo/ordo/internal/output/human"
	"github.com/ordo/ordo/search"
)

// showProgress draws a bar with the best value so far, if standard error is a
// terminal. The returned function erases it.
func showProgress(options *ordo.Options) (erase func()) {
	if !cli.IsTerminal(os.Stderr) {
		return func() {}
	}
	var best atomic.Pointer[float64]
	options.Progress = func(value float64) { best.Store(&value) }

	const spinner = -1
	length := cmp.Or(options.TimeLimit, search.DefaultTimeLimit).Milliseconds() + 1
	if options.Iterations > 0 || options.Algorithm == everyAlgorithm {
		length = spinner
	}
	bar := progressbar.NewOptions64(length, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetWidth(30),
		progressbar.OptionSetPredictTime(false), progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionClearOnFinish())

	began, ticker, done := time.Now(), time.NewTicker(100*time.Millisecond), make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() {
		for {
			select {
			case <-done:
				return
			case <-ticker.C:
			}
			if value := best.Load(); value != nil {
				bar.Describe("best " + human.Number(*value))
			}
			if length == spinner {
				_ = bar.Add(1) // a bar that cannot be drawn harms no result
			} else {
				_ = bar.Set64(min(time.Since(began).Milliseconds(), length-1))
			}
		}
	})
	return func() {
		ticker.Stop()
		close(done)
		drawing.Wait()
		_ = bar.Clear()
	}
}
