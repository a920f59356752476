package tabular

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// spreadsheetDigits is the precision that spreadsheets show, and save in CSV.
const spreadsheetDigits = 15

// savedCell is a cell as ECMA-376, 18.3.1.4 has it.
type savedCell struct {
	Place   string `xml:"r,attr"`
	Style   int    `xml:"s,attr"`
	Type    string `xml:"t,attr"`
	Formula *struct {
		Text   string `xml:",chardata"`
		Type   string `xml:"t,attr"`
		Range  string `xml:"ref,attr"`
		Shared string `xml:"si,attr"`
	} `xml:"f"`
	Value  *string  `xml:"v"`
	Inline richText `xml:"is"`
}

// formulaCell is a formula's kind, and the cells that it fills.
type formulaCell struct{ kind, cells string }

// shown turns a cell into what its author sees, where the two differ in a way that would be
// misread: dates, truth values and binary fractions. Only the cell's own style counts.
func (b *workbook) shown(saved savedCell) (bookCell, error) {
	var text string
	if saved.Value != nil {
		text = strings.TrimSpace(*saved.Value)
	}
	switch {
	case saved.Type == "inlineStr":
		return bookCell{text: strings.TrimSpace(cmp.Or(saved.Inline.String(), text))}, nil
	case text == "":
		return bookCell{}, nil
	case saved.Type == "s":
		index, err := strconv.Atoi(text)
		if err != nil || index < 0 || index >= len(b.texts) {
			return bookCell{}, damaged(fmt.Errorf("the text of %s is missing", saved.Place))
		}
		return bookCell{text: strings.TrimSpace(b.texts[index])}, nil
	case saved.Type == "b":
		return bookCell{text: strings.ToUpper(strconv.FormatBool(text != "0" && text != "false"))}, nil
	case saved.Type == "d":
		return bookCell{text: formatISO(text)}, nil
	}
	number, notNumber := strconv.ParseFloat(text, 64)
	switch {
	case notNumber != nil || saved.Type != "" && saved.Type != "n":
		return bookCell{text: strings.TrimSpace(unescape(text))}, nil //nolint:nilerr // text needs nothing more
	case uint(saved.Style) < uint(len(b.clocks)) && b.clocks[saved.Style] != noClock:
		return bookCell{text: b.formatDays(number, b.clocks[saved.Style])}, nil
	case !strings.ContainsAny(text, ".eE"): // it may have more digits than a float64
		return bookCell{text, true}, nil
	case number != math.Trunc(number):
		number, _ = strconv.ParseFloat(strconv.FormatFloat(number, 'g', spreadsheetDigits, 64), 64) // it was just printed
	}
	return bookCell{strconv.FormatFloat(number, 'f', -1, 64), true}, nil
}

var cellOrNumber = regexp.MustCompile(`\$?\b[A-Z]{1,3}\$?\d+\b|\b\d+(\.\d+)?`)

// checkResult keeps a formula that was never worked out from passing for an empty cell, or for 0.
// openpyxl and excelize save no result, and XlsxWriter saves 0 unless the program gives one. So in an
// unfinished workbook a 0 is a result only if the same formula, on other cells, has another.
func (w *worksheet) checkResult(saved savedCell) {
	const noKind = "\x00"
	formula, cells := saved.Formula, saved.Place
	if formula.Type == "array" {
		cells = cmp.Or(formula.Range, cells)
	}
	if saved.Type == "inlineStr" {
		return
	}
	if saved.Value == nil || *saved.Value == "" && saved.Type != "str" {
		w.doubtful = append(w.doubtful, formulaCell{noKind, cells})
		return
	}
	if !w.book.unfinished {
		return
	}
	kind := cellOrNumber.ReplaceAllString(formula.Text, "@")
	if formula.Type == "shared" {
		kind = cmp.Or(kind, w.sharedKinds[formula.Shared])
		w.sharedKinds[formula.Shared] = kind
	}
	if number, err := strconv.ParseFloat(*saved.Value, 64); err == nil && number == 0 && saved.Type != "b" {
		w.doubtful = append(w.doubtful, formulaCell{kind, cells})
	} else {
		w.computed[kind] = true
	}
}
