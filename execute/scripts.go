package execute

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/internal/postgres/psql"
	"github.com/ordo/ordo/internal/postgres/sqlfiles"
	"github.com/ordo/ordo/internal/sql/scripts"
)

// scriptRunner runs SQL files on a database. It leaves any views among them to its refresher.
type scriptRunner struct {
	*refresher
	path      string
	withViews bool

	workload *scripts.Workload
	files    map[int32]*scriptTask
}

// scriptTask is one that this run is to do.
type scriptTask struct {
	*psql.Script
	id string
	// sharers holds the run's tasks that share temporary tables with it, in order; or else itself alone.
	sharers []*scriptTask
	// connection is the key of the sharers' own, which is no worker's; or 0.
	connection int
}

func (t *scriptTask) isLast() bool { return t == t.sharers[len(t.sharers)-1] }

func (r *scriptRunner) load(ctx context.Context, input instances.Options) (_ ordo.Instance, source string, err error) {
	if r.workload, err = loadScripts(r.path, input.Format == dag.SQL); err != nil {
		return nil, "", err
	}
	conn, err := r.connect(ctx)
	if err != nil {
		return nil, "", err
	}
	spec, notes, err := sqlfiles.Graph(ctx, conn, r.catalog, r.workload, r.location, r.withViews)
	if _, refused := errors.AsType[*sqlfiles.OrderError](err); refused {
		return nil, "", fmt.Errorf("%s: %w", r.path, err)
	} else if err != nil {
		return nil, "", r.sessions.fatal(err)
	}
	for _, note := range slices.Concat(notes, r.workload.UnstoredQueries()) {
		r.options.note(r.path + ": " + note)
	}
	g, err := dag.New(spec)
	if err != nil {
		return nil, "", fmt.Errorf("%s: %w", r.path, err)
	}
	input.Database, input.With = "", ""
	instance, err := instances.Adjust(ctx, g, input)
	if err == nil {
		source, err = filepath.Abs(r.path)
	}
	return instance, source, err
}

// loadScripts sends nothing to a server that is not plainly SQL for it.
func loadScripts(path string, isDeclared bool) (*scripts.Workload, error) {
	if instances.IsDatabase(path, instances.Options{}) { // an error that quoted it would show its password
		return nil, &ordo.OptionError{Option: "with", Err: errors.New("takes SQL files, and not a database")}
	}
	if !isDeclared && !strings.EqualFold(filepath.Ext(path), ".sql") {
		if content, err := os.ReadFile(path); err == nil && !scripts.Is(content) {
			return nil, fmt.Errorf("%s: only SQL files and run lists can be run on a database; if it is one, give --from sql", path)
		}
	}
	w, err := scripts.Load(path)
	if err != nil {
		return nil, err
	}
	return w, cmp.Or(w.CheckWhole(), w.CheckPostgres())
}

func (r *scriptRunner) identify(ctx context.Context) (identity, error) {
	found, err := r.refresher.identify(ctx)
	if err != nil {
		return found, err
	}
	for _, t := range r.workload.Tasks {
		found.objects[t.ID], found.empty[t.ID] = r.object(0, t.Digest()), false
	}
	return found, nil
}

func (r *scriptRunner) prepare(ctx context.Context, g *dag.Graph, tasks []int32) error {
	pending := map[string]int32{}
	for _, v := range tasks {
		pending[g.ID(v)] = v
	}
	r.files = map[int32]*scriptTask{}
	sharers, leftOut := map[*scripts.Task][]*scriptTask{}, map[*scripts.Task]string{}
	for i, t := range r.workload.Tasks {
		first := cmp.Or(t.Session, t)
		v, isPending := pending[t.ID]
		if !isPending {
			leftOut[first] = t.ID
			continue
		} else if leftOut[first] != "" {
			return fmt.Errorf("%s shares temporary tables with %s, which the selection leaves out; select both", t.ID, leftOut[first])
		}
		script, err := psql.Compile(t, r.workload.Root)
		if err != nil {
			return err
		}
		task := &scriptTask{Script: script, id: t.ID}
		if t == t.Session {
			task.connection = -1 - i
		}
		r.files[v], sharers[first] = task, append(sharers[first], task)
	}
	for _, all := range sharers {
		for _, task := range all {
			task.sharers, task.connection = all, all[0].connection
		}
	}
	if r.options.DryRun == nil {
		if err := os.MkdirAll(filepath.Join(r.folder, logsFolder), 0o777); err != nil {
			return runError(err)
		}
	}
	r.afterFiles = r.following(g)
	return r.refresher.prepare(ctx, g, slices.DeleteFunc(slices.Clone(tasks), func(v int32) bool { return r.files[v] != nil }))
}

// following marks the tasks that come after a file.
func (r *scriptRunner) following(g *dag.Graph) map[int32]bool {
	follows := map[int32]bool{}
	for _, v := range g.Topological() {
		follows[v] = slices.ContainsFunc(g.Needs(v), func(u int32) bool { return follows[u] || r.files[u] != nil })
	}
	return follows
}

func (r *scriptRunner) describe(ctx context.Context, task int32, afterChange bool) (string, error) {
	t := r.files[task]
	if t == nil {
		return r.refresher.describe(ctx, task, afterChange)
	}
	lines := []string{"-- " + strings.Join(strings.Fields(t.id), " ")}
	if err := r.markOf(t).refusal(r.options); err != nil {
		lines[0] += " would fail: " + err.Error()
	}
	for _, step := range slices.Concat(t.Units...) {
		if step.Command == "" {
			step.Text += ";"
		}
		lines = append(lines, step.Text)
	}
	return strings.Join(lines, "\n"), nil
}

func (r *scriptRunner) run(ctx context.Context, worker int, task int32) outcome {
	t := r.files[task]
	if t == nil {
		return r.refresher.run(ctx, worker, task)
	}
	mark := r.markOf(t)
	if err := mark.refusal(r.options); err != nil {
		return outcome{err: err}
	}
	own, err := r.sessionFor(ctx, worker, t)
	if err != nil {
		return outcome{err: err}
	}
	log, err := createLog(r.folder, t.id)
	if err != nil {
		return outcome{err: err}
	}
	defer log.Close()
	done := newScriptRun(ctx, own, t.Script, mark, log, r.options).perform(ctx)
	if done.err == nil && t.isLast() { // until then, a resumed run would begin with the first of them
		for _, sharer := range t.sharers {
			done.err = cmp.Or(done.err, r.markOf(sharer).clear())
		}
	}
	if t.connection != 0 && (done.err != nil || t.isLast()) {
		own.close()
	} else {
		own.reset(r.sessions.run, t.connection != 0)
	}
	return done
}

// sessionFor connects anew if a connection was lost while it was idle, unless it held temporary tables.
func (r *scriptRunner) sessionFor(ctx context.Context, worker int, t *scriptTask) (*session, error) {
	key := cmp.Or(t.connection, worker)
	own := r.sessions.known(key)
	isAlive := own != nil && own.conn.Ping(ctx) == nil
	switch {
	case t != t.sharers[0] && !isAlive:
		return nil, errors.New("the connection that held its temporary tables was lost")
	case t == t.sharers[0] && own != nil && (!isAlive || t.Mentions("temp_buffers")): // which is fixed once a session has used it
		own.close()
	}
	return r.sessions.session(ctx, key)
}
