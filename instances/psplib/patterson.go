package psplib

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strconv"

	"github.com/ordo/ordo/internal/input/check"
)

// Patterson's format is whole numbers: how many jobs and resources there are, each resource's capacity, and for
// each job its duration, its requests, and its successors after their count. A job may run on over several lines.

var pattersonOpening = regexp.MustCompile(`\A\s*\d+[ \t]+(\d+)[ \t]*\n\s*(\d[\d \t]*)\n[\d\s]*\z`)

// isPatterson tells a project from a list of numbered edges, which has two numbers on every line.
func isPatterson(head []byte) bool {
	match := pattersonOpening.FindSubmatch(head)
	if match == nil || string(match[1]) != "0" && string(match[1]) != strconv.Itoa(len(bytes.Fields(match[2]))) {
		return false
	}
	for line := range bytes.Lines(head) {
		if len(bytes.Fields(line)) > 2 {
			return true
		}
	}
	return false
}

// numbers hands out a text's whole numbers. After its first fault it hands out none.
type numbers struct {
	rest []byte
	line int
	err  error
}

var errCutShort = errors.New("the file ends too early")

func (n *numbers) take(count int) (taken []int) {
	for n.err == nil && len(taken) < count {
		text := bytes.TrimLeft(n.rest, " \t\n")
		if len(text) == 0 {
			n.err = errCutShort
			break
		}
		n.line += bytes.Count(n.rest[:len(n.rest)-len(text)], []byte("\n"))
		end := bytes.IndexAny(text, " \t\n")
		if end < 0 {
			end = len(text)
		}
		number, err := strconv.Atoi(string(text[:end]))
		if err != nil || number < 0 {
			n.err = fmt.Errorf("%q is not a whole number", text[:end])
		}
		n.rest, taken = text[end:], append(taken, number)
	}
	return taken
}

func (n *numbers) next() int {
	if taken := n.take(1); n.err == nil {
		return taken[0]
	}
	return 0
}

// readPatterson returns the line of a fault.
func (r *reader) readPatterson(content []byte) (line int, _ error) {
	n := numbers{rest: content, line: 1}
	jobs := n.next()
	r.resources = n.next()
	if err := check.AtMost("jobs", jobs, check.MostItems); err != nil {
		return n.line, err
	}
	r.addPools(n.take(r.resources))
	for r.requests < jobs {
		duration, requests, successors := n.next(), n.take(r.resources), n.take(n.next())
		if r.requests++; n.err != nil {
			return n.line, fmt.Errorf("job %d of %d in Patterson's format: %w", r.requests, jobs, n.err)
		}
		r.addJob(successors)
		r.request(r.requests, duration, requests)
	}
	if n.next(); !errors.Is(n.err, errCutShort) {
		return n.line, fmt.Errorf("the file goes on after the %d jobs that Patterson's format announces in its first line", jobs)
	}
	return 0, nil
}
