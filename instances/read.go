package instances

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/internal/check"
	"github.com/ordo/ordo/internal/jsondoc"
)

// Stdin is the source that stands for standard input.
const Stdin = "-"

// Options steer reading. The zero value detects the format.
type Options struct {
	// Format is one of [Formats], for when detection is not enough.
	Format string
	// Replan is a JSON file with a [jobs.Update]. What is read is then the job
	// set that is left to schedule.
	Replan string
	// Stdin is read for the source "-"; nil means [os.Stdin].
	Stdin io.Reader
}

// Formats lists the input formats.
func Formats() []string { return []string{"json"} }

// Read yields the instances of a source: a file, "-", or "builtin:NAME". A
// faulty instance yields its error, and those after it follow. An empty source
// is an error.
func Read(ctx context.Context, source string, options Options) iter.Seq2[ordo.Instance, error] {
	return func(yield func(ordo.Instance, error) bool) {
		for instance, err := range readAsGiven(ctx, source, options) {
			if err == nil && options.Replan != "" {
				instance, err = replan(ctx, instance, options.Replan)
			}
			if !yield(instance, err) {
				return
			}
		}
	}
}

func readAsGiven(ctx context.Context, source string, options Options) iter.Seq2[ordo.Instance, error] {
	return func(yield func(ordo.Instance, error) bool) {
		if options.Format != "" && !slices.Contains(Formats(), options.Format) {
			yield(nil, check.Unknown("input format", options.Format, Formats()))
			return
		}
		if name, ok := strings.CutPrefix(source, builtinPrefix); ok {
			yield(Builtin(name))
			return
		}
		for doc, err := range documents(ctx, source, options) {
			var instance ordo.Instance
			if err == nil {
				instance, err = decodeInstance(doc)
			}
			if !yield(instance, err) {
				return
			}
		}
	}
}

// Load returns the one instance of a source.
func Load(ctx context.Context, source string, options Options) (ordo.Instance, error) {
	return only(Read(ctx, source, options), source, "instance")
}

func only[T any](values iter.Seq2[T, error], source, noun string) (T, error) {
	var one, none T
	count := 0
	for value, err := range values {
		if err != nil {
			return none, err
		}
		if count++; count > 1 {
			return none, fmt.Errorf("%s: holds more than one %s", sourceName(source), noun)
		}
		one = value
	}
	return one, nil
}

// ErrEmpty reports a source that holds nothing.
var ErrEmpty = errors.New("the input is empty")

func documents(ctx context.Context, source string, options Options) iter.Seq2[*jsondoc.Document, error] {
	return func(yield func(*jsondoc.Document, error) bool) {
		input, err := open(ctx, source, options)
		if err != nil {
			yield(nil, err)
			return
		}
		defer input.Close()
		empty := true
		for doc, err := range jsondoc.Documents(transform.NewReader(input, unicode.BOMOverride(transform.Nop)), sourceName(source)) {
			if empty = false; !yield(doc, err) {
				return
			}
		}
		if empty {
			yield(nil, fmt.Errorf("%s: %w", sourceName(source), ErrEmpty))
		}
	}
}

func sourceName(source string) string {
	if source == Stdin {
		return "stdin"
	}
	return source
}

// open returns a reader that gives up when the context ends, even if the source
// is a pipe on which nothing arrives.
func open(ctx context.Context, source string, options Options) (io.ReadCloser, error) {
	input := io.NopCloser(options.Stdin)
	if source != Stdin {
		file, err := os.Open(source)
		if pathError, ok := errors.AsType[*fs.PathError](err); ok {
			return nil, fmt.Errorf("%s: %w%s", source, pathError.Err, builtinHint(source))
		}
		input = file
	} else if options.Stdin == nil {
		input = io.NopCloser(os.Stdin)
	}
	reader, writer := io.Pipe()
	stop := context.AfterFunc(ctx, func() { writer.CloseWithError(ctx.Err()) })
	go func() {
		defer input.Close()
		defer stop()
		_, err := io.Copy(writer, input)
		writer.CloseWithError(err)
	}()
	return reader, nil
}
