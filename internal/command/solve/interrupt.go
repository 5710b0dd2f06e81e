package solve

import (
	"context"
	"os"
	"time"

	"github.com/ordo/ordo/internal/cli"
)

// abandonUnlessFound ends the program soon after an interruption that finds no schedule
// to lose: reading a very large input, and its first schedule, cannot be cut short.
// It never cuts off output.
func (r *request) abandonUnlessFound(ctx context.Context, out *output) (cancel func() bool) {
	const patience = 1500 * time.Millisecond
	return context.AfterFunc(ctx, func() {
		if r.found.Load() {
			return
		}
		time.Sleep(patience)
		out.turn.Lock()
		defer out.turn.Unlock()
		if out.results == 0 {
			r.Say("interrupted before there was a schedule")
			os.Exit(int(cli.Failure))
		}
	})
}
