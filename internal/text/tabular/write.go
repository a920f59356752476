package tabular

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/gapsweep/gapsweep/internal/text/safetext"
)

// Cell is a cell to write. Text stays text: it never becomes a formula.
type Cell struct {
	text           string
	isNumber, bold bool
}

// Number returns a cell for a decimal number; "" gives an empty cell.
func Number(decimal string) Cell { return Cell{text: decimal, isNumber: true} }

// Texts returns a cell for each text.
func Texts(texts ...string) []Cell {
	cells := make([]Cell, len(texts))
	for k, text := range texts {
		cells[k].text = text
	}
	return cells
}

// Bold returns a cell for each text, which a workbook sets in bold.
func Bold(texts ...string) []Cell {
	cells := Texts(texts...)
	for k := range cells {
		cells[k].bold = true
	}
	return cells
}

// WriteDelimited writes CSV or TSV. It quotes whatever the reader could take for a
// comment or for another separator.
func WriteDelimited(w io.Writer, separator string, rows iter.Seq[[]Cell]) error {
	var texts []string
	for row := range rows {
		texts = texts[:0]
		for _, cell := range row {
			text := cell.text
			if !cell.isNumber {
				text = safetext.Cell(text)
			}
			if strings.ContainsAny(text, "\",;|\t\r\n") || startsRemark(text) {
				text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
			}
			texts = append(texts, text)
		}
		if _, err := io.WriteString(w, strings.Join(texts, separator)+"\n"); err != nil {
			return err
		}
	}
	return nil
}

// Output is a sheet to write. Its first row is the header, and its rows may be read twice.
type Output struct {
	Name string
	Rows iter.Seq[[]Cell]
	// Active makes a workbook open at this sheet, and not at the first.
	Active bool
}

// WriteStacked writes sheets as CSV or TSV, one below the other, with an empty line between.
func WriteStacked(w io.Writer, separator string, sheets []Output) error {
	for k, sheet := range sheets {
		if _, err := io.WriteString(w, strings.Repeat("\n", min(k, 1))); err != nil {
			return err
		}
		if err := WriteDelimited(w, separator, sheet.Rows); err != nil {
			return err
		}
	}
	return nil
}

// WriteWorkbook writes an xlsx workbook.
func WriteWorkbook(w io.Writer, sheets ...Output) (err error) {
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	if err := book.SetSheetName(book.GetSheetName(0), sheets[0].Name); err != nil {
		return err
	}
	for k, sheet := range sheets {
		if _, err := book.NewSheet(sheet.Name); err != nil {
			return err
		}
		if sheet.Active { // before any sheet is streamed, which fixes whether it is selected
			book.SetActiveSheet(k)
		}
	}
	for _, sheet := range sheets {
		if err := writeSheet(book, sheet); err != nil {
			return err
		}
	}
	return book.Write(w)
}

func writeSheet(book *excelize.File, sheet Output) error {
	stream, bold, err := startSheet(book, sheet)
	if err != nil {
		return err
	}
	line := 0
	for row := range sheet.Rows {
		if line++; line > excelize.TotalRows {
			return fmt.Errorf("a sheet holds at most %d rows: use CSV", excelize.TotalRows)
		}
		values := make([]any, len(row))
		for k, cell := range row {
			style := 0
			if line == 1 || cell.bold {
				style = bold
			}
			values[k] = cell.stored(style)
		}
		if err := stream.SetRow("A"+strconv.Itoa(line), values); err != nil {
			return err
		}
	}
	return stream.Flush()
}

func startSheet(book *excelize.File, sheet Output) (stream *excelize.StreamWriter, bold int, err error) {
	if bold, err = book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}}); err != nil {
		return nil, 0, err
	}
	if stream, err = book.NewStreamWriter(sheet.Name); err != nil {
		return nil, 0, err
	}
	for k, width := range columnWidths(sheet.Rows) {
		err = errors.Join(err, stream.SetColWidth(k+1, k+1, float64(width)))
	}
	return stream, bold, err
}

// columnWidths fits the first columns to the first rows, in characters.
func columnWidths(rows iter.Seq[[]Cell]) (widths []int) {
	const sampledRows, sampledColumns, narrowest, widest, margin = 200, 100, 8, 60, 2
	seen := 0
	for row := range rows {
		for k, cell := range row[:min(len(row), sampledColumns)] {
			if k == len(widths) {
				widths = append(widths, narrowest)
			}
			widths[k] = max(widths[k], min(utf8.RuneCountInString(cell.text)+margin, widest))
		}
		if seen++; seen == sampledRows {
			break
		}
	}
	return widths
}

var illegalInXML = regexp.MustCompile(`[\x00-\x08\x0b-\x1f]`)

// stored keeps a number as text if a spreadsheet would lose digits of it.
func (c Cell) stored(style int) excelize.Cell {
	cell := excelize.Cell{StyleID: style}
	number, err := strconv.ParseFloat(c.text, 64)
	switch digits := strings.TrimLeft(strings.Replace(c.text, ".", "", 1), "-0"); {
	case c.text == "":
	case c.isNumber && err == nil && len(digits) <= spreadsheetDigits:
		cell.Value = number
	default:
		cell.Value = illegalInXML.ReplaceAllStringFunc(c.text, safetext.Terminal)
	}
	return cell
}
