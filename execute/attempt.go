package execute

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/input/check"
)

// ending is a worker's report on a task.
type ending struct {
	outcome
	task   int32
	worker int
	began  time.Time // of the last attempt, had it not waited
	took   time.Duration
}

// attempt runs a task until it succeeds or may be tried no more.
func (r *run) attempt(ctx context.Context, worker int, task int32, watch *stopwatch) ending {
	own := r.graph.Handling(task)
	ctx = withHandling(ctx, own)
	retries, timeout := check.Or(own.Retries, r.options.retries()), r.options.Timeout
	if own.Timeout != nil {
		timeout = seconds(*own.Timeout)
	}
	e := ending{task: task, worker: worker}
	watch.retry(ctx, retries, func() bool {
		e.outcome = watch.time(ctx, timeout, func(ctx context.Context) outcome { return r.tasks.run(ctx, worker, task) })
		e.took = watch.worked()
		e.began = time.Now().Add(-e.took)
		return e.err != nil && e.transient
	})
	return e
}

// retry tries once, and then again for as long as that is asked for and allowed.
func (w *stopwatch) retry(ctx context.Context, retries int, try func() (again bool)) {
	const firstPause, longestPause = 250 * time.Millisecond, 30 * time.Second
	for retry, pause := 1, firstPause; try() && retry <= retries; retry, pause = retry+1, min(2*pause, longestPause) {
		if !w.pause(ctx, time.Now(), pause, fmt.Sprintf("retry %d of %d, after a pause of %s", retry, retries, pause)) {
			return
		}
	}
}

type handlingKey struct{}

func withHandling(ctx context.Context, own dag.Handling) context.Context {
	return context.WithValue(ctx, handlingKey{}, own)
}

// handlingOf returns that of the task which a runner is asked to run or describe.
func handlingOf(ctx context.Context) dag.Handling {
	own, _ := ctx.Value(handlingKey{}).(dag.Handling)
	return own
}

// sleep reports whether the context outlasted the pause.
func sleep(ctx context.Context, pause time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(pause):
		return true
	}
}

// timeoutError is the cause with which an attempt's context ends at its time limit.
type timeoutError time.Duration

func (e timeoutError) Error() string { return "it passed the timeout of " + time.Duration(e).String() }

// stopwatch times the work of a task's attempts, and keeps their time limit. Waiting is not work.
type stopwatch struct {
	limit time.Duration // or 0
	alarm *time.Timer   // nil while no limit is kept

	turn  sync.Mutex // for the rest, which the progress reads
	began time.Time  // moves on by each wait
	cause string     // of the wait, or ""
	until time.Time  // when the cause is out of date
}

type stopwatchKey struct{}

// stopwatchOf returns that of the attempt to which a context belongs.
func stopwatchOf(ctx context.Context) *stopwatch {
	watch, _ := ctx.Value(stopwatchKey{}).(*stopwatch)
	return watch
}

// time makes one attempt, and cancels it at the limit.
func (w *stopwatch) time(ctx context.Context, limit time.Duration, attempt func(context.Context) outcome) outcome {
	ctx, cancel := context.WithCancelCause(context.WithValue(ctx, stopwatchKey{}, w))
	defer cancel(nil)
	w.turn.Lock()
	w.began, w.cause = time.Now(), ""
	w.turn.Unlock()
	if w.limit = limit; limit > 0 {
		w.alarm = time.AfterFunc(limit, func() { cancel(timeoutError(limit)) })
		defer func() { w.alarm.Stop(); w.alarm = nil }()
	}
	result := attempt(ctx)
	if _, isFatal := errors.AsType[*RunError](result.err); isFatal && errors.Is(context.Cause(ctx), timeoutError(limit)) {
		result.err = timeoutError(limit) // it was cut short while connecting, which says nothing about the other tasks
	}
	return result
}

// pause sleeps, and counts all the time since a moment as waiting. It reports whether the context outlasted it.
func (w *stopwatch) pause(ctx context.Context, since time.Time, length time.Duration, cause string) bool {
	const untilNextPause = 500 * time.Millisecond // so that the cause does not flicker between brief tries
	if w.alarm != nil {
		w.alarm.Stop()
		defer func() { w.alarm.Reset(w.limit - w.worked()) }()
	}
	paused := time.Now()
	w.turn.Lock()
	w.began, w.cause, w.until = w.began.Add(paused.Sub(since)+length), cause, paused.Add(length+untilNextPause)
	w.turn.Unlock()
	return sleep(ctx, length)
}

func (w *stopwatch) worked() time.Duration {
	w.turn.Lock()
	defer w.turn.Unlock()
	return max(time.Since(w.began), 0)
}

// awaited says what the task is waiting for, or returns "".
func (w *stopwatch) awaited() string {
	w.turn.Lock()
	defer w.turn.Unlock()
	if time.Now().After(w.until) {
		return ""
	}
	return w.cause
}
