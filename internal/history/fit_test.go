package history_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/internal/history"
	"github.com/ordo/ordo/internal/testkit/nights"
)

// newSite has 40 tasks, which take the given loads in turn.
func newSite(t *testing.T, seed uint64, capacity float64, loads ...float64) *nights.Site {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 1))
	spec := nights.Spec(40, capacity, random)
	for v := 0; loads != nil && v < len(spec.Tasks); v++ {
		spec.Tasks[v].Load = &loads[v%len(loads)]
	}
	g, err := dag.New(spec)
	check(t, err)
	return &nights.Site{Graph: g, Random: random}
}

func fit(records []history.Record) *history.Fit { return history.NewRuns(records).Fit(history.Given{}) }

func near(got, want, share float64) bool { return math.Abs(got-want) <= share*want }

func TestTheFitFindsTheCapacityOrSaysThatItCannot(t *testing.T) {
	for name, c := range map[string]struct {
		capacity, noise, growth float64
		workers                 []int
		want                    float64
		fewest, most            int
	}{
		"two nights":                 {1.6, 0.1, 0, []int{1, 4}, 1.6, 0, 0},
		"a large machine":            {6, 0.1, 0, []int{2, 4, 12}, 6, 0, 0},
		"much noise":                 {2, 0.3, 0, []int{4, 4, 1, 4}, 2, 0, 0},
		"growing data":               {2, 0.05, 0.25, []int{1, 1, 1, 4, 4}, 2, 0, 0},
		"growing data, fewer later":  {2, 0.05, 0.25, []int{4, 4, 4, 1, 1}, 2, 0, 0},
		"one number":                 {2, 0.1, 0, []int{4, 4, 4}, 0, 4, 4},
		"tasks that wait":            {0, 0.1, 0, []int{1, 8}, 0, 1, 8},
		"tasks that wait, and grow":  {0, 0.05, 0.3, []int{1, 1, 1, 8, 8}, 0, 1, 8},
		"too small a step":           {2, 0.1, 0, []int{7, 8}, 0, 8, 8},
		"a step that noise may hide": {0, 0.6, 0, []int{4, 5}, 0, 5, 5},
	} {
		for seed := range uint64(10) {
			site := newSite(t, seed, c.capacity)
			site.Noise, site.Growth = c.noise, c.growth
			site.Run(c.workers...)
			if f := fit(site.Records); !near(f.Capacity, c.want, 0.1+c.noise/3) || f.Fewest != c.fewest || f.Most != c.most {
				t.Errorf("%s, seed %d: a capacity of %v, on %d to %d", name, seed, f.Capacity, f.Fewest, f.Most)
			}
		}
	}
}

func TestRunsThatWereAllFullVouchOnlyForThemselves(t *testing.T) {
	site := newSite(t, 1, 1.5)
	site.Noise = 0.2
	site.Run(4, 8)
	if f := fit(site.Records); f.Capacity < 1 || f.Capacity > 4.5 || f.Fewest != 4 || f.Most != 8 {
		t.Errorf("a capacity of %v, on %d to %d", f.Capacity, f.Fewest, f.Most)
	}
}

func TestGrowthBetweenTwoNightsIsNoSlowdown(t *testing.T) {
	site := newSite(t, 1, 0)
	site.Growth = 0.6
	site.Run(1, 32)
	if f := fit(site.Records); f.Capacity != 0 {
		t.Errorf("a capacity of %v", f.Capacity)
	}
}

func TestDurationAndSpreadAreThoseOfWork(t *testing.T) {
	site := newSite(t, 1, 2)
	site.Run(1, 8, 4, 8, 3)
	f := fit(site.Records)
	for v := range int32(site.Graph.Len()) {
		if e, _ := f.Estimate(site.Graph.ID(v)); !near(e.Seconds, site.Graph.Duration(v), 0.01) || *e.Spread > 0.01 {
			t.Errorf("%v with a spread of %v, for %v", e.Seconds, *e.Spread, site.Graph.Duration(v))
		}
	}
}

func TestWorkAddsUpToANight(t *testing.T) {
	site := newSite(t, 1, 2)
	site.Noise = 0.2
	did, estimated := 0.0, 0.0
	for _, r := range site.Run(1) {
		did += r.Seconds
	}
	site.Run(4)
	f := fit(site.Records)
	for _, r := range site.Records[:site.Graph.Len()] {
		e, _ := f.Estimate(r.Task)
		estimated += e.Seconds
	}
	if !near(estimated, did, 0.05) {
		t.Errorf("%v for %v", estimated, did)
	}
}

func TestAGivenCapacityCountsFailuresAndLoads(t *testing.T) {
	records := []history.Record{
		{Task: "long", Status: history.Done, Seconds: 14},
		{Task: "short", Status: history.Failed, Worker: 1, Seconds: 8},
		{Task: "waits", Status: history.Done, Worker: 2, Seconds: 9},
	}
	f := history.NewRuns(records, records).Fit(history.Given{Capacity: 1, Loads: map[string]float64{"waits": 0}})
	long, _ := f.Estimate("long")
	waits, _ := f.Estimate("waits")
	if _, ran := f.Estimate("short"); ran || long.Seconds != 10 || waits.Seconds != 9 || f.Capacity != 1 || f.Most != 0 {
		t.Errorf("%v and %v from %+v", long, waits, f)
	}
}

func TestOneNightOfCommandsGivesLoads(t *testing.T) {
	for _, c := range []struct {
		cores float64
		loads []float64
	}{{2, []float64{1, 0}}, {4, []float64{1, 1, 0, 1, 2}}, {16, []float64{0.5, 3, 0}}} {
		for _, workers := range []int{1, 8} {
			site := newSite(t, 1, c.cores, c.loads...)
			site.Commands = true
			site.Run(workers)
			f := fit(site.Records)
			for v := range int32(site.Graph.Len()) {
				e, _ := f.Estimate(site.Graph.ID(v))
				if f.Capacity != c.cores || f.Most != 0 || !near(*e.Load, site.Graph.Load(v), 0.1) || !near(e.Seconds, site.Graph.Duration(v), 0.1) {
					t.Fatalf("%v on %d: task %d has a load of %v, and %v s for %v", c, workers, v, *e.Load, e.Seconds, site.Graph.Duration(v))
				}
			}
		}
	}
}

func TestCommandsMayQueueOnAnotherMachine(t *testing.T) {
	for _, use := range []float64{0.01, 0.3} {
		site := newSite(t, 1, 2)
		site.Run(1, 6)
		for i := range site.Records {
			r := &site.Records[i]
			r.CPUSeconds, r.Cores = new(use*r.Seconds), 32
		}
		f := fit(site.Records)
		if e, _ := f.Estimate("t0"); !near(f.Capacity, 2, 0.02) || e.Load != nil {
			t.Errorf("clients that use %v of a core: a capacity of %v", use, f.Capacity)
		}
	}
}

func TestTheLogKeepsTheNightThatShowsTheCapacity(t *testing.T) {
	site, folder := newSite(t, 1, 2), t.TempDir()
	site.Noise, site.Growth = 0.05, 0.02
	for _, workers := range slices.Concat([]int{4, 1}, slices.Repeat([]int{4}, 40)) {
		log, err := history.Read(folder)
		check(t, err)
		check(t, log.Open())
		for _, r := range site.Run(workers) {
			check(t, log.Append(r))
		}
		check(t, log.Close())
	}
	records, _, err := history.Load(folder)
	check(t, err)
	if f := fit(records); !near(f.Capacity, 2, 0.1) || len(records) > 26*site.Graph.Len() {
		t.Errorf("a capacity of %v, from %d records", f.Capacity, len(records))
	}
}

// Half of the tasks went on to ten more runs, which took their place in the first.
func TestWhatIsLeftOfAPrunedRunIsNoEvidence(t *testing.T) {
	site := newSite(t, 1, 2)
	site.Run(slices.Concat([]int{8}, slices.Repeat([]int{1}, 10))...)
	var kept []history.Record
	for i, r := range site.Records {
		if frequent := r.Task[len(r.Task)-1]%2 == 0; frequent == (i >= 40) || i/40 == 1 {
			kept = append(kept, r)
		}
	}
	if f := fit(kept); f.Capacity != 0 || f.Most != 1 || len(history.NewRuns(kept).Paces()) != 1 {
		t.Errorf("a capacity of %v, on up to %d", f.Capacity, f.Most)
	}
}
