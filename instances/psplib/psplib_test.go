package psplib_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ordo/ordo/instances/psplib"
)

const project = `PRECEDENCE RELATIONS:
1 1 1 2
2 1 0
***
REQUESTS/DURATIONS:
1 1 3 2
2 1 5 4
***
RESOURCEAVAILABILITIES:
4
`

func TestResourcesBecomePools(t *testing.T) {
	spec, err := psplib.Read([]byte(project), "t")
	if err != nil || fmt.Sprint(spec.Pools, *spec.Tasks[1].Duration, spec.Tasks[1].Uses, spec.Tasks[1].Needs) != "[{R1 4 false}] 5 map[R1:4] [1]" {
		t.Errorf("got %+v, %v", spec, err)
	}
	if _, err := psplib.Read([]byte(strings.Replace(project, "2 1 0", "2 3 0", 1)), "t"); err == nil || !strings.Contains(err.Error(), "t:3: job 2 has 3 modes") {
		t.Errorf("got %v", err)
	}
}
