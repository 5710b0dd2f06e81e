package dag

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/ordo/ordo/internal/input/check"
)

// Handling says how one task is run, in place of the options of the whole run. It affects no score.
type Handling struct {
	// Timeout limits each attempt, in the graph's unit of time; 0 means no limit.
	Timeout *float64 `json:"timeout,omitzero"`
	// Retries is how often a failed attempt may be repeated.
	Retries *int `json:"retries,omitzero"`
	// Concurrently says whether to refresh a view without locking out its readers.
	Concurrently *bool `json:"concurrently,omitzero"`
	// Settings are those of the database, such as work_mem. They hold for this task alone.
	Settings map[string]string `json:"settings,omitempty"`
}

// Handling returns how task v is run.
func (g *Graph) Handling(v int32) Handling { return g.handlings[v].with(Handling{}) }

func (h Handling) isZero() bool {
	return h.Timeout == nil && h.Retries == nil && h.Concurrently == nil && len(h.Settings) == 0
}

// with returns a copy that has whatever the change gives. Names of settings ignore case.
func (h Handling) with(change Handling) Handling {
	var settings map[string]string
	if len(h.Settings)+len(change.Settings) > 0 {
		settings = map[string]string{}
		for _, given := range []map[string]string{h.Settings, change.Settings} {
			for _, name := range slices.Sorted(maps.Keys(given)) {
				settings[strings.ToLower(name)] = given[name]
			}
		}
	}
	return Handling{copyOf(cmp.Or(change.Timeout, h.Timeout)), copyOf(cmp.Or(change.Retries, h.Retries)), copyOf(cmp.Or(change.Concurrently, h.Concurrently)), settings}
}

func copyOf[T any](value *T) *T {
	if value == nil {
		return nil
	}
	return new(*value)
}

var settingName = regexp.MustCompile(`^[\pL_][\pL\d_$]*(\.[\pL_][\pL\d_$]*)*$`)

func (h Handling) check(item check.Item) error {
	for _, name := range slices.Sorted(maps.Keys(h.Settings)) {
		var complaint string
		switch {
		case !settingName.MatchString(name):
			complaint = "is not a name such as work_mem"
		case strings.EqualFold(name, "client_encoding"):
			complaint = "would change how statements are read"
		case strings.ContainsRune(h.Settings[name], 0):
			complaint = "has a NUL character in its value"
		default:
			continue
		}
		return &check.Error{List: "tasks", Index: item.Index, Field: "settings", Err: fmt.Errorf("the setting %q of %q %s", name, item.ID, complaint)}
	}
	return item.Quantities(check.Number{Field: "timeout", Value: check.Or(h.Timeout, 0)}, check.Number{Field: "retries", Value: float64(check.Or(h.Retries, 0))})
}
