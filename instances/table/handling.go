package table

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/ordo/ordo/dag"
)

// settingFields returns a field for each heading that names a setting of PostgreSQL.
func (r *reader) settingFields() (fields []*field) {
	for _, heading := range r.head.cells {
		setting, isMarked := strings.CutPrefix(strings.Join(strings.Fields(strings.ToLower(heading)), " "), "set ")
		if setting = strings.ReplaceAll(setting, " ", "_"); isMarked || usualSetting.MatchString(setting) {
			name, _ := normalize(heading)
			fields = append(fields, newField(setting, words, name))
		}
	}
	return fields
}

var truths = map[string]bool{
	"true": true, "t": true, "yes": true, "y": true, "on": true, "1": true, "x": true,
	"false": false, "f": false, "no": false, "n": false, "off": false, "0": false,
}

func (r *reader) readHandling(row row, timeout *float64, settings []*field) (dag.Handling, error) {
	h, id := dag.Handling{Timeout: timeout}, r.cell(row, idColumn)
	if cell := r.text(row, retriesColumn); cell != "" {
		retries, err := strconv.ParseFloat(cell, 64)
		if h.Retries = new(int(retries)); err != nil || retries < 0 || float64(*h.Retries) != retries {
			return h, fmt.Errorf("the retries of %q: %q is not a whole number of 0 or more", id, cell)
		}
	}
	if cell := r.text(row, parallelColumn); cell != "" {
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
			h.Settings[c.name] = cell
		}
	}
	return h, nil
}
