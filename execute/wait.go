package execute

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/ordo/ordo/internal/output/human"
)

// patience is the time that a run may spend behind others, for the folder and the database together.
type patience struct {
	options *Options
	since   time.Time
}

// await repeats an attempt for as long as it finds another run in progress, and there is time.
func (p patience) await(ctx context.Context, attempt func() error) error {
	const pause = 200 * time.Millisecond
	for first := true; ; first = false {
		err, wait := attempt(), p.options.Wait
		if !errors.Is(err, ErrInProgress) || wait == 0 {
			return err
		}
		left := wait - time.Since(p.since)
		if left <= 0 {
			return fmt.Errorf("after a wait of %s: %w", human.Duration(wait.Seconds()), err)
		}
		if first {
			p.options.note("waiting for another run to end")
		}
		if !sleep(ctx, min(pause, left)) {
			return runError(ctx.Err())
		}
	}
}
