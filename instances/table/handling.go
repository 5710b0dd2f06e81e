package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ordo/ordo/dag"
)

// usualSetting matches those that are often tuned for one query. Their headings need no "set".
var usualSetting = regexp.MustCompile(`^(` +
	`(?:maintenance_)?work_mem|hash_mem_multiplier|temp_(?:file_limit|tablespaces)|jit|(?:lock|statement)_timeout|default_statistics_target|` +
	`max_parallel_(?:workers_per_gather|maintenance_workers)|(?:random|seq)_page_cost|(?:join|from)_collapse_limit|` +
	`enable_(?:\w+(?:scan|join|agg)|nestloop|sort|material|memoize))$`)

// findSettings gives each column of a setting a name of its own, which no heading has.
func (r *reader) findSettings(taken []column) (columns []column) {
	for i, heading := range r.head.cells {
		name, isMarked := strings.CutPrefix(strings.Join(strings.Fields(strings.ToLower(heading)), " "), "set ")
		name = strings.ReplaceAll(name, " ", "_")
		isTaken := slices.ContainsFunc(taken, func(c column) bool { return r.has(c) && r.columns[c] == i })
		if !isMarked && !usualSetting.MatchString(name) || r.given[i] != "" || isTaken {
			continue
		}
		if c := column(settingPrefix + name); !r.has(c) {
			r.columns[c], columns = i, append(columns, c)
		}
	}
	return columns
}

const settingPrefix = "setting "

var truths = map[string]bool{
	"true": true, "t": true, "yes": true, "y": true, "on": true, "1": true, "x": true,
	"false": false, "f": false, "no": false, "n": false, "off": false, "0": false,
}

func (r *reader) readHandling(row row, timeout *float64, settings []column) (dag.Handling, error) {
	h, id := dag.Handling{Timeout: timeout}, r.cell(row, idColumn)
	if cell := r.text(row, retriesColumn); cell != "" {
		retries, err := strconv.ParseFloat(cell, 64)
		if h.Retries = new(int(retries)); err != nil || retries < 0 || float64(*h.Retries) != retries {
			return h, fmt.Errorf("the retries of %q: %q is not a whole number of 0 or more", id, cell)
		}
	}
	if cell := r.text(row, concurrentlyColumn); cell != "" {
		truth, known := truths[strings.ToLower(cell)]
		if h.Concurrently = &truth; !known {
			return h, fmt.Errorf("concurrently, for %q: %q is neither yes nor no", id, cell)
		}
	}
	for _, c := range settings {
		if cell := r.text(row, c); cell != "" {
			if h.Settings == nil {
				h.Settings = map[string]string{}
			}
			h.Settings[strings.TrimPrefix(string(c), settingPrefix)] = cell
		}
	}
	return h, nil
}
