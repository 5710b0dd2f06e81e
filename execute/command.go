package execute

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/internal/output/shell"
	"github.com/ordo/ordo/internal/sql/scripts"
)

// commands runs a shell command for each task.
type commands struct {
	source  string
	options *Options
	folder  string
	graph   *dag.Graph
	scripts map[string]*scripts.Task // by id, if the graph is of SQL files
	lines   map[int32]string
	shell   string
	groups  processGroups
}

func (c *commands) load(ctx context.Context, input instances.Options) (ordo.Instance, string, error) {
	instance, err := instances.Load(ctx, c.source, input)
	if g, isGraph := instance.(*dag.Graph); isGraph && instances.IsDatabase(c.source, input) {
		return g, g.Origin().Location, nil
	} else if err == nil && isGraph && g.Origin().Tool == dag.SQL {
		if c.scripts, err = scripts.OfGraph(g, c.source); !shell.TakesFile(c.options.Command) {
			err = nil // such a command finds the statements by itself
		}
	}
	if _, statErr := os.Stat(c.source); statErr != nil || err != nil {
		return instance, c.source, err
	}
	path, err := filepath.Abs(c.source)
	return instance, path, err
}

func (c *commands) prepare(_ context.Context, g *dag.Graph, tasks []int32) error {
	c.graph, c.lines = g, map[int32]string{}
	template, err := shell.Parse(c.options.Command, g.Origin().Tool == dag.Dbt)
	if err != nil {
		return &ordo.OptionError{Option: "command", Err: err}
	}
	for _, v := range tasks {
		file, err := c.fileOf(g.ID(v))
		if err != nil {
			return err
		}
		if c.lines[v], err = template.Fill(shell.Task{ID: g.ID(v), Selector: g.Action(v).Selector, File: file}); err != nil {
			return err
		}
	}
	if i := slices.IndexFunc(tasks, func(v int32) bool { h := g.Handling(v); return h.Settings != nil || h.Concurrently != nil }); i >= 0 {
		c.options.note(fmt.Sprintf("settings and concurrently, as %q has them, do not apply to a command", g.ID(tasks[i])))
	}
	if c.options.DryRun != nil {
		return nil
	}
	if c.shell, err = exec.LookPath("sh"); err != nil {
		return runError(err)
	}
	return runError(errors.Join(os.MkdirAll(filepath.Join(c.folder, logsFolder), 0o777), c.groups.watch(c.shell)))
}

func (c *commands) describe(_ context.Context, task int32, _ bool) (string, error) {
	return c.lines[task], nil
}

func (c *commands) run(ctx context.Context, _ int, task int32) outcome {
	log, err := createLog(c.folder, c.graph.ID(task))
	if err != nil {
		return outcome{err: err}
	}
	defer log.Close()
	process := exec.CommandContext(ctx, c.shell, "-c", c.lines[task])
	process.Stdout, process.Stderr = log, log
	switch err = c.groups.run(process); {
	case err == nil:
		return outcome{usage: usageOf(process.ProcessState)}
	case ctx.Err() != nil:
		err = context.Cause(ctx)
	}
	cause := lastLine(log)
	if wantsATerminal(cause) {
		cause += "; a command has no terminal to prompt on, so give it what it asks for in a file or a variable"
	}
	return outcome{err: fmt.Errorf("%w%s; see %s", err, cause, log.Name()), transient: true, usage: usageOf(process.ProcessState)}
}

var wantsATerminal = regexp.MustCompile(`(?i)\btty\b|terminal|no password supplied`).MatchString

func (c *commands) close() error { return c.groups.close() }

const logsFolder = "logs"

// createLog replaces a task's log, so logs take no more room from night to night.
func createLog(folder, id string) (*os.File, error) {
	log, err := os.Create(filepath.Join(folder, logsFolder, fileName(id)+".log"))
	return log, runError(err)
}

var unsafeInFileNames = regexp.MustCompile(`^[.-]|[^a-z0-9_.-]+`)

// fileName keeps ids apart even where file names ignore case.
func fileName(id string) string {
	const longest = 100
	name := unsafeInFileNames.ReplaceAllString(strings.ToLower(id), "_")
	if name != id || len(name) > longest {
		digest := sha256.Sum256([]byte(id))
		name = fmt.Sprintf("%s~%x", name[:min(len(name), longest)], digest[:6])
	}
	return name
}

// lastLine returns ": " and the end of a log, which mostly holds the cause.
func lastLine(log *os.File) string {
	tail := make([]byte, 300)
	end, _ := log.Seek(0, io.SeekEnd)
	n, _ := log.ReadAt(tail, max(end-int64(len(tail)), 0))
	tail = bytes.TrimSpace(tail[:n])
	if len(tail) == 0 {
		return ""
	}
	return ": " + strings.ToValidUTF8(string(tail[bytes.LastIndexAny(tail, "\r\n")+1:]), "")
}

func (*commands) blockBytes() float64 { return 0 }
