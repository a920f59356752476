package tabular

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// A clock says what a style makes of a number of days.
type clock int

const (
	noClock clock = iota
	asDate
	asDuration
)

// readClocks returns the clock of each style. A format's code counts whatever its id, as
// Apple Numbers gives its own formats the ids of built-in ones.
func readClocks(parts archive, part string) (clocks []clock, err error) {
	var ids []int
	custom, list := map[int]clock{}, ""
	err = parts.walk(part, func(e element) error {
		id, _ := strconv.Atoi(e.attribute("numFmtId")) // none is General
		switch name := e.Name.Local; {
		case name == "numFmts", name == "cellStyleXfs", name == "cellXfs", name == "dxfs":
			list = name
		case name == "numFmt" && list == "numFmts":
			custom[id] = customClock(strings.ToLower(e.attribute("formatCode")))
		case name == "xf" && list == "cellXfs":
			ids = append(ids, id)
		}
		return nil
	})
	for _, id := range ids {
		shown, isCustom := custom[id]
		if !isCustom {
			shown = builtInClock(id)
		}
		clocks = append(clocks, shown)
	}
	return clocks, err
}

// builtInClock knows the formats of ECMA-376, 18.8.30, those of East Asian and Thai locales too.
func builtInClock(id int) clock {
	switch within := func(first, last int) bool { return first <= id && id <= last }; {
	case within(18, 21), within(32, 33), within(45, 47), within(75, 76), within(78, 80):
		return asDuration
	case within(14, 22), within(27, 36), within(50, 58), within(71, 81):
		return asDate
	}
	return noClock
}

var (
	// formatLiterals also matches the fraction in ss.00, whose zeros do not make it a plain number.
	formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^]]*\]|general|standard|(s)[.,]0+`)
	elapsedTime    = regexp.MustCompile(`^([^"]|"[^"]*")*\[(h+|m+|s+)\]`)
)

func customClock(format string) clock {
	codes, _, _ := strings.Cut(formatLiterals.ReplaceAllString(format, "$1"), ";")
	switch {
	case elapsedTime.MatchString(format):
		return asDuration
	case strings.Contains(codes, ":") && !strings.ContainsAny(codes, "yd") && strings.ContainsAny(codes, "hs"):
		return asDuration
	case strings.ContainsAny(codes, "0#?"): // with letters that a program left without quotes, as in 0.00 USD
		return noClock
	case strings.ContainsAny(codes, "yd"):
		return asDate
	case strings.ContainsAny(codes, "hs"):
		return asDuration
	case strings.Contains(codes, "m"):
		return asDate
	}
	return noClock
}

// formatDays gives a duration as hours and minutes, and a date as text that is no number.
func (b *workbook) formatDays(days float64, shown clock) string {
	const secondsPerDay, mostDays = 24 * 60 * 60, 1e7
	if shown == asDuration && days >= 0 && days < mostDays {
		return formatSeconds(int64(math.Round(days * secondsPerDay)))
	}
	date, err := excelize.ExcelDateToTime(days, b.from1904)
	if err != nil || days >= mostDays {
		return fmt.Sprintf("the date or time %g", days)
	}
	return formatDate(date)
}

func formatSeconds(seconds int64) string {
	return strings.TrimSuffix(fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60), ":00")
}

func formatDate(date time.Time) string {
	return strings.TrimSuffix(date.Format("2006-01-02 15:04"), " 00:00")
}

// formatISO does the same for a cell that is saved as ISO 8601 text, as in the strict form of the standard.
func formatISO(text string) string {
	if date, err := time.Parse("2006-01-02T15:04:05", strings.TrimSuffix(text, "Z")); err == nil {
		return formatDate(date)
	}
	length, err := time.ParseDuration(strings.ToLower(strings.TrimPrefix(text, "PT")))
	if clock, notClock := time.Parse(time.TimeOnly, strings.TrimSuffix(text, "Z")); notClock == nil {
		length, err = clock.Sub(clock.Truncate(24*time.Hour)), nil
	}
	if err != nil || length < 0 {
		return text
	}
	return formatSeconds(int64(length.Round(time.Second) / time.Second))
}
