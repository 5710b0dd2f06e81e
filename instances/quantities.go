package instances

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/input/check"
	"github.com/ordo/ordo/internal/input/jsondoc"
	"github.com/ordo/ordo/internal/input/poolsize"
	"github.com/ordo/ordo/internal/output/human"
	"github.com/ordo/ordo/internal/output/unit"
)

var (
	spanFields   = []string{"duration", "time", "scan_time", "job_time", "round_overhead", "horizon", "period", "offset", "setup", "behind", "disorder", "normal", "slow", "timeout"}
	momentFields = []string{"release", "deadline", "by", "at", "start"}
)

// quantities reads sizes and times that are written with a unit or by the clock, in the document's own units.
type quantities struct {
	unit.Units
	bareSizes, bareTimes bool
	inBytes              places
}

// places is a set of a document's values.
type places map[jsontext.Pointer]bool

// decodeWithUnits fills the target, and then completes its units. It returns the amounts of pools that are written as sizes.
func decodeWithUnits[S any](doc *jsondoc.Document, target *envelope[S], units *unit.Units, o Options, presets ...*json.Unmarshalers) (inBytes places, _ error) {
	blank := *target
	if jsondoc.Decode(doc, target, presets...) != nil { // most documents have plain numbers, which are far quicker to read
		q := quantities{inBytes: places{}}
		var start string
		_ = json.Unmarshal(doc.Members["units"], &q.Units) // faults are reported below
		if _ = json.Unmarshal(doc.Members["start"], &start); isTimeOfDay(start) {
			q.Begin = cmp.Or(q.Begin, start)
		}
		stated := q.Units
		q.Begin, *target = cmp.Or(o.Begin, q.Begin), blank
		if err := jsondoc.Decode(doc, target, append([]*json.Unmarshalers{json.UnmarshalFromFunc(q.read), json.UnmarshalFromFunc(q.readSlots), json.UnmarshalFromFunc(readSetting)}, presets...)...); err != nil {
			return nil, err
		}
		if *units, inBytes = q.Units, q.inBytes; o.Note != nil && (q.bareSizes && q.Size != stated.Size || q.bareTimes && q.Time != stated.Time) {
			o.Note(`some numbers have a unit and some have none; those were read as bytes and seconds, since "units" names no others`)
		}
	}
	units.Begin = cmp.Or(o.Begin, units.Begin)
	return inBytes, nil
}

func isTimeOfDay(text string) bool { _, ok := unit.TimeOfDay(text); return ok }

func (q *quantities) read(decoder *jsontext.Decoder, target *float64) error {
	kind, field := decoder.PeekKind(), decoder.StackPointer().LastToken()
	isTime := slices.Contains(spanFields, field) || slices.Contains(momentFields, field)
	if kind != '"' || !isTime && field != "size" {
		q.bareSizes, q.bareTimes = q.bareSizes || field == "size", q.bareTimes || isTime
		return errors.ErrUnsupported
	}
	token, err := decoder.ReadToken()
	if err != nil {
		return err
	}
	var value, each float64
	var hasUnit bool
	if isTime {
		q.Time = cmp.Or(q.Time, unit.Seconds)
		if value, hasUnit, err = human.ParseDuration(token.String()); slices.Contains(momentFields, field) {
			value, hasUnit, err = unit.ParseMoment(token.String(), q.Begin)
		}
		each = q.SecondsEach()
	} else {
		q.Size = cmp.Or(q.Size, unit.Bytes)
		value, hasUnit, err = human.ParseSize(token.String())
		each = q.BytesEach()
	}
	switch {
	case err != nil:
		return jsondoc.Complaint(" must be a number, or text with a unit: " + err.Error())
	case !hasUnit:
		return jsondoc.Complaint(" must be a number, not text")
	case each == 0:
		return jsondoc.Complaint(fmt.Sprintf(` is %q, which cannot be converted to the instance's "units"`, token.String()))
	}
	*target = value / each
	return nil
}

// readSlots reads a pool's size, or a task's use of it, in bytes.
func (q *quantities) readSlots(decoder *jsontext.Decoder, target *int) error {
	if decoder.PeekKind() != '"' {
		return errors.ErrUnsupported
	}
	place := decoder.StackPointer()
	if !jsontext.Pointer("/pools").Contains(place) && place.Parent().LastToken() != "uses" {
		return errors.ErrUnsupported
	}
	token, err := decoder.ReadToken()
	if err != nil {
		return err
	}
	switch amount, err := poolsize.Parse(token.String()); {
	case err != nil:
		return jsondoc.Complaint(": " + err.Error())
	case !amount.Bytes:
		return jsondoc.Complaint(" must be a whole number, not text")
	default:
		*target, q.inBytes[place] = amount.Slots, true
		return nil
	}
}

// readSetting takes a number or a truth value as the text that it is written as.
func readSetting(decoder *jsontext.Decoder, target *string) error {
	if !slices.Contains([]jsontext.Kind{'0', 't', 'f'}, decoder.PeekKind()) || decoder.StackPointer().Parent().LastToken() != "settings" {
		return errors.ErrUnsupported
	}
	value, err := decoder.ReadValue()
	*target = string(value)
	return err
}

// decodeTasks reads a graph, or changes to one. A bare number is bytes only
// where its pool is written as Ordo does: with a bare number too, and "bytes".
func decodeTasks(doc *jsondoc.Document, read *envelope[dag.Spec], o Options) error {
	spec := &read.Spec
	inBytes, err := decodeWithUnits(doc, read, &spec.Units, o)
	if err != nil || len(inBytes) == 0 {
		return err
	}
	kinds, bareBytes := poolsize.Kinds{}, map[string]bool{}
	for i, pool := range spec.Pools {
		hasUnit := inBytes[jsontext.Pointer("/pools/"+strconv.Itoa(i)+"/slots")]
		kinds[pool.ID], bareBytes[pool.ID] = pool.Bytes || hasUnit, pool.Bytes && !hasUnit
	}
	for i, task := range spec.Tasks {
		for _, pool := range slices.Sorted(maps.Keys(task.Uses)) {
			hasUnit := inBytes[jsontext.Pointer("/tasks/"+strconv.Itoa(i)+"/uses").AppendToken(pool)]
			if err := kinds.Add(pool, poolsize.Amount{Slots: task.Uses[pool], Bytes: hasUnit || bareBytes[pool]}); err != nil {
				return doc.Locate(&check.Error{List: "tasks", Index: i, Field: "uses", Err: fmt.Errorf("the uses of %q: %w", task.ID, err)})
			}
		}
	}
	spec.Pools = kinds.Declare(spec.Pools)
	return nil
}
