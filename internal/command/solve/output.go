package solve

import (
	"bytes"
	"os"
	"sync"

	"github.com/ordo/ordo/internal/cli"
	"github.com/ordo/ordo/internal/input/jsondoc"
	"github.com/ordo/ordo/internal/output/atomicfile"
)

type buffer = bytes.Buffer

// output sends each result to standard output as soon as it is whole, or keeps
// them all for one atomic write to a file.
type output struct {
	path    string     // empty for standard output
	turn    sync.Mutex // held while a result is added
	pending buffer
	results int
	errors  int
	err     error // the first failure to write
}

func newOutput(path string) (*output, error) {
	if path == "" || path == "-" {
		return &output{}, nil
	}
	return &output{path: path}, atomicfile.Probe(path)
}

// add renders one result. If that fails, nothing of it is written.
func (o *output) add(render func(*buffer) error) error {
	o.turn.Lock()
	defer o.turn.Unlock()
	before := o.pending.Len()
	if err := render(&o.pending); err != nil {
		o.pending.Truncate(before)
		return err
	}
	o.results++
	o.flush()
	return nil
}

// stand puts an error in the place of a result. A pipe gets it at once, since
// its writer may be waiting for the answer. Otherwise it waits for company: a
// file that holds just one bad instance gives no output.
func (o *output) stand(err error, urgent bool) {
	o.err = jsondoc.WriteLine(&o.pending, cli.NewErrorLine(err))
	if o.errors++; urgent || o.results+o.errors > 1 {
		o.flush()
	}
}

func (o *output) flush() {
	if o.path == "" && o.err == nil {
		_, o.err = o.pending.WriteTo(os.Stdout)
	}
}

// close replaces the file, unless there is no result to replace it with.
func (o *output) close() error {
	if o.path == "" || o.results == 0 {
		return o.err
	}
	return atomicfile.Write(o.path, o.pending.Bytes())
}
