package report_test

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/instances"
	"github.com/ordo/ordo/report"
)

const markup = "<img src=x>"

// withMarkup returns a built-in instance with markup in its name and every id.
func withMarkup(t *testing.T, builtin string) ordo.Instance {
	t.Helper()
	var text strings.Builder
	if err := instances.Write(&text, must(instances.Builtin(builtin))); err != nil {
		t.Fatal(err)
	}
	renamed := text.String()
	for _, match := range regexp.MustCompile(`"(?:id|name)":"([^"]*)"`).FindAllStringSubmatch(renamed, -1) {
		renamed = strings.ReplaceAll(renamed, `"`+match[1]+`"`, `"`+markup+match[1]+`"`)
	}
	return must(instances.Load(t.Context(), instances.Stdin, instances.Options{Stdin: strings.NewReader(renamed)}))
}

var smallOfEachKind = []string{"views:tasks=12", "pigmix:jobs=10", "scans:files=6,horizon=900", "scans:files=6,horizon=0", "chains:tables=6,horizon=600", "crontab:jobs=8"}

func TestPagesEscapeNamesAndFetchNothing(t *testing.T) {
	for _, builtin := range smallOfEachKind {
		page := render(t, "html", report.Report{Instance: withMarkup(t, builtin)})
		chart := page[strings.Index(page, "<svg"):strings.LastIndex(page, "</svg>")]
		if strings.Contains(page, markup) || !strings.Contains(chart, html.EscapeString(markup)) || strings.Contains(page, "://") {
			t.Errorf("%s: a name is missing or not escaped, or the page has a link", builtin)
		}
	}
}

func TestPagesStaySmall(t *testing.T) {
	g := must(instances.Builtin("views:tasks=30000"))
	solution := must(ordo.Solve(t.Context(), g, ordo.Options{Algorithm: "greedy"}))
	if page := render(t, "html", report.Report{Instance: g, Solutions: []*ordo.Solution{solution}}); len(page) > 2e6 {
		t.Errorf("the page has %d bytes", len(page))
	}
}

// probe reports what the browser made of a page.
const probe = `
const overlap = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 2 && b.top < a.bottom - 2;
const seen = {Headline: document.querySelector("h1").textContent, Images: document.images.length, Charts: 0, Faults: []};
for (const svg of document.querySelectorAll("svg")) {
	const frame = svg.getBoundingClientRect(), texts = [...svg.querySelectorAll("text")];
	if (frame.width > 500 && frame.height > 50) seen.Charts++;
	texts.forEach((text, i) => {
		const box = text.getBoundingClientRect();
		if (!overlap(box, frame) || texts.slice(0, i).some(other => overlap(box, other.getBoundingClientRect()))) seen.Faults.push(text.textContent);
	});
}
const field = document.getElementById("find");
if (field) {
	field.value = document.querySelector(".lane b:last-child").textContent;
	field.dispatchEvent(new Event("input"));
	if (!document.querySelector(".hit") || !document.getElementById("found").textContent.includes(field.value)) seen.Faults.push("the search");
}
document.documentElement.style.width = "360px";
if (document.body.scrollWidth > 360) seen.Faults.push("too wide for a phone");
document.title = JSON.stringify(seen);
`

func TestPagesInABrowser(t *testing.T) {
	browser, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not installed")
	}
	for _, builtin := range smallOfEachKind {
		// The page forbids all scripts but its own, which would stop the probe too.
		hash := sha256.Sum256([]byte(probe))
		page := strings.Replace(render(t, "html", report.Report{Instance: withMarkup(t, builtin)}), "script-src", "script-src 'sha256-"+base64.StdEncoding.EncodeToString(hash[:])+"'", 1)
		path := filepath.Join(t.TempDir(), "page.html")
		if err := os.WriteFile(path, []byte(page+"<script>"+probe+"</script>"), 0o600); err != nil {
			t.Fatal(err)
		}
		flags := strings.Fields("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --window-size=1000,800 --dump-dom")
		if os.Geteuid() == 0 {
			flags = append(flags, "--no-sandbox") // Chromium refuses to start as root without it
		}
		dom := must(exec.CommandContext(t.Context(), browser, append(flags, "--user-data-dir="+t.TempDir(), "file://"+path)...).Output())
		var seen struct {
			Headline       string
			Images, Charts int
			Faults         []string
		}
		title := regexp.MustCompile(`<title>(.*)</title>`).FindSubmatch(dom)[1]
		if err := json.Unmarshal([]byte(html.UnescapeString(string(title))), &seen); err != nil {
			t.Fatal(fmt.Errorf("%s: %w in %s", builtin, err, title))
		}
		if !strings.Contains(seen.Headline, markup) || seen.Images > 0 || seen.Charts < 2 || len(seen.Faults) > 0 {
			t.Errorf("%s: %+v", builtin, seen)
		}
	}
}
