package workbook

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/ordo/ordo/internal/output/human"
)

type styleSheet struct {
	Custom []struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	} `xml:"numFmts>numFmt"`
	Styles []struct {
		Format int `xml:"numFmtId,attr"`
	} `xml:"cellXfs>xf"`
}

func (s styleSheet) formats() (ofStyles []format) {
	byID := map[int]format{2: {decimals: 2}, 4: {decimals: 2}, 46: {meaning: elapsed}}
	for meaning, ids := range map[meaning][]int{
		date:  {14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58},
		clock: {18, 19, 20, 21, 32, 33, 34, 35, 45, 47, 52, 53, 55, 56},
	} {
		for _, id := range ids {
			byID[id] = format{meaning: meaning}
		}
	}
	for _, custom := range s.Custom {
		byID[custom.ID] = parseFormat(custom.Code)
	}
	for _, style := range s.Styles {
		ofStyles = append(ofStyles, byID[style.Format])
	}
	return ofStyles
}

// meaning is what a number stands for. Times are stored as days.
type meaning int

const (
	amount  meaning = iota
	elapsed         // [h]:mm
	clock           // h:mm, which may be all that is shown of a date
	date
)

// format is as much of a number format as can change what a cell says.
type format struct {
	meaning          meaning
	digits, decimals int    // the least to show before and after the point
	prefix, unit     string // as in T007 and 90 min
}

var (
	formatToken  = regexp.MustCompile(`(?i)"[^"]*"|[\\_*].|\[[^\]]*\]|general|e[+-]|.`)
	elapsedToken = regexp.MustCompile(`^\[(h+|m+|s+)\]$`)
	plainDigits  = regexp.MustCompile(`^([#,0]*[#0])?(\.[0#]*)?$|^general$`)
)

// parseFormat reads the first section of a code, which is that of positive numbers.
func parseFormat(code string) format {
	var symbols, before, after string
	for _, token := range formatToken.FindAllString(code, -1) {
		lower := strings.ToLower(token)
		if token == ";" {
			break
		}
		switch {
		case elapsedToken.MatchString(lower):
			return format{meaning: elapsed}
		case strings.ContainsAny(token[:1], "[_*"): // colors, locales and padding
		case lower == "general" || !strings.ContainsAny(token[:1], `"\`) && strings.ContainsAny(lower, "0#?.,%/@ymdhse"):
			symbols += lower
		case symbols == "":
			before += strings.Trim(token, `"\`)
		default:
			after += strings.Trim(token, `"\`)
		}
	}
	switch {
	case strings.ContainsAny(symbols, "hs") && !strings.Contains(symbols, "y"):
		return format{meaning: clock}
	case strings.ContainsAny(symbols, "ymd"):
		return format{meaning: date}
	case !plainDigits.MatchString(symbols): // scaled, as by % or a last comma, so its words are not about the stored number
		return format{}
	}
	whole, fraction, _ := strings.Cut(symbols, ".")
	f := format{digits: strings.Count(whole, "0"), decimals: strings.Count(fraction, "0")}
	if strings.IndexFunc(before, unicode.IsLetter) == 0 {
		f.prefix = before
	}
	if isUnit(after) {
		f.unit = after
	}
	return f
}

func isUnit(text string) bool {
	_, isTime, errOfTime := human.ParseDuration("1" + text)
	_, isSize, errOfSize := human.ParseSize("1" + text)
	return isTime && errOfTime == nil || isSize && errOfSize == nil
}

// show writes a stored number as its cell does, but rounds no digit away, and gives all times one spelling.
func (f format) show(stored string, from1904 bool) string {
	const daysToYear10000 = 2_958_466
	number, err := strconv.ParseFloat(stored, 64)
	switch {
	case err != nil || !(number >= 0) || f.meaning != amount && number >= daysToYear10000:
		return stored
	case f.meaning == amount:
		return f.showAmount(stored, number)
	}
	milliseconds := int64(math.Round(number * 86_400_000))
	if f.meaning == elapsed || f.meaning == clock && number < 366 || number < 1 {
		return strings.TrimSuffix(fmt.Sprintf("%02d:%02d:%02d.%03d", milliseconds/3_600_000, milliseconds/60_000%60, milliseconds/1000%60, milliseconds%1000), ".000")
	}
	origin := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		origin = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	return time.UnixMilli(origin.UnixMilli() + milliseconds).UTC().Format("2006-01-02 15:04:05.999")
}

func (f format) showAmount(stored string, number float64) string {
	if strings.ContainsAny(stored, ".eE") {
		const shownDigits = 15 // 1.1 may be stored as 1.1000000000000001
		number, _ = strconv.ParseFloat(strconv.FormatFloat(number, 'g', shownDigits, 64), 64)
		stored = strconv.FormatFloat(number, 'f', -1, 64)
	}
	whole, fraction, _ := strings.Cut(stored, ".")
	whole = strings.Repeat("0", max(0, f.digits-len(whole))) + whole
	fraction += strings.Repeat("0", max(0, f.decimals-len(fraction)))
	return f.prefix + strings.TrimSuffix(whole+"."+fraction, ".") + f.unit
}
