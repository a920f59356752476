// Package table reads rows of text from CSV, TSV and xlsx files as people save them.
package table

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/gapsweep/gapsweep/internal/decimal"
	"github.com/gapsweep/gapsweep/internal/textfile"
)

// Row is a row that is not empty.
type Row struct {
	// Line is the line of a file or the row of a sheet, counted from 1.
	Line int
	// Cells have no space at either end.
	Cells []string
	// Remark is true if the row starts with # or //, outside quotes.
	Remark bool
}

// Cell returns the text in a column, or "" if the row has no such column.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Filled returns the columns whose cells are not empty.
func (r Row) Filled() []int {
	var columns []int
	for column, cell := range r.Cells {
		if cell != "" {
			columns = append(columns, column)
		}
	}
	return columns
}

func (r Row) empty() bool {
	for _, cell := range r.Cells {
		if cell != "" {
			return false
		}
	}
	return true
}

func startsRemark(text string) bool {
	return strings.HasPrefix(text, "#") || strings.HasPrefix(text, "//")
}

// Sheet is a CSV or TSV file, or one sheet of a workbook.
type Sheet struct {
	// Name is empty for a CSV or TSV file.
	Name string
	// Notation reads the sheet's numbers.
	Notation decimal.Notation
	// Next returns the next row that is not empty, or io.EOF.
	Next func() (Row, error)
}

// Place names a line of the sheet for a message.
func (s *Sheet) Place(line int) string {
	if s.Name == "" {
		return fmt.Sprintf("line %d", line)
	}
	return fmt.Sprintf("sheet %q, row %d", s.Name, line)
}

// MaxCells limits what Rest holds in memory.
const MaxCells = 20_000_000

// Rest returns the rows that Next has not yet returned.
func (s *Sheet) Rest() ([]Row, error) {
	var rows []Row
	for cells := 0; cells <= MaxCells; {
		row, err := s.Next()
		if errors.Is(err, io.EOF) {
			return rows, nil
		}
		if err != nil {
			return nil, err
		}
		rows, cells = append(rows, row), cells+max(len(row.Cells), rowCost)
	}
	return nil, fmt.Errorf("%s: the table has more than the limit of %d cells", s.Place(rows[len(rows)-1].Line), MaxCells)
}

// rowCost is the memory that even the shortest row takes, in cells.
const rowCost = 5

// ReadFile returns the rows of a CSV or TSV file, without empty rows and comments.
func ReadFile(path string) (rows []Row, err error) {
	file, err := textfile.Open(path, "")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	if file.Zip {
		return nil, fmt.Errorf("%s: a workbook or zip archive: save the table as CSV", path)
	}
	all, err := delimited(file).Rest()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for _, row := range all {
		if !row.Remark {
			rows = append(rows, row)
		}
	}
	return rows, nil
}
