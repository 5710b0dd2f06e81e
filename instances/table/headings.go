package table

import (
	"regexp"
	"slices"
	"strings"

	"github.com/ordo/ordo/internal/output/human"
)

// column is what a column holds, by the name that [Columns] knows it by.
type column string

const (
	idColumn       column = "id"
	labelColumn    column = "label"
	sizeColumn     column = "size"
	durationColumn column = "duration"
	needsColumn    column = "needs"
	readersColumn  column = "readers"
	poolColumn     column = "pool"
	slotsColumn    column = "slots"
	releaseColumn  column = "release"
	deadlineColumn column = "deadline"
	priorityColumn column = "priority"
	loadColumn     column = "load" // not among the headings, since many tasks go by that name
	fromColumn     column = "from"
	toColumn       column = "to"

	timeoutColumn      column = "timeout"
	retriesColumn      column = "retries"
	concurrentlyColumn column = "concurrently"

	fileColumn     column = "file"
	pointsColumn   column = "points"
	usageColumn    column = "usage"
	scanTimeColumn column = "scan_time"
	jobTimeColumn  column = "job_time"
	rateColumn     column = "rate"
	atColumn       column = "at"

	periodColumn   column = "period"
	offsetColumn   column = "offset"
	setupColumn    column = "setup"
	perUnitColumn  column = "per_unit"
	behindColumn   column = "behind"
	disorderColumn column = "disorder"

	scheduleColumn column = "schedule"
	windowColumn   column = "window"
	fixedColumn    column = "fixed"
	spreadColumn   column = "spread"

	ignored column = "ignore"
)

// headings lists each column's names, in lower case and without spaces. Where a header has two, the earlier wins.
var headings = map[column]string{
	idColumn:       "id taskid uniqueid jobid nodeid stepid task name taskname job jobname model view viewname matviewname table tablename node step activity key",
	labelColumn:    "label taskname name jobname title",
	sizeColumn:     "size outputsize totalsize tablesize filesize",
	durationColumn: "duration runtime executiontime exectime elapsed elapsedtime walltime realtime time",
	needsColumn: "needs dependson dependencies dependency deps depends requires prerequisites predecessors predecessor " +
		"parents parent upstream upstreamtaskids upstreamtasks blockedby waitsfor",
	readersColumn:  "readers successors successor children child downstream downstreamtaskids downstreamtasks blocks dependents dependent neededby requiredby",
	poolColumn:     "pool pools",
	slotsColumn:    "slots poolslots",
	releaseColumn:  "release releasetime notbefore earlieststart",
	deadlineColumn: "deadline due duedate duetime dueby",
	priorityColumn: "priority priorityweight",
	fromColumn:     "from source parent upstream src predecessor dependency fromid sourceid parentid upstreamtaskid fromtask sourcetable producer",
	toColumn:       "to target child downstream dst successor dependent toid targetid childid downstreamtaskid totask targettable consumer destination dest",
	fileColumn:     "file files reads input inputs path filename dataset",
	pointsColumn:   "points reward score",
	usageColumn:    "usage",
	scanTimeColumn: "scantime scan scanduration",
	jobTimeColumn:  "jobtime",
	rateColumn:     "rate arrivalrate",
	atColumn:       "at timestamp arrival arrivaltime arrivedat submitted submittedat submittime datetime",
	periodColumn:   "period every interval",
	offsetColumn:   "offset",
	setupColumn:    "setup setuptime",
	perUnitColumn:  "perunit",
	behindColumn:   "behind",
	disorderColumn: "disorder",

	scheduleColumn: "schedule cron cronschedule cronexpression crontab scheduleinterval",
	windowColumn:   "window",
	fixedColumn:    "fixed",
	spreadColumn:   "spread",

	timeoutColumn:      "timeout executiontimeout",
	retriesColumn:      "retries maxretries",
	concurrentlyColumn: "concurrently",
}

var (
	unitInHeading = regexp.MustCompile(`\s*[(\[]\s*(?:(?i)in )?([\pL:]+)\s*[)\]]$`)
	filler        = regexp.MustCompile(`[\s\x{a0}_#*-]+`)
	numbered      = regexp.MustCompile(`\.?\d+$`)
)

func normalize(heading string) (name, unit string) {
	if match := unitInHeading.FindStringSubmatch(heading); match != nil {
		heading, unit = strings.TrimSuffix(heading, match[0]), strings.ToLower(match[1])
	}
	return filler.ReplaceAllString(strings.ToLower(heading), ""), unit
}

// match returns how far down a column's names a heading stands, and the unit that it ends in: size_mb, durationInSeconds, bytes.
func (c column) match(name string) (rank int, unit string, found bool) {
	if c == needsColumn || c == readersColumn {
		name = numbered.ReplaceAllString(name, "")
	}
	names := strings.Fields(headings[c])
	for rank, known := range names {
		if rest, begins := strings.CutPrefix(name, known); begins && (rest == "" || c.isUnit(strings.TrimPrefix(rest, "in"))) {
			return 2*rank + min(len(rest), 1), strings.TrimPrefix(rest, "in"), true
		}
	}
	return 2 * len(names), name, (c == sizeColumn || c == durationColumn) && len(name) > 1 && c.isUnit(name) && name != "min" && name != "day" && name != "hour"
}

func (c column) isTime() bool {
	return c.isMoment() || slices.Contains([]column{durationColumn, scanTimeColumn, jobTimeColumn, periodColumn, offsetColumn, setupColumn, behindColumn, disorderColumn, timeoutColumn}, c)
}

func (c column) isUnit(word string) (known bool) {
	if c == sizeColumn {
		_, known, _ = human.ParseSize("1 " + word)
	} else if c.isTime() {
		_, known, _ = human.ParseDuration("1 " + word)
	}
	return known
}

// These tell the direction of a column that is known to hold tasks.
var (
	pointsForward = regexp.MustCompile(`successor|downstream|child|blocks|blocking|feeds|(required|needed|used|read|consumed|followed)by|dependents|next|triggers|^to$|target|^dst|output|consumer`)
	pointsBack    = regexp.MustCompile(`need|depend|^dep|parent|upstream|require|input|source|^(runs?|starts?)?after|pred|preceded|blockedby|blocker|prereq|wait|previous|^from|^src|reads|uses|triggeredby`)
)
