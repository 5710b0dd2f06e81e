package dbt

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
	"github.com/ordo/ordo/internal/input/poolsize"
	"github.com/ordo/ordo/internal/output/unit"
)

type meta struct {
	Ordo jsontext.Value `json:"ordo"`
}

var metaKeys = []string{"deadline", "release", "priority", "load", "pool", "slots", "uses"}

// addLimits is strict, since meta.ordo was written for Ordo.
func (n *node) addLimits(task *dag.Task, begin string, kinds poolsize.Kinds) (err error) {
	raw := n.Config.Value.Meta.Value.Ordo
	if raw == nil {
		raw = n.Meta.Value.Ordo
	}
	var fields map[string]jsontext.Value
	if raw != nil && json.Unmarshal(raw, &fields) != nil {
		return errors.New("it must be a mapping, such as {deadline: '06:00', pool: redshift}")
	}
	pool, slots := "", "1"
	var uses map[string]jsontext.Value
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		text := textOf(fields[key])
		var number float64
		switch key {
		case "deadline", "release":
			number, _, err = unit.ParseMoment(text, begin)
			*map[string]**float64{"deadline": &task.Deadline, "release": &task.Release}[key] = &number
		case "priority":
			number, err = strconv.ParseFloat(text, 64)
			task.Priority = &number
		case "load":
			number, err = strconv.ParseFloat(text, 64)
			task.Load = &number
		case "pool":
			pool = text
		case "slots":
			slots = text
		case "uses":
			err = json.Unmarshal(fields[key], &uses)
		default:
			return check.Unknown("key", key, metaKeys)
		}
		if _, isSyntax := errors.AsType[*strconv.NumError](err); isSyntax || err != nil && key == "uses" {
			return fmt.Errorf("%s cannot be %s", key, fields[key])
		} else if err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
	}
	amounts := map[string]string{}
	if pool != "" || fields["slots"] != nil {
		amounts[cmp.Or(pool, dag.UnnamedPool)] = slots
	}
	for pool, amount := range uses {
		if amount.Kind() != 'n' {
			amounts[pool] = textOf(amount)
		}
	}
	task.Uses, err = readUses(amounts, kinds)
	return err
}

// textOf leaves a number as it is written.
func textOf(value jsontext.Value) string {
	text := string(value)
	_ = json.Unmarshal(value, &text)
	return text
}

func readUses(amounts map[string]string, kinds poolsize.Kinds) (map[string]int, error) {
	if len(amounts) == 0 {
		return nil, nil
	}
	uses := map[string]int{}
	for _, pool := range slices.Sorted(maps.Keys(amounts)) {
		amount, err := poolsize.Parse(amounts[pool])
		if err == nil {
			err = kinds.Add(pool, amount)
		}
		if err != nil {
			return nil, fmt.Errorf("the slots of %q: %w", pool, err)
		}
		uses[pool] = amount.Slots
	}
	return uses, nil
}
