package table

import (
	"regexp"
	"slices"
	"strings"

	"github.com/ordo/ordo/internal/output/human"
)

// field is what a column may hold.
type field struct {
	name    string // as [Columns] has it
	measure measure
	// headings are in lower case and without spaces. Those after a bar have other
	// meanings too, and count only above a column that holds tasks.
	headings, loose []string
}

// measure is the sort of thing in a field's cells.
type measure int

const (
	words measure = iota
	taskLists
	plain
	poolShare
	byteCount
	span
	moment
)

func newField(name string, m measure, headings string) *field {
	sure, loose, _ := strings.Cut(headings, "|")
	return &field{name, m, strings.Fields(sure), strings.Fields(loose)}
}

var knownFields []*field

func known(name string, m measure, headings string) *field {
	knownFields = append(knownFields, newField(name, m, headings))
	return knownFields[len(knownFields)-1]
}

// The known headings. Of two ids or labels, the earlier wins.
var (
	idColumn = known("id", words, "id taskid uniqueid jobid nodeid stepid task name taskname job jobname model view viewname matviewname table tablename node step activity key "+
		"activityid taskcode jobidraw wbsid wbscode activityname wbs")
	labelColumn    = known("label", words, "label taskname name jobname title activityname")
	sizeColumn     = known("size", byteCount, "size outputsize totalsize tablesize filesize")
	durationColumn = known("duration", span, "duration runtime executiontime exectime elapsed elapsedtime walltime realtime originalduration plannedduration atcompletionduration taskduration elapsedraw time")
	needsColumn    = known("needs", taskLists, "needs dependson dependencies dependency deps depends requires prerequisites predecessors predecessor parents parent upstream "+
		"upstreamtaskids upstreamtasks blockedby waitsfor immediatepredecessors immediatepredecessor predecessorids predecessorcode predecessordetails | need dep depend dependon dependenton dependsupon require "+
		"requirement input source after runafter runsafter startafter startsafter pred preceding precededby blocker prereq prerequisite waitfor waitson waitingon waitingfor "+
		"previous from src reads readsfrom uses triggeredby successorof childof")
	readersColumn = known("readers", taskLists, "readers successors successor children child downstream downstreamtaskids downstreamtasks blocks dependents dependent neededby requiredby "+
		"successordetails | blocking feeds feedsinto usedby readby consumedby followedby next triggers to target dst output consumer predecessorof prerequisiteof prerequisitefor parentof")
	poolColumn     = known("pool", words, "pool pools")
	slotsColumn    = known("slots", poolShare, "slots poolslots")
	releaseColumn  = known("release", moment, "release releasetime notbefore earlieststart")
	deadlineColumn = known("deadline", moment, "deadline due duedate duetime dueby")
	priorityColumn = known("priority", plain, "priority priorityweight")
	loadColumn     = known("load", plain, "load")
	timeoutColumn  = known("timeout", span, "timeout executiontimeout")
	retriesColumn  = known("retries", words, "retries maxretries")
	parallelColumn = known("concurrently", words, "concurrently")
	outlineColumn  = known("outline", words, "outlinelevel outlinenumber wbs wbsid wbscode")
	linkTypeColumn = known("link_type", words, "linktype relationshiptype relationship dependencytype predtype reltype")
	lagColumn      = known("lag", words, "lag lagdays laghrcnt")

	fromColumn = known("from", words, "from source parent upstream src predecessor dependency fromid sourceid parentid upstreamtaskid fromtask sourcetable producer referencedname")
	toColumn   = known("to", words, "to target child downstream dst successor dependent toid targetid childid downstreamtaskid totask targettable consumer destination dest")

	fileColumn     = known("file", words, "file files reads input inputs path filename dataset")
	pointsColumn   = known("points", plain, "points reward score")
	usageColumn    = known("usage", plain, "usage")
	scanTimeColumn = known("scan_time", span, "scantime scan scanduration")
	jobTimeColumn  = known("job_time", span, "jobtime")
	rateColumn     = known("rate", plain, "rate arrivalrate")
	atColumn       = known("at", moment, "at timestamp arrival arrivaltime arrivedat submitted submittedat submittime datetime")

	periodColumn   = known("period", span, "period every interval")
	offsetColumn   = known("offset", span, "offset")
	setupColumn    = known("setup", span, "setup setuptime")
	perUnitColumn  = known("per_unit", plain, "perunit")
	behindColumn   = known("behind", span, "behind")
	disorderColumn = known("disorder", span, "disorder")

	scheduleColumn = known("schedule", words, "schedule cron cronschedule cronexpression crontab scheduleinterval")
	windowColumn   = known("window", words, "window")
	fixedColumn    = known("fixed", words, "fixed")
	spreadColumn   = known("spread", words, "spread")

	ignored = known("ignore", words, "")

	// usualSetting matches the settings that are often tuned for one query. Their headings need no "set".
	usualSetting = regexp.MustCompile(`^((?:maintenance_)?work_mem|hash_mem_multiplier|temp_(?:file_limit|tablespaces)|jit|(?:lock|statement)_timeout|default_statistics_target|` +
		`max_parallel_(?:workers_per_gather|maintenance_workers)|(?:random|seq)_page_cost|(?:join|from)_collapse_limit|enable_(?:\w+(?:scan|join|agg)|nestloop|sort|material|memoize))$`)
)

// harmless words may stand around a heading of links, and leave its direction as it is.
const harmless = `(?:(?:task|job|step|node|table|view|model|id|code|name|key|list|number|activity|activitie|immediate|direct)s?|commaseparated|[\d.():/])*`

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

// match returns how far down a field's headings a name stands, and the unit that it ends in: size_mb, durationInSeconds, bytes.
func (f *field) match(name string) (rank int, unit string, found bool) {
	if f.measure == taskLists {
		name = numbered.ReplaceAllString(name, "")
	}
	for rank, heading := range f.headings {
		if rest, begins := strings.CutPrefix(name, heading); begins && (rest == "" || f.isUnit(strings.TrimPrefix(rest, "in"))) {
			return 2*rank + min(len(rest), 1), strings.TrimPrefix(rest, "in"), true
		}
	}
	if (f == sizeColumn || f == durationColumn) && len(name) > 1 && f.isUnit(name) && name != "min" && name != "day" && name != "hour" {
		return 2 * len(f.headings), name, true
	}
	return 0, "", false
}

// matchesLoosely allows harmless words, and the headings that have other meanings too.
func (f *field) matchesLoosely(name string) bool {
	return regexp.MustCompile("^" + harmless + "(" + strings.Join(slices.Concat(f.headings, f.loose), "|") + ")s?" + harmless + "$").MatchString(name)
}

func (f *field) isTime() bool { return f.measure == span || f.measure == moment }

func (f *field) isUnit(word string) (isKnown bool) {
	if f.measure == byteCount || f.measure == poolShare && len(word) > 1 {
		_, isKnown, _ = human.ParseSize("1 " + word)
	} else if f.isTime() {
		_, isKnown, _ = human.ParseDuration("1 " + word)
	}
	return isKnown
}
