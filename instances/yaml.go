package instances

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	"go.yaml.in/yaml/v3"

	"github.com/ordo/ordo/internal/input/check"
)

var yamlStart = regexp.MustCompile(`(?m)(^|\r)["']?(kind["']?:[ \t]+["']?\w+["']?|(tasks|jobs|tables|files)["']?:)[ \t]*(#.*|\[.*)?(\r|$)`)

// textFields hold names, which YAML would take for numbers or truth values if they looked like those.
var textFields = []string{"id", "name", "label", "needs", "reads", "changes", "file", "operations", "begin"}

// plainTags leave a value as it is written.
var plainTags = []string{"!!str", "!!int", "!!float", "!!bool", "!!null", "!!seq", "!!map"}

// leadingZeros would make YAML read a number as octal.
var leadingZeros = regexp.MustCompile(`^(?:\+|(-))?[0_]*(\d[\d_]*)$`)

// yamlToJSON keeps every value on its line, so that errors in the JSON name the place in the YAML.
func yamlToJSON(content []byte, source string) ([]byte, error) {
	const bytesPerByte = 100 // of the parser's nodes
	if err := check.Fits("bytes of YAML", float64(len(content)), bytesPerByte); err != nil {
		return nil, check.AtLine(source, 0, err)
	}
	w, decoder := &jsonWriter{source: source, line: 1, limit: 1<<20 + 100*len(content)}, yaml.NewDecoder(bytes.NewReader(content))
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return w.Bytes(), nil
		} else if err != nil {
			return nil, check.AtLine(source, 0, fmt.Errorf("broken YAML: %s", strings.TrimPrefix(err.Error(), "yaml: ")))
		}
		if root := document.Content[0]; root.ShortTag() != "!!null" {
			if err := w.write(root, "", 0); err != nil {
				return nil, err
			}
		}
	}
}

type jsonWriter struct {
	bytes.Buffer
	source      string
	line, limit int
}

func (w *jsonWriter) write(n *yaml.Node, field string, depth int) (err error) {
	if w.Len() > w.limit || depth > check.MostNesting {
		return check.AtLine(w.source, n.Line, errors.New("aliases or nesting make this YAML too large"))
	}
	if n.Style&yaml.TaggedStyle != 0 && !slices.Contains(plainTags, n.ShortTag()) {
		return check.AtLine(w.source, n.Line, fmt.Errorf("the YAML tag %s cannot be read; if it is text, put it in quotes", n.ShortTag()))
	}
	for ; w.line < n.Line; w.line++ {
		w.WriteByte('\n')
	}
	switch n.Kind {
	case yaml.AliasNode:
		return w.write(n.Alias, field, depth+1)
	case yaml.SequenceNode:
		w.WriteByte('[')
		for i := 0; i < len(n.Content) && err == nil; i++ {
			w.WriteString(","[:min(i, 1)])
			err = w.write(n.Content[i], field, depth+1)
		}
		w.WriteByte(']')
	case yaml.MappingNode:
		w.WriteByte('{')
		pairs := withMerges(n, map[*yaml.Node]bool{})
		for i := 0; i < len(pairs) && err == nil; i += 2 {
			w.WriteString(","[:min(i, 1)])
			if err = w.write(pairs[i], "id", depth+1); err == nil {
				w.WriteByte(':')
				err = w.write(pairs[i+1], pairs[i].Value, depth+1)
			}
		}
		w.WriteByte('}')
	default:
		w.scalar(n, field)
	}
	return err
}

func (w *jsonWriter) scalar(n *yaml.Node, field string) {
	var number float64
	switch tag, isText := n.ShortTag(), slices.Contains(textFields, field); {
	case tag == "!!null":
		w.WriteString("null")
	case tag == "!!bool" && !isText:
		w.WriteString(strings.ToLower(n.Value))
	case tag != "!!str" && !isText && leadingZeros.MatchString(n.Value):
		w.WriteString(strings.ReplaceAll(leadingZeros.ReplaceAllString(n.Value, "$1$2"), "_", ""))
	case tag != "!!str" && !isText && jsontext.Value(n.Value).IsValid():
		w.WriteString(n.Value)
	case tag != "!!str" && !isText && n.Decode(&number) == nil && !math.IsInf(number, 0) && !math.IsNaN(number):
		w.WriteString(strconv.FormatFloat(number, 'g', -1, 64))
	default:
		quoted, _ := jsontext.AppendQuote(nil, n.Value)
		w.Write(quoted)
	}
}

// withMerges returns a mapping's keys and values in turn, with those that "<<" brings in and it does not set itself.
func withMerges(n *yaml.Node, seen map[*yaml.Node]bool) (pairs []*yaml.Node) {
	if seen[n] {
		return nil
	}
	seen[n] = true
	var merged []*yaml.Node
	switch n.Kind {
	case yaml.AliasNode:
		return withMerges(n.Alias, seen)
	case yaml.SequenceNode:
		for _, item := range n.Content {
			merged = append(merged, withMerges(item, seen)...)
		}
	default:
		for pair := range slices.Chunk(n.Content, 2) {
			if pair[0].ShortTag() == "!!merge" {
				merged = append(merged, withMerges(pair[1], seen)...)
			} else {
				pairs = append(pairs, pair...)
			}
		}
	}
	for pair := range slices.Chunk(merged, 2) {
		isSet := false
		for own := range slices.Chunk(pairs, 2) {
			isSet = isSet || own[0].Value == pair[0].Value
		}
		if !isSet {
			pairs = append(pairs, pair...)
		}
	}
	return pairs
}
