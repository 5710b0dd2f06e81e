package cron_test

import (
	"math"
	"strings"
	"testing"

	"github.com/ordo/ordo/cron"
	"github.com/ordo/ordo/internal/testkit/crontest"
	"github.com/ordo/ordo/search"
)

// simulate follows the definitions second by second, and scores the last of three weeks.
func simulate(set *cron.Set, t cron.Timetable) (scores cron.Scores) {
	const day, week = 86_400, 7 * 86_400
	type run struct{ end, data int }
	starts, running, data, lastEnd := make([][]bool, set.Len()), make([][]run, set.Len()), make([]int, set.Len()), 0
	for j := range starts {
		starts[j] = make([]bool, week/60)
		for _, minute := range set.Starts(int32(j), t[j]) {
			starts[j][minute] = true
		}
	}
	order := set.Topological()
	timeout, sleeps := set.IdleTimeout()
	for now := range 3 * week {
		underWay, age := 0, 0.0
		for _, j := range order {
			if now%60 == 0 && starts[j][now%week/60] {
				taken := now
				for _, need := range set.Needs(j) {
					taken = min(taken, data[need])
				}
				running[j] = append(running[j], run{now + int(set.Job(j).Duration), taken})
			}
			for ; len(running[j]) > 0 && running[j][0].end == now; running[j] = running[j][1:] {
				data[j], lastEnd = running[j][0].data, now
			}
			underWay, age = underWay+len(running[j]), age+set.Priority(j)*(float64(now-data[j])+0.5)
		}
		if now >= 2*week {
			scores.Overlap, scores.Staleness = scores.Overlap+float64(max(underWay-set.Workers(), 0))*day/week, scores.Staleness+age/week
			if sleeps && (underWay > 0 || float64(now-lastEnd) < timeout) {
				scores.Awake += float64(day) / week
			}
		}
	}
	return scores
}

func TestScoresAgainstASimulation(t *testing.T) {
	for seed := range uint64(25) {
		random := search.NewRand(seed)
		set := crontest.Set(random, 4)
		timetable := make(cron.Timetable, set.Len())
		for j := range timetable {
			turns := set.Turns(int32(j))
			timetable[j] = turns[random.IntN(len(turns))]
		}
		got, want := set.Score(timetable), simulate(set, timetable)
		for _, score := range set.Objectives() {
			if math.Abs(got.Of(score)-want.Of(score)) > 1e-3 {
				t.Fatalf("seed %d: %s is %v, want %v", seed, score, got.Of(score), want.Of(score))
			}
		}
	}
}

func TestWhichLinesAJobMayTake(t *testing.T) {
	set, err := cron.New(cron.Spec{Jobs: []cron.Job{
		{ID: "often", Schedule: "*/20 */6 * * mon-fri"}, {ID: "office", Schedule: "0,10 9-11 * * *"}, {ID: "fixed", Schedule: "@hourly", Fixed: true},
		{ID: "night", Schedule: "30 23 1 * 7", Window: []string{"23:00", "01:00"}}, {ID: "dump", Schedule: "0 2 * * *"}, {ID: "upload", Schedule: "05 2 * * *"},
	}})
	if err != nil {
		t.Fatal(err)
	}
	for change, want := range map[string]string{
		"often=7-59/20 1,7,13,19 * * 1-5": "", "office=55,5 9-11 * * *": "", "fixed=0 * * * *": "", "night=0 1 1 * sun": "", "upload=1 2 * * *": "",
		"often=0,20,41 */6 * * 1-5": "by one amount", "often=*/20 */6 * * *": "days and months must stay", "night=30 23 1 * *": "days and months must stay",
		"office=0,10 10-12 * * *": "hours may be turned only", "fixed=1 * * * *": "it is fixed", "night=1 1 1 * 0": "within its window",
		"dump=5 2 * * *": `"upload" no longer starts after "dump"`, "dump=60 2 * * *": "not from 0 to 59", "other=@daily": "not defined",
	} {
		schedules := set.Schedules(set.Given())
		id, line, _ := strings.Cut(change, "=")
		schedules[id] = line
		if _, violations := set.Resolve(schedules); (want == "") != (violations == nil) || !strings.Contains(strings.Join(violations, ";"), want) {
			t.Errorf("%s: got %q, want %q", change, violations, want)
		}
	}
}

func TestEveryTurnIsWrittenSoThatItReadsBack(t *testing.T) {
	for seed := range uint64(60) {
		set := crontest.Set(search.NewRand(seed), 1)
		for _, turn := range set.Turns(0) {
			if back, violations := set.Resolve(set.Schedules(cron.Timetable{turn})); violations != nil || back[0] != turn {
				t.Fatalf("%v gives %q, and then %v %v", turn, set.Schedule(0, turn), back, violations)
			}
		}
	}
}

func TestTheGivenTimetableIsValid(t *testing.T) {
	jobs := []cron.Job{{ID: "first", Schedule: "10 2 * * *", Window: []string{"04:00", "04:30"}}, {ID: "second", Schedule: "20 2 * * *", Window: []string{"02:00", "05:00"}}}
	set, err := cron.New(cron.Spec{Jobs: jobs})
	if err != nil {
		t.Fatal(err)
	}
	if got := set.Schedules(set.Given()); got["first"] != "0 4 * * *" || got["second"] != "1 4 * * *" {
		t.Errorf("got %v", got)
	}
	jobs[1].Window = nil
	if _, err := cron.New(cron.Spec{Jobs: jobs}); err == nil || !strings.Contains(err.Error(), `must start after job "first"`) {
		t.Errorf("got %v", err)
	}
	jobs[0].Needs, jobs[1].Needs = []string{"second"}, []string{"first"}
	if _, err := cron.New(cron.Spec{Jobs: jobs}); err == nil || !strings.Contains(err.Error(), "->") {
		t.Errorf("got %v", err)
	}
}

func TestARunTakesWhatIsPublishedAsItStarts(t *testing.T) {
	set, err := cron.New(cron.Spec{Jobs: []cron.Job{{ID: "raw", Schedule: "0 * * * *", Duration: 120}, {ID: "report", Schedule: "2 * * * *", Duration: 30, Needs: []string{"raw"}}}})
	if err != nil {
		t.Fatal(err)
	}
	if ages := set.Score(set.Given()).Ages; ages[0] != 1800+120 || ages[1] != 1800+120+30 {
		t.Errorf("got %v", ages)
	}
}
