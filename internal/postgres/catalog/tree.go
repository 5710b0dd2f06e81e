package catalog

import (
	"crypto/sha256"
	"iter"
	"slices"
	"strconv"
	"strings"
)

// tree is what matters here of a parse tree, as a pg_node_tree prints it:
//
//	{FUNCEXPR :funcid 1299 :args ({CONST :consttype 25 :constvalue 6 [ 24 0 0 0 104 105 ]})}
type tree struct {
	nodes     []string // each kind once
	scanned   []uint32 // relations in a FROM; a regclass constant only names one
	written   []uint32 // those of them whose rows it changes
	functions []uint32
	types     []uint32 // of all its values
	parsed    []uint32 // the types that it casts to by way of text
	writes    bool
	constants string // those that are text, a line each
	digest    [sha256.Size]byte
}

var textTypes = []string{"25", "1042", "1043"}

func scanTree(text string) *tree {
	const selectCommand, rowExclusiveLock = "1", "3"
	t := &tree{digest: sha256.Sum256([]byte(text))}
	var constants strings.Builder
	var constantType, relation string
	for f := range fields(text) {
		t.nodes = appendNew(t.nodes, f.node)
		switch f.name {
		case "commandType":
			t.writes = t.writes || f.value != selectCommand
		case "relid":
			t.scanned, relation = appendOID(t.scanned, f.value), f.value
		case "rellockmode":
			if f.value == rowExclusiveLock {
				t.written = appendOID(t.written, relation)
			}
		case "funcid", "opfuncid", "aggfnoid", "winfnoid":
			t.functions = appendOID(t.functions, f.value)
		case "vartype", "paramtype", "funcresulttype", "opresulttype", "aggtype", "wintype", "array_typeid", "row_typeid":
			t.types = appendOID(t.types, f.value)
		case "resulttype":
			if t.types = appendOID(t.types, f.value); f.node == "COERCEVIAIO" {
				t.parsed = appendOID(t.parsed, f.value)
			}
		case "consttype":
			t.types, constantType = appendOID(t.types, f.value), f.value
		case "constvalue":
			if slices.Contains(textTypes, constantType) {
				constants.WriteString(decodeText(f.value) + "\n")
			}
		}
	}
	t.constants = constants.String()
	return t
}

func (t *tree) links(level evidence) (links []link) {
	for _, o := range slices.Concat(objects(relationClass, t.scanned), objects(functionClass, t.functions)) {
		links = append(links, link{o, level})
	}
	return links
}

// field has its value up to the first node within it.
type field struct{ node, name, value string }

// fields gives each field with the kind of node that it belongs to. Spaces and
// braces in users' names are escaped, so no name passes for a node or a value.
func fields(text string) iter.Seq[field] {
	return func(yield func(field) bool) {
		var open []string
		for rest := text; rest != ""; {
			piece := rest[:nextMark(rest)]
			switch rest = rest[len(piece):]; {
			case piece[0] == '{':
				open = append(open, piece[1:])
			case len(open) == 0:
			case piece[0] == '}':
				open = open[:len(open)-1]
			default:
				name, value, _ := strings.Cut(strings.TrimPrefix(piece, " :"), " ")
				if !yield(field{open[len(open)-1], name, value}) {
					return
				}
			}
		}
	}
}

// nextMark finds where, past the first byte, a node begins or ends, or a field begins.
func nextMark(text string) int {
	for i := 1; i < len(text); i++ {
		switch {
		case text[i] == '\\':
			i++
		case text[i] == '{', text[i] == '}', strings.HasPrefix(text[i:], " :"):
			return i
		}
	}
	return len(text)
}

func appendNew[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

func appendOID(oids []uint32, value string) []uint32 {
	oid, err := strconv.ParseUint(value, 10, 32)
	if err != nil || oid == 0 {
		return oids
	}
	return appendNew(oids, uint32(oid))
}

// decodeText reads "6 [ 24 0 0 0 104 105 ]": a length, four bytes of header, and the text.
func decodeText(value string) string {
	const header = 4
	_, list, _ := strings.Cut(value, "[")
	list, _, _ = strings.Cut(list, "]")
	var text []byte
	for number := range strings.FieldsSeq(list) {
		signed, _ := strconv.Atoi(number)
		text = append(text, byte(signed))
	}
	return string(text[min(header, len(text)):])
}
