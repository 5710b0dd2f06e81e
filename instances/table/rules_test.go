package table_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/ordo/ordo/dag"
	"github.com/ordo/ordo/instances/table"
	"github.com/ordo/ordo/internal/input/check"
)

// outline writes each task as id:duration<needs.
func outline(sheet *table.Sheet) string {
	var tasks []string
	for _, task := range sheet.Tasks {
		tasks = append(tasks, fmt.Sprintf("%s:%v<%s", task.ID, check.Or(task.Duration, 1), strings.Join(task.Needs, ",")))
	}
	return strings.Join(tasks, " ")
}

func TestWhatIsCertainIsRead(t *testing.T) {
	for text, want := range map[string]string{
		"id,Predecessor of\na,b\nb,\n":                                                      "a:1< b:1<a",
		"id,Preceding Task IDs\na,\nb,a\n":                                                  "a:1< b:1<a",
		"id,duration,day\na,120,mo\na,1,tu\na,130,we\na,130,th\n":                           "a:125<",
		"dag_id,task_id,duration\nx,a,1\ny,a,3\n":                                           "a:1< a:3<",
		"task_id,native_id,duration,realtime\n1,70,9s,2s\n":                                 "1:2<",
		"Task Name,Predecessors\na,\n\nb,\nc,2\n":                                           "a:1< b:1< c:1<2", // an empty row may have had a number, so none is counted
		"id,duration,Outline Level\na,8,1.0\nb,8,2.0\n":                                     "a:0<b b:8<",
		"task_id,task,owner\na,b,c\n":                                                       "a:1<",
		"id,duration (s),deadline\na,5,30\n":                                                "a:5<",
		"id,needs\na,NA\nb,na\n":                                                            "a:1< b:1<",
		"id,needs\nNA,\nb,NA\n":                                                             "NA:1< b:1<NA",
		"id,duration,needs\n1,2,\n2,3,1\n3,4,2\nTotal,9,3\n":                                "1:2< 2:3<1 3:4<2",
		"id,duration,needs\n1,2,\n2,3,1\ntotal,1,2\n":                                       "1:2< 2:3<1 total:1<2",
		"id,duration,needs\na,2,NA\nb,3,a\nTotal,5,NA\n":                                    "a:2< b:3<a",
		"id,duration,needs\nNA,2,\ntotal,2,NA\n":                                            "NA:2< total:2<NA",
		"id,parent,children\na,,c\nb,a,\nc,,\n":                                             "a:1< b:1<a c:1<a",
		"id,duration,elapsed\na,5,7\n":                                                      "a:5<",
		"Task Name,Duration,Predecessors\nDig,5s?,\nDig,3s,1FS\n":                           "1:5< 2:3<1",
		"WBS,Name,Predecessors\n1.1,Dig,\n1.2,Pour,1.1\n":                                   "1.1:1< 1.2:1<1.1",
		"Activity ID,Original Duration,Predecessor Details\nA1,2,\nA2,3,A1: FS\n":           "A1:2< A2:3<A1",
		"ID,Duration,Predecessors,Outline Level\n1,4,,1\n2,8,1,1\n3,5,,2\n4,3,,3\n5,1,2,1":  "1:4< 2:0<3 3:0<4 4:3<1 5:1<2",
		"id,duration\na,1\n验收,7\n":                                                          "a:1< 验收:7<",
		"Activity ID,At Completion Duration(d),Duration Type\na,1,Fixed\n":                  "a:86400<",
		"id,size,Duration Type\na,1,Fixed\n":                                                "a:1<",
		"task_code,predecessor_code\n1,\n2,1fs\n":                                           "1:1< 2:1<1",
		"id,duration,May\nid,duration,1st\na,2,x\n":                                         "a:2<",
		"id,duration (min)\na,5.00E+00\n":                                                   "a:300<",
		"id,rank,needs\n1,1,\n2,2,1\n3,3,7\n":                                               "1:1< 2:1<1 3:1<7",
		"WBS,Duration\n1,8\n1.1,8\n10,2\n":                                                  "1:0<1.1 1.1:8< 10:2<",
		"JobID|Elapsed\n7|00:10:00\n7.batch|00:10:00\n8_1|00:00:05\n":                       "7:600< 8_1:5<",
		"JobID    JobName  Elapsed\n-------- ------- --------\n7        a b     00:00:09\n": "7:9<",
		"OWNER,NAME,TYPE,REFERENCED_OWNER,REFERENCED_NAME\nHR,V,VIEW,HR,T\nHR,V,VIEW,HR,V":  "T:1< V:1<T",
		"OWNER,NAME,REFERENCED_OWNER,REFERENCED_NAME\nHR,T,OE,T\n":                          "OE.T:1< HR.T:1<OE.T",
	} {
		if got := outline(read(t, text, table.Options{})); got != want {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}

func TestARefusalShowsALineThatReadsTheTable(t *testing.T) {
	for text, want := range map[string]string{
		"id,Dependency for\na,b\nb,\n":                                                "a:1< b:1<a",
		"id,duration (min),deadline\na,2,30\n":                                        "a:120<",
		"id,duration\na,1:30\n":                                                       "a:5400<",
		"id,Parent,Blocked by\nepic,,\na,epic,\nb,epic,a\n":                           "epic:1< a:1< b:1<a",
		"A 3 NA\nB 1 A\nC 2 NA\n":                                                     "A:3< B:1<A C:2<",
		"id,runtime,elapsed\na,5,7\n":                                                 "a:5<",
		"id,Estimate,priority,link\na,5,High,\nb,2,Low,a":                             "a:5< b:2<a",
		"s,0\na,2,s\nb,1,s,a\n":                                                       "s:0< a:2<s b:1<s,a",
		"id,bestHours,expectedHours\na,1,2\n":                                         "a:7200<",
		"Task,Start,End,Done\na,2031-01-05,2031-01-09,5\nb,2031-01-09,2031-01-12,7\n": "a:1< b:1<",
		"A,3,\nB,2,A\n":                                                               "A:3< B:2<A",
		"Vorgang;Dauer;Nach\na;3;\nb;2;a\n":                                           "a:3< b:2<a",
		"Objekt,Typ,Quelle,Art\nv,VIEW,t,TABLE\nw,X,v,Y\n":                            "t:1< v:1<t w:1<v",
		"Task,From,To\nDig,2031-01-05,2031-01-09\n":                                   "Dig:1<",
		"ID,Nom,Jours,Avant\n1,a,5,\n2,b,9,1\n":                                       "1:5< 2:9<1",
		",Tache,Jours,Fait\n0,a,5,\n1,b,9,1\n2,c,4,1\n":                               "a:5< b:9< c:4<",
		"view,depends_on_relation\nv,t\n":                                             "t:1< v:1<t",
		"fromThing,kind,toThing\na,x,b\nb,x,c\n":                                      "a:1< b:1<a c:1<b",
		"Number,Name,Prerequisites\n120,a,\n121,b,120\n":                              "120:1< 121:1<120",
		"id,deadline,points,needs\na,,,\nb,2,1,a\n":                                   "a:1< b:1<a",
	} {
		_, err := table.ReadAny([]byte(text), "t", table.Options{})
		refusal, line, _ := strings.Cut(fmt.Sprint(err), "add --columns ")
		columns, err := table.ParseColumns(strings.Trim(line, "'"))
		if err != nil || !strings.Contains(refusal, " headings") {
			t.Errorf("%q gives %s", text, refusal)
		} else if got := outline(read(t, text, table.Options{Settings: table.Settings{Columns: columns}})); got != want {
			t.Errorf("%q with %s gives %s, want %s", text, line, got, want)
		}
	}
}

func TestWhatCannotBePlannedIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"ID,Predecessors\n1,\n2,1FS+2 days\n":                                "lag of +2 days",
		"ID,Predecessors\n1,\n2,1SS\n":                                       "of the type SS",
		"Predecessor,Successor,Lag\na,b,0\nb,c,3\n":                          "t:3: the link",
		"ID,Duration,Outline Level\n1,1 day,1\n2,4h,1\n":                     "working day",
		"WBS,Name,Predecessors\n2,a,\n1,b,\n3,c,1\n":                         "could go by",
		"JobID|Elapsed\n123_1+|00:00:01\n":                                   "--parsable2",
		"Ort,Art,Wer\na,x,u\na,x,u\n":                                        "no column has a name of its own",
		"WBS,Name,Duration,Predecessors\n1.1,a,1,\n1.2,b,2,1.1\nTotal,,9,\n": "looks like a total",
		",a,b\na,0,1\nb,0,0\n":                                               "a matrix of links",
		"id,owner,duratoin\na,1,2\n":                                         `did you mean "duration"`,
		"id,duration,duration\na,1,2\n":                                      "columns 2 and 3 both hold the duration",
		"Code,Predecessors,Jours\nA,,1\nB,A,2\nC,AB,3\n":                     `line 4 is refused too: task "C" needs "AB"`,
		"id,priority,retries\na,High,1.5\n":                                  "line 2 is refused too: the retries",
		"id,duration,needs\na,2,NA\nTotal,50,NA\n":                           "looks like a total",
		"Name,Duration,Predecessors\na,5d,\nb,3d,1\nTotal,,1\n":              "looks like a total",
		"id,retries\na,1.5\n":                                                "not a whole number",
		"id,concurrently\na,maybe\n":                                         "neither yes nor no",
		"id,pool,slots\na,p|q,1|2|3\n":                                       "3 numbers for 2 pools",
		"id,successors\na,b\n":                                               `"a" comes before "b", which is not defined`,
		"from,to,via\na,b,b\nb,c,a\n":                                        `"via" holds tasks too`,
		"id,deadline\na,3/4/2031\nb,5/6/2031\n":                              "the day or the month first",
		"id,file,deadline,points,scan_time\nj,f,,5,1\n":                      "points, but no deadline",
		"id,file,deadline,points,scan_time\nj,f,5,,1\n":                      "a deadline, but no points",
		"id,file,deadline,points,scan_time\nj,f,5,1,1\nj,g,6,1,1\n":          "may only add a deadline",
		"at,file,scan_time\n1,f,1\n2,f,3\n":                                  "the scan time 3 here and 1 before",
		"id,duration (dias)\na,9\n":                                          `unit "dias" is unknown`,
		"Ort,Art,Tag\n1,x,\n1,y,\n1,y,\n":                                    "id=Art",
		"at,file\n23:50,f\n00:10,f\n":                                        "say when the run begins",
	} {
		if _, err := table.ReadAny([]byte(text), "t", table.Options{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}

func TestParentsBesideNeedsMayBeTakenForNeeds(t *testing.T) {
	settings := table.Settings{Columns: table.Columns{{Holds: "needs", Heading: "parent"}}}
	if got := outline(read(t, "id,parent,needs\na,,\nb,,\nc,a,b\n", table.Options{Settings: settings})); got != "a:1< b:1< c:1<a,b" {
		t.Errorf("got %s", got)
	}
}

func TestOneLineSaysHowATableWasRead(t *testing.T) {
	const want = "[read with id=Task; not used: a, b; no task needs another; no column was taken for durations; higher priorities go first]"
	if got := fmt.Sprint(read(t, "Task,priority,a,b\nx,1\ny,2\n", table.Options{}).Notes); got != want {
		t.Errorf("got %s", got)
	}
}

func TestABareTimeBesideCellsWithUnitsIsNoted(t *testing.T) {
	const want = "some deadlines, as on line 3, have no unit; those were read as seconds"
	if got := fmt.Sprint(read(t, "id,duration,deadline,priority\nx,20m,0,2\ny,5m,30,1\n", table.Options{}).Notes); !strings.Contains(got, want) || strings.Contains(got, "some prio") {
		t.Errorf("got %s", got)
	}
}

func TestAnErrorOfTheModelSaysHowTheColumnsWereRead(t *testing.T) {
	sheet := read(t, "Task,Parent,Owner\na,,u\nb,root,v\n", table.Options{})
	_, err := dag.New(dag.Spec{Tasks: sheet.Tasks})
	got := sheet.Locate(err).Error()
	if !strings.HasPrefix(got, "t:3: ") || !strings.HasSuffix(got, "the headings are Task, Parent, Owner\n  they were taken as --columns 'id=Task,needs=Parent'") {
		t.Errorf("got %s", got)
	}
}

func TestASheetThatOnlyListsNamesIsPassedOver(t *testing.T) {
	book := excelize.NewFile()
	for sheet, rows := range map[string][][]string{"Sheet1": {{"ID", "Name"}, {"1", "crane"}}, "Tasks": {{"ID", "Duration"}, {"a", "5"}}} {
		_, _ = book.NewSheet(sheet)
		for i, row := range rows {
			_ = book.SetSheetRow(sheet, fmt.Sprint("A", i+1), &row)
		}
	}
	saved, _ := book.WriteToBuffer()
	if sheet := read(t, saved.String(), table.Options{}); outline(sheet) != "a:5<" || !strings.Contains(sheet.Notes[0], "only Tasks holds a plan") {
		t.Errorf("got %s, %s", outline(sheet), sheet.Notes)
	}
}

func TestColumnsThatFitNoHeaderShowTheHeadings(t *testing.T) {
	_, err := table.Read([]byte("Was,Dauer\na,1\n"), "t", table.Options{Settings: table.Settings{Columns: table.Columns{{Holds: "id", Heading: "Wer"}}}})
	if !strings.Contains(fmt.Sprint(err), "the headings are Was, Dauer") {
		t.Errorf("got %v", err)
	}
}

// A row of units under the header would otherwise take the number 1 from the first task.
func TestARowThatIsNoTaskGetsNoNumber(t *testing.T) {
	sheet, err := table.ReadAny([]byte("Name,Duration,Predecessors\n,,-\na,5d,\nb,3d,1\n"), "t", table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := dag.New(dag.Spec{Tasks: sheet.Tasks}); !strings.Contains(fmt.Sprint(sheet.Locate(err)), "t:2: task number 1 has no id") {
		t.Errorf("got %v", err)
	}
}
