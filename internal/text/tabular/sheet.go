// Package tabular reads rows of text from CSV, TSV and xlsx files as people save them.
package tabular

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"unsafe"

	"golang.org/x/text/unicode/norm"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/internal/text/safetext"
	"github.com/gapsweep/gapsweep/internal/text/textfile"
)

const (
	// maxHeldCells limits a workbook's sheet and Rest, which hold a string for each cell.
	maxHeldCells = 20_000_000
	// maxCells leaves six cells for each of the most pairs that an instance can store.
	maxCells = 600_000_000
)

// Sheet is a CSV or TSV file, or one sheet of a workbook. It holds its cells in one text,
// at four bytes each beyond their own. Its rows count from 0, and leave out the empty ones.
type Sheet struct {
	// Name is empty but for a workbook's sheet.
	Name string
	// File, if set, is named in messages, for a file other than the one that they are about.
	File string
	// Delimited is true for a text file, whose rows can be cut off or shifted.
	Delimited bool
	// Hidden names what the workbook does not show, such as "row 4".
	Hidden []string

	text []byte
	ends []uint32 // where each cell ends, after one byte that is not part of it
	rows []rowEnd
	// stored marks the cells that are held as numbers, in which a point is the decimal mark
	// whatever the locale. It is nil in a text file.
	stored   []bool
	notation decimal.Notation
	more     func() error // adds a row; nil at the end
	size     int          // of the file, if that is known
}

type rowEnd struct {
	cells, line uint32
	remark      bool
}

// Sheets returns the sheets of a workbook, or the one sheet of a text file, which has no
// rows until Load. mark is the decimal mark of numbers written as text, or 0 to go by what they show.
func Sheets(file *textfile.Reader, mark byte) (sheets []*Sheet, err error) {
	if file.Zip {
		sheets, err = readWorkbook(file)
	} else {
		sheets = []*Sheet{delimited(file)}
	}
	for _, sheet := range sheets {
		sheet.notation.Mark, sheet.notation.Place = mark, sheet.Place
	}
	return sheets, err
}

// NewSheet returns a sheet to fill with Add and EndRow.
func NewSheet(name string, mark byte) *Sheet {
	s := &Sheet{Name: name}
	s.notation = decimal.Notation{Mark: mark, Usual: '.', Place: s.Place}
	return s
}

// Add adds a cell to the row that is being filled. isNumber says that it was not typed as text.
func (s *Sheet) Add(cell string, isNumber bool) {
	s.addCell(cell)
	s.stored = append(s.stored, isNumber)
}

// EndRow ends the row that is being filled, and drops it if it is empty.
func (s *Sheet) EndRow(line int) { s.endRow(line, false) }

func (s *Sheet) addCell(cell string) {
	s.text = append(append(s.text, cell...), 0)
	s.ends = append(s.ends, uint32(len(s.text)))
}

// addLine is the short way for a line without quotes.
func (s *Sheet) addLine(line []byte, separator byte) {
	start, ends := len(s.text)+1, s.ends
	for k, c := range line {
		if c == separator {
			ends = append(ends, uint32(start+k))
		}
	}
	s.text, s.ends = append(s.text, line...), ends
	s.addCell("")
}

func (s *Sheet) endRow(line int, remark bool) {
	first := s.firstCell(len(s.rows))
	for cell := first; cell < len(s.ends); cell++ {
		if s.cellAt(cell) != "" {
			s.rows = append(s.rows, rowEnd{uint32(len(s.ends)), uint32(line), remark})
			return
		}
	}
	s.ends, s.stored = s.ends[:first], s.stored[:min(first, len(s.stored))]
	s.text = s.text[:s.startOf(first)]
}

// Load reads on until the sheet has so many rows, or ends.
func (s *Sheet) Load(rows int) error {
	const sampleRows = 1024
	for s.more != nil && len(s.rows) < rows {
		err := s.more()
		switch {
		case errors.Is(err, io.EOF):
			s.more = nil
		case err != nil:
			return err
		case s.CheckSize() != nil:
			return s.CheckSize()
		case len(s.rows) == sampleRows && s.size > len(s.text):
			s.reserve()
		}
	}
	return nil
}

// CheckSize returns an error once the sheet has passed its limits.
func (s *Sheet) CheckSize() error {
	if len(s.ends) > maxCells || len(s.text) > math.MaxUint32 {
		return s.Errorf(s.Line(s.Len()-1), "the table has more than the limit of %d cells, or of 4 GiB", maxCells)
	}
	return nil
}

// reserve makes room for the whole file at once, as fresh memory costs more than splitting does.
func (s *Sheet) reserve() {
	const mostBytes = 512 << 20
	size := min(s.size, mostBytes)
	times := size/len(s.text) + 1
	s.ends, s.rows = withRoom(s.ends, times*len(s.ends)), withRoom(s.rows, times*len(s.rows))
	s.text = withRoom(s.text, size)
}

// withRoom is slices.Grow, but does not write to the room, so what stays unused costs nothing.
func withRoom[T any](entries []T, room int) []T {
	return append(make([]T, 0, len(entries)+room), entries...)
}

// Ended reports whether Load has reached the end.
func (s *Sheet) Ended() bool { return s.more == nil }

// Len returns the number of rows.
func (s *Sheet) Len() int { return len(s.rows) }

// Line returns a row's line in a file, or its number in a workbook, counted from 1.
func (s *Sheet) Line(row int) int { return int(s.rows[row].line) }

// Remark reports whether a row starts with # or //, outside quotes.
func (s *Sheet) Remark(row int) bool { return s.rows[row].remark }

// Width returns the number of a row's cells, empty ones too.
func (s *Sheet) Width(row int) int { return int(s.rows[row].cells) - s.firstCell(row) }

func (s *Sheet) firstCell(row int) int {
	if row == 0 {
		return 0
	}
	return int(s.rows[row-1].cells)
}

// Cell returns a cell without space at either end, or "" if the row has no such column.
func (s *Sheet) Cell(row, column int) string {
	cell := s.firstCell(row) + column
	if column < 0 || cell >= int(s.rows[row].cells) {
		return ""
	}
	return s.cellAt(cell)
}

func (s *Sheet) startOf(cell int) uint32 {
	if cell == 0 {
		return 0
	}
	return s.ends[cell-1]
}

func (s *Sheet) cellAt(cell int) string {
	start := s.startOf(cell)
	// The bytes of a row that was kept never change, so a string may share them.
	text := unsafe.String(&s.text[start], s.ends[cell]-1-start)
	if text != "" && text[0]-'!' <= '~'-'!' && text[len(text)-1]-'!' <= '~'-'!' {
		return text
	}
	return strings.TrimSpace(text)
}

// NameAt returns a cell as a name: composed, and without a text file's guard of safetext.Cell.
func (s *Sheet) NameAt(row, column int) string {
	name := s.Cell(row, column)
	if s.Delimited && strings.HasPrefix(name, "'") {
		name = safetext.FromCell(name)
	}
	return norm.NFC.String(name)
}

// Measure reads a cell as a number, a duration or a percentage. The result must pass through
// Settle before it is used.
func (s *Sheet) Measure(row, column int) (decimal.Number, error) { return s.parse(row, column, true) }

// Quantity is Measure for a cell that may end in a unit, such as 700 MB. The number counts that unit.
func (s *Sheet) Quantity(row, column int) (decimal.Number, decimal.Unit, error) {
	number, err := s.Measure(row, column)
	if err == nil || !decimal.IsQuantity(s.Cell(row, column)) {
		return number, "", err
	}
	number, unit, err := s.notation.Quantity(s.Cell(row, column), s.Line(row))
	if err != nil {
		err = s.Errorf(s.Line(row), "%w", err)
	}
	return number, unit, err
}

func (s *Sheet) parse(row, column int, measures bool) (decimal.Number, error) {
	text, notation := s.Cell(row, column), &s.notation
	if s.stored != nil && text != "" && s.stored[s.firstCell(row)+column] {
		notation = &decimal.Notation{Mark: '.'}
	}
	notation.Measures = measures
	number, err := notation.Parse(text, s.Line(row))
	if err != nil {
		return number, s.Errorf(s.Line(row), "%w", cmp.Or(Fault(text), err))
	}
	return number, nil
}

// Settle completes numbers from this sheet, once all are read; see decimal.Notation.
func (s *Sheet) Settle(lists ...*decimal.List) error { return s.notation.Settle(lists...) }

// Errorf returns an error that starts with the place of a line.
func (s *Sheet) Errorf(line int, format string, args ...any) error {
	return fmt.Errorf("%s: %w", s.Place(line), fmt.Errorf(format, args...))
}

// Place names a line of the sheet for a message.
func (s *Sheet) Place(line int) string {
	place := fmt.Sprintf("line %d", line)
	if s.Name != "" {
		place = fmt.Sprintf("sheet %q, row %d", s.Name, line)
	}
	if s.File != "" {
		place += " of " + safetext.Terminal(s.File)
	}
	return place
}
