package ordo_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/ordo/ordo"
)

func TestSchemasDescribeRecurringJobs(t *testing.T) {
	const text = `{"kind": "cron", "name": "n", "origin": {"tool": "pg_cron", "location": "postgres://db/shop"}, "workers": 2, "idle_timeout": 300, "jobs": [
		{"id": "a", "label": "load", "schedule": "@hourly", "duration": 240, "guessed": true, "spread": 0.1, "fixed": true},
		{"id": "b", "schedule": "0 6 * * 1-5", "duration": 120, "needs": ["a"], "priority": 10, "window": ["05:00", "07:00"]}]}`
	checkInstance, instance := schemaOf("instance"), must(readInstance(t, []byte(text)))
	solution := must(ordo.Solve(t.Context(), instance, ordo.Options{Iterations: 5000}))
	if err := errors.Join(checkInstance(written(instance)), schemaOf("solution")(must(json.Marshal(solution)))); err != nil || solution.Forecast.Baseline == nil {
		t.Errorf("%v, with the forecast %+v", err, solution.Forecast)
	}
	for right, wrong := range map[string]string{`"workers": 2`: `"workers": 0`, `"05:00", `: ``, `"schedule": "@hourly", `: ``, `"pg_cron"`: `"at"`} {
		faulty := []byte(strings.Replace(text, right, wrong, 1))
		if _, err := readInstance(t, faulty); err == nil || checkInstance(faulty) == nil {
			t.Errorf("%q in place of %q is accepted", wrong, right)
		}
	}
}
