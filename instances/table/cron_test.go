package table_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/ordo/ordo/instances/table"
)

func TestRecurringJobs(t *testing.T) {
	for text, want := range map[string]string{
		"id,period,duration\na,15m,4m\nb,6h,\nc,1m,\n": `[{"id":"a","schedule":"*/15 * * * *","duration":240},` +
			`{"id":"b","schedule":"0 */6 * * *","duration":240,"guessed":true},{"id":"c","schedule":"* * * * *","duration":30,"guessed":true}]`,
		"job,cron,duration\na,@daily,100\na,,400\na,@daily,200\n": `[{"id":"a","schedule":"@daily","duration":200,"spread":0.693}]`,
		"id,schedule,needs,priority,window,fixed,spread\na,0 6 * * *,,,,yes,\nb,0 6 * * *,a,3,05:00-07:00,no,20%\n": `[{"id":"a","schedule":"0 6 * * *","duration":60,"guessed":true,"fixed":true},` +
			`{"id":"b","schedule":"0 6 * * *","duration":60,"guessed":true,"spread":0.2,"needs":["a"],"priority":3,"window":["05:00","07:00"]}]`,
	} {
		if got, _ := json.Marshal(read(t, text, table.Options{}).Cron.Jobs); string(got) != want {
			t.Errorf("%q gave\n%s, want\n%s", text, got, want)
		}
	}
	if sheet := read(t, "id,schedule,duration\na,nightly,4\n", table.Options{}); len(sheet.Tasks) != 1 {
		t.Error("a remark in a column of schedules made a graph another kind")
	}
}

func TestFaultyRecurringJobs(t *testing.T) {
	for text, want := range map[string]string{
		"id,period,duration\na,45m,1m\n":         `t:2: job "a": cron cannot keep a period of 45`,
		"id,period,duration\na,30s,1s\n":         "cannot keep",
		"id,period,duration\na,0,1s\n":           "cannot keep",
		"id,period,duration\na,5h,1s\n":          "cannot keep",
		"id,schedule\na,@daily\na,@hourly\n":     "t:3: job \"a\": an earlier row",
		"id,schedule,window\na,@daily,morning\n": "not two times of day",
		"id,schedule,fixed\na,@daily,maybe\n":    "neither yes nor no",
	} {
		if _, err := table.ReadAny([]byte(text), "t", table.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %s", text, err, want)
		}
	}
}
