package tabular

import (
	"github.com/gapsweep/gapsweep/internal/text/decimal"
)

// Row is a copy of a sheet's row, for readers of small tables.
type Row struct {
	// Line is the line of a file or the row of a sheet, counted from 1.
	Line int
	// Cells have no space at either end.
	Cells []string
	// Remark is true if the row starts with # or //, outside quotes.
	Remark bool

	sheet *Sheet
	index int
}

// Row returns a row, counted from 0 among those that are not empty.
func (s *Sheet) Row(index int) Row {
	row := Row{Line: s.Line(index), Cells: make([]string, s.Width(index)), Remark: s.Remark(index), sheet: s, index: index}
	for column := range row.Cells {
		row.Cells[column] = s.Cell(index, column)
	}
	return row
}

// Rest reads the sheet to its end, and returns all its rows.
func (s *Sheet) Rest() ([]Row, error) {
	const rowCost = 5 // the memory that even the shortest row takes, in cells
	if err := s.Load(maxHeldCells / rowCost); err != nil {
		return nil, err
	}
	if s.more != nil || len(s.ends) > maxHeldCells {
		return nil, s.Errorf(s.Line(s.Len()-1), "the table has more than the limit of %d cells", maxHeldCells)
	}
	rows := make([]Row, s.Len())
	for index := range rows {
		rows[index] = s.Row(index)
	}
	return rows, nil
}

// Number reads a cell that must be a plain number. The result must pass through Settle before it is used.
func (s *Sheet) Number(row Row, column int) (decimal.Number, error) {
	return s.parse(row.index, column, false)
}

// Name returns a cell as a name; see Sheet.NameAt.
func (r Row) Name(column int) string { return r.sheet.NameAt(r.index, column) }

// Filled returns the columns whose cells are not empty.
func (r Row) Filled() (columns []int) {
	for column, cell := range r.Cells {
		if cell != "" {
			columns = append(columns, column)
		}
	}
	return columns
}

// Numbers counts the cells that hold a number.
func (r Row) Numbers() (count int) {
	for _, cell := range r.Cells {
		if decimal.IsNumber(cell) {
			count++
		}
	}
	return count
}

// Cell returns the text in a column, or "" if the row has no such column.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}
