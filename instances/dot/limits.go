package dot

import (
	"bytes"
	"fmt"
	"regexp"

	"github.com/ordo/ordo/internal/check"
)

var stringOrComment = regexp.MustCompile(`(?s)"(?:[^"\\]|\\.)*"|/\*.*?\*/|(?://|#)[^\n]*`)

var errTooDeep = fmt.Errorf("subgraphs nest more than %d deep", check.MostNesting)

// checkLimits comes before parsing, which takes some forty times the content's
// size. An HTML label can hide braces from it, so the reader checks depth too.
func checkLimits(content []byte) error {
	if limit := check.LargestInput() / 8; int64(len(content)) > limit {
		return fmt.Errorf("the input is larger than the limit of %d MB for DOT; JSON and CSV take less memory to read", limit/1e6)
	}
	if bytes.Count(content, []byte("{")) <= check.MostNesting {
		return nil
	}
	depth := 0
	for _, c := range stringOrComment.ReplaceAll(content, nil) {
		switch c {
		case '{':
			depth++
		case '}':
			depth--
		}
		if depth > check.MostNesting {
			return errTooDeep
		}
	}
	return nil
}
