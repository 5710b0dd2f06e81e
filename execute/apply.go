package execute

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/internal/output/unit"
)

// ErrInProgress says that another run holds the database or the state folder.
var ErrInProgress = errors.New("another run is in progress")

// RunError says that a run could not begin or go on, through no fault of its input.
type RunError struct{ Err error }

func (e *RunError) Error() string { return e.Err.Error() }
func (e *RunError) Unwrap() error { return e.Err }

func runError(err error) error {
	if err == nil {
		return nil
	}
	return &RunError{err}
}

// runner runs tasks in one way.
type runner interface {
	// load returns the graph, and a name that tells its source from others.
	load(ctx context.Context, input instances.Options) (instance ordo.Instance, source string, _ error)
	// identify tells the server and the tasks that were loaded from others of their names.
	identify(ctx context.Context) (identity, error)
	// prepare checks that the tasks can be run, before any is.
	prepare(ctx context.Context, g *dag.Graph, tasks []int32) error
	// describe says what running a task would do, or returns "" if it would be passed over.
	describe(ctx context.Context, task int32, afterChange bool) (string, error)
	// run makes one attempt. Calls for the same worker never overlap.
	run(ctx context.Context, worker int, task int32) outcome
	// blockBytes returns the size of the blocks that it counts, or 0.
	blockBytes() float64
	close() error
}

// Apply plans the tasks of a source and runs them. A failed task skips what needs
// it, and is no error: see the summary, which is nil only if nothing was run.
// Cancelling the context cancels the running tasks, and Options.Resume then
// finishes the job. An error that is no [*RunError] is a fault in the input.
func Apply(ctx context.Context, source string, o Options) (summary *Summary, err error) {
	if err := o.check(source); err != nil {
		return nil, err
	}
	queue := patience{&o, time.Now()}
	folder, err := openState(ctx, &o, queue)
	if err != nil {
		return nil, runError(err)
	}
	tasks := newRunner(source, &o, folder.path, queue)
	defer func() { err = cmp.Or(err, runError(errors.Join(tasks.close(), folder.close()))) }()

	r, err := newRun(ctx, tasks, folder, &o)
	if err != nil {
		return nil, err
	}
	if o.DryRun != nil {
		return nil, r.rehearse(ctx)
	}
	if err := folder.begin(); err != nil {
		return nil, runError(err)
	}
	return r.dispatch(ctx)
}

func newRunner(source string, o *Options, folder string, queue patience) runner {
	views := &refresher{source: cmp.Or(o.Input.Database, source), options: o, folder: folder, queue: queue}
	switch {
	case o.Command != "":
		return &commands{source: source, options: o, folder: folder}
	case o.Input.With != "":
		return &scriptRunner{refresher: views, path: o.Input.With, withViews: true}
	case o.Input.Database != "":
		return &scriptRunner{refresher: views, path: source}
	}
	return views
}

// newRun reads the graph, finds what is left to do, and plans it.
func newRun(ctx context.Context, tasks runner, folder *state, o *Options) (*run, error) {
	input, began := folder.withHistory(o.Input), time.Now()
	if o.Resume {
		began = folder.ledger.resumedBeginning()
	}
	// The whole graph is read, since a refresh also leaves behind the readers that are not selected.
	input.Selection, folder.ledger.Began = dag.Selection{}, began
	readClock(&input, began)
	instance, source, err := tasks.load(ctx, input)
	if err != nil {
		return nil, err
	}
	whole, isGraph := instance.(*dag.Graph)
	if !isGraph {
		return nil, fmt.Errorf("only a graph can be run, and this instance is of kind %s", instance.Kind())
	}
	found, err := tasks.identify(ctx)
	if err != nil {
		return nil, err
	}
	g, settled, err := folder.choose(whole, source, found, o)
	if err != nil {
		return nil, err
	}
	if o.Tailor != nil {
		if err := o.Tailor(&o.Plan, g); err != nil {
			return nil, err
		}
	}
	r := &run{options: o, tasks: tasks, state: folder, progress: folder.ledger, settled: settled}
	for v, settled := range r.settled {
		if !settled {
			r.pending = append(r.pending, int32(v))
		}
	}
	if err := tasks.prepare(ctx, g, r.pending); err != nil {
		return nil, err
	}
	if r.graph, err = remaining(g, r.settled, time.Since(began)); err != nil {
		return nil, err
	}
	r.timed = len(input.History) > 0 || g.Origin().Tool != dag.Postgres && g.Origin().Tool != dag.SQL && g.Timed()
	if o.AutoWorkers {
		if err := r.chooseWorkers(input.History); err != nil {
			return nil, err
		}
	}
	r.plan, err = r.makePlan(ctx)
	return r, err
}

// readClock makes times of day count from when the run began.
func readClock(input *instances.Options, began time.Time) {
	const day, tolerance = 24 * 3600, 300
	clock := began.Local().Format(time.TimeOnly)
	actual, _ := unit.TimeOfDay(clock)
	if given, ok := unit.TimeOfDay(input.Begin); !ok {
		input.Begin = clock
	} else if math.Abs(math.Remainder(actual-given, day)) > tolerance && input.Note != nil {
		input.Note(fmt.Sprintf("the run begins at %s, but times of day are counted as if it were %s; leave out --begin to go by the clock", clock, input.Begin))
	}
}
