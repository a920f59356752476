package table

import (
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/internal/text/tabular"
)

// Cells reads a run of cells.
type Cells struct {
	Len         int
	Text, Place func(k int) string
	// Parse is nil if Numbers is filled already. Settle completes them, once all are parsed.
	Parse   func(k int) (decimal.Number, decimal.Unit, error)
	Settle  func(...*decimal.List) error
	Numbers decimal.List

	profile *Profile
}

// Texts returns cells that no sheet holds.
func Texts(count int, text, place func(k int) string) Cells {
	return Cells{Len: count, Text: text, Place: place, Parse: func(k int) (decimal.Number, decimal.Unit, error) {
		number, unit, err := (&decimal.Notation{Mark: '.', Measures: true}).Quantity(text(k), 0)
		if err != nil {
			err = fmt.Errorf("%s: %w", place(k), err)
		}
		return number, unit, err
	}}
}

// Always returns a function that gives one text for every cell.
func Always(text string) func(int) string { return func(int) string { return text } }

// Pick returns some of the cells.
func (c *Cells) Pick(picked []int32) Cells {
	return gathered(len(picked), c.Settle, func(k int) (*Cells, int) { return c, int(picked[k]) })
}

func gathered(count int, settle func(...*decimal.List) error, at func(k int) (*Cells, int)) Cells {
	return Cells{
		Len: count, Settle: settle,
		Text:  func(k int) string { c, own := at(k); return c.Text(own) },
		Place: func(k int) string { c, own := at(k); return c.Place(own) },
		Parse: func(k int) (decimal.Number, decimal.Unit, error) { c, own := at(k); return c.Parse(own) },
	}
}

// Errorf returns an error that starts with the place of a cell.
func (c *Cells) Errorf(k int, format string, args ...any) error {
	return fmt.Errorf("%s: %w", c.Place(k), fmt.Errorf(format, args...))
}

// Float reads a text for comparing, or returns NaN.
func Float(text string) float64 {
	n, _, err := (&decimal.Notation{Measures: true}).Quantity(text, 0)
	if err != nil || !n.Finite() {
		return math.NaN()
	}
	return n.Float()
}

// Sample is how many cells show what a column is like.
const Sample = 1000

// Profile is the type of a run of cells: how many of the first are of each kind.
type Profile struct {
	// Marks say yes or no, and are no numbers. Texts are all else but blanks, and Dates are among them.
	Numbers, Marks, Texts, Dates int
	// Unmarked counts the cells that are neither empty, nor marks, nor 0 or 1.
	Unmarked    int
	Least, Most float64
}

var date = regexp.MustCompile(`^\d{1,4}([-/]\d{1,2}[-/]|\.\d{1,2}\.)\d{2,4}\b|^\d{4}[-/]\d{1,2}[-/]\d`)

// IsDate reports whether a cell starts with a date.
func IsDate(cell string) bool { return date.MatchString(cell) }

// Profile sums up the first cells.
func (c *Cells) Profile() Profile {
	if c.profile != nil {
		return *c.profile
	}
	p := Profile{Least: math.Inf(1), Most: math.Inf(-1)}
	for k := range min(c.Len, Sample) {
		text := c.Text(k)
		_, isMark := Mark(text)
		if !isMark && text != "" {
			p.Unmarked++
		}
		switch n := Float(text); {
		case !math.IsNaN(n):
			p.Numbers, p.Least, p.Most = p.Numbers+1, min(p.Least, n), max(p.Most, n)
		case isMark && text != "-":
			p.Marks++
		case IsDate(text):
			p.Texts, p.Dates = p.Texts+1, p.Dates+1
		case !decimal.IsEntry(text) && tabular.Fault(text) == nil:
			p.Texts++
		}
	}
	c.profile = &p
	return p
}

// IsText reports whether the cells are names or words, and not numbers or marks.
func (p Profile) IsText() bool { return p.Texts > 0 && p.Texts >= p.Numbers }

// OnlyMarks reports whether every cell is empty, or says yes or no.
func (p Profile) OnlyMarks() bool { return p.Unmarked == 0 }

// Mark reads a cell that says yes or no. An empty cell says neither.
func Mark(cell string) (yes, isMark bool) {
	if len(cell) > len("verdadero") {
		return false, false
	}
	switch strings.ToLower(cell) {
	case "1", "1.0", "yes", "y", "true", "x", "✓", "✔", "ja", "wahr", "oui", "vrai", "sí", "si", "verdadero":
		return true, true
	case "0", "0.0", "no", "n", "false", "-", "nein", "falsch", "non", "faux", "falso":
		return false, true
	}
	return false, false
}

// IsBlank reports whether a cell is empty, or holds NA or the like.
func IsBlank(text string) bool {
	n, err := new(decimal.Notation).Parse(text, 0)
	return err == nil && n.Kind == decimal.Missing
}

var (
	ordinalDigits = regexp.MustCompile(`^([1-9]\d?)(st|nd|rd|th|er|re|e|º|ª|o|a)$`)
	ordinalWords  = strings.Fields(`first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth
		thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth`)
)

// Ordinal returns 2 for the words "2nd" and "second", and 0 for others.
func Ordinal(word string) int {
	word = strings.ToLower(word)
	if match := ordinalDigits.FindStringSubmatch(word); match != nil {
		return int(Float(match[1]))
	}
	for k, ordinal := range ordinalWords {
		if word == ordinal {
			return k + 1
		}
	}
	return 0
}

var rankCell = regexp.MustCompile(`(?i)^(?:(\w+)(?: (?:choice|preference|pick|place))?|(?:choice|preference|rank) ?#?(\d\d?))$`)

// Rank returns 2 for the cells "2nd", "Second choice" and "Choice 2", and 0 for others.
func Rank(cell string) int {
	match := rankCell.FindStringSubmatch(cell)
	switch {
	case match == nil:
		return 0
	case match[2] != "":
		return int(Float(match[2]))
	}
	return Ordinal(match[1])
}

// NamesIn returns the names in a cell: itself if it is a known one, or else its parts.
func NamesIn(text string, known func(string) bool) []string {
	if known != nil && known(text) {
		return []string{text}
	}
	if yes, isMark := Mark(text); IsBlank(text) && !yes || isMark && !yes && !decimal.IsNumber(text) {
		return nil
	}
	return split(text, ",;|\n")
}

func split(text, separators string) (parts []string) {
	for part := range strings.FieldsFuncSeq(text, func(c rune) bool { return strings.ContainsRune(separators, c) }) {
		if part = strings.TrimSpace(part); part != "" {
			parts = append(parts, part)
		}
	}
	return parts
}
