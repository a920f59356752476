package formula

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/internal/text/suggest"
)

// side is the jobs or the machines, with the row that is being worked on.
type side struct {
	Table
	word string
	row  int
}

// nameColumn stands for the rows' own names.
const nameColumn = -1

var (
	textOrColumn = regexp.MustCompile(`"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|` + "`[^`]*`" + `|\b(job|machine)\.`)
	inBrackets   = regexp.MustCompile(`\([^)]*\)|\[[^]]*\]`)
)

// quoteHeaders rewrites job.Max hours and job."Max hours" as job["Max hours"], which expr can read.
func (f *Formula) quoteHeaders(text string) string {
	var quoted strings.Builder
	for {
		at := textOrColumn.FindStringSubmatchIndex(text)
		if at == nil {
			return quoted.String() + text
		}
		done, rest := text[:at[1]], text[at[1]:]
		if at[2] >= 0 {
			if header, length := f.sideCalled(text[at[2]:at[3]]).headerAtStart(rest); length > 0 {
				done, rest = text[:at[3]]+"["+header+"]", rest[length:]
			}
		}
		quoted.WriteString(done)
		text = rest
	}
}

func (f *Formula) sideCalled(word string) *side {
	switch word {
	case f.jobs.word:
		return &f.jobs
	case f.machines.word:
		return &f.machines
	}
	return nil
}

// headerAtStart returns, in quotes, the quoted text or else the longest header that starts a text.
func (s *side) headerAtStart(text string) (quoted string, length int) {
	if at := textOrColumn.FindStringSubmatchIndex(text); at != nil && at[0] == 0 && at[2] < 0 {
		return text[:at[1]], at[1]
	}
	for _, column := range s.Columns {
		n := len(column.Header)
		if n > length && n <= len(text) && strings.EqualFold(text[:n], column.Header) {
			if next, _ := utf8.DecodeRuneInString(text[n:]); !inWord(next) && next != '_' {
				length = n
			}
		}
	}
	return strconv.Quote(text[:length]), length
}

func inWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

func lettersOf(header string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(norm.NFC.String(header)), func(r rune) bool { return !inWord(r) }), "")
}

// spellings are the ways in which a name may match a header, the closest first.
var spellings = []func(string) string{
	strings.TrimSpace,
	strings.ToLower,
	lettersOf,
	func(header string) string { return lettersOf(inBrackets.ReplaceAllString(header, "")) },
}

func (s *side) matches(name string) (columns []int) {
	for _, spell := range spellings {
		for k, column := range s.Columns {
			if spell(name) != "" && spell(column.Header) == spell(name) {
				columns = append(columns, k)
			}
		}
		if len(columns) > 0 {
			break
		}
	}
	return columns
}

func (f *Formula) findColumn(s *side, name string) (int, error) {
	other := &f.jobs
	if s == other {
		other = &f.machines
	}
	switch columns := s.matches(name); {
	case len(columns) == 1:
		return columns[0], nil
	case len(columns) > 1:
		return 0, fmt.Errorf("%s could be the column %q or %q: write the header as it is, or rename one",
			s.written(name), s.Columns[columns[0]].Header, s.Columns[columns[1]].Header)
	case strings.EqualFold(name, "name"):
		return nameColumn, nil
	case len(other.matches(name)) > 0:
		return 0, fmt.Errorf("the %ss have no column %q, but the %ss do: write %s", s.word, name, other.word, other.written(name))
	case len(s.Columns) == 0:
		return 0, fmt.Errorf("%s needs a table of the %ss with the column %q", s.written(name), s.word, name)
	}
	headers := make([]string, len(s.Columns))
	for k, column := range s.Columns {
		headers[k] = column.Header
	}
	return 0, suggest.Unknown(s.word+" column", name, headers)
}

func (s *side) written(header string) string {
	if strings.ContainsFunc(header, func(r rune) bool { return !inWord(r) && r != '_' }) {
		return fmt.Sprintf("%s[%q]", s.word, header)
	}
	return s.word + "." + header
}

// A view is what a column's cells are taken for, which depends on where the formula has it.
type view int

const (
	asFound view = iota // a number, else text; nil if empty
	asNumber
	asOptional // as found, and nil for NA and the like too
	asText
	asTruth
	asList
)

// A reference is one mention of a column.
type reference struct {
	side   *side
	column int
	view   view
	// values has a cellError for a cell that does not suit the view, as a condition may pass over it.
	values []any
}

type cellError struct{ error }

func (r *reference) load() {
	r.values = make([]any, len(r.side.Names))
	for row := range r.values {
		r.values[row] = r.value(row)
	}
}

func (r *reference) value(row int) any {
	text := r.side.Names[row]
	if r.column != nameColumn {
		text = norm.NFC.String(r.side.Columns[r.column].Text(row))
	}
	switch r.view {
	case asText:
		return text
	case asList:
		return items(text)
	case asTruth:
		if holds, known := truthOf(text); known {
			return holds
		}
		return r.fault(row, "has %.40q, which is neither yes nor no: compare it with ==", text)
	}
	x, isNumber, missing := r.number(row, text)
	switch {
	case isNumber && (r.view == asNumber || math.Abs(x) < 1<<53): // longer codes would lose digits
		return x
	case r.view == asNumber && text == "":
		return r.fault(row, "is empty: fill it in, or write (%s ?? 0) to take it as 0", r.side.written(r.header()))
	case r.view == asNumber:
		return r.fault(row, "has %.40q, which is not a number", text)
	case text == "" || missing && r.view == asOptional:
		return nil
	case isNumber && math.IsInf(x, 0):
		return x
	}
	return text
}

func (r *reference) number(row int, text string) (x float64, isNumber, missing bool) {
	const secondsPerHour = 3600
	if r.column == nameColumn {
		x, isNumber = plainNumber(text)
		return x, isNumber, false
	}
	switch n, err := r.side.Columns[r.column].Number(row); {
	case err != nil || n.Kind == decimal.Missing:
		return 0, false, err == nil
	case n.Kind == decimal.Infinite:
		return math.Inf(int(n.Digits)), true, false
	case n.Kind == decimal.Duration:
		return n.Float() / secondsPerHour, true, false
	default:
		return n.Float(), true, false
	}
}

func (r *reference) header() string {
	if r.column == nameColumn {
		return "name"
	}
	return r.side.Columns[r.column].Header
}

func (r *reference) fault(row int, format string, args ...any) cellError {
	err := fmt.Errorf("the column %.40q of %s %.40q %s", r.header(), r.side.word, r.side.Names[row], fmt.Sprintf(format, args...))
	if r.column != nameColumn {
		err = fmt.Errorf("%s: %w", r.side.Columns[r.column].Place(row), err)
	}
	return cellError{err}
}

// items splits a cell such as "weld; paint" or "['weld', 'paint']".
func items(cell string) []any {
	list := []any{}
	if len(cell) > 1 && slices.Contains([]string{"[]", "{}"}, cell[:1]+cell[len(cell)-1:]) {
		cell = cell[1 : len(cell)-1]
	}
	for item := range strings.FieldsFuncSeq(cell, func(r rune) bool { return strings.ContainsRune(",;|\n", r) }) {
		item = strings.Trim(strings.TrimSpace(item), `"'`)
		if x, isNumber := plainNumber(item); isNumber {
			list = append(list, x)
		} else if item != "" {
			list = append(list, item)
		}
	}
	return list
}

func plainNumber(text string) (float64, bool) {
	const exactDigits = 15
	if text == "" || len(text) > exactDigits || strings.Trim(text, "0123456789.-") != "" {
		return 0, false
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil && !strings.ContainsAny(text, "eExX_")
}

func truthOf(text string) (holds, known bool) {
	switch strings.ToLower(text) {
	case "yes", "y", "true", "1", "x", "✓", "ja", "wahr", "oui", "sí":
		return true, true
	case "no", "n", "false", "0", "", "-", "nein", "falsch", "non":
		return false, true
	}
	return false, false
}
