package find

import (
	"fmt"
	"slices"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
)

// A region is some rows of a sheet, within a range of columns.
type region struct {
	sheet    *tabular.Sheet
	rows     []int32
	from, to int
}

// cell returns "" for the row -1, which stands for none.
func (g region) cell(row, column int) string {
	if row < 0 || column < g.from || column >= g.to {
		return ""
	}
	return g.sheet.Cell(row, column)
}

func (g region) placeOf(row int) string { return g.sheet.Place(g.sheet.Line(row)) }

func (g region) errorf(row int, format string, args ...any) error {
	return g.sheet.Errorf(g.sheet.Line(row), format, args...)
}

// filled returns the columns in which a row has a cell.
func (g region) filled(row int) (columns []int) {
	for column := g.from; row >= 0 && column < min(g.to, g.sheet.Width(row)); column++ {
		if g.sheet.Cell(row, column) != "" {
			columns = append(columns, column)
		}
	}
	return columns
}

func (g region) texts(row int) (texts []string) {
	for _, column := range g.filled(row) {
		texts = append(texts, g.cell(row, column))
	}
	return texts
}

// columnsWith returns the columns in which one of its rows has a cell, or one of the given rows.
func (g region) columnsWith(more ...int) (columns []int) {
	filled, left := make([]bool, g.to), g.to-g.from
	note := func(row int) {
		for column := min(g.to, g.sheet.Width(row)) - 1; column >= g.from; column-- {
			if !filled[column] && g.sheet.Cell(row, column) != "" {
				filled[column], columns, left = true, append(columns, column), left-1
			}
		}
	}
	for _, row := range more {
		if row >= 0 {
			note(row)
		}
	}
	for k := 0; k < len(g.rows) && left > 0; k++ {
		note(int(g.rows[k]))
	}
	slices.Sort(columns)
	return columns
}

// leave names a row as not used.
func (r *Reader) leave(g region, row int, kind string) {
	r.Leavef("%s: %s %s", g.placeOf(row), kind, layout.Some(g.texts(row)))
}

// leaveAll names rows that follow each other, in one line.
func (r *Reader) leaveAll(g region, rows []int) {
	if len(rows) == 1 {
		r.leave(g, rows[0], "the text")
	} else if len(rows) > 1 {
		r.leave(g, rows[0], fmt.Sprintf("%d rows of text, which start with", len(rows)))
	}
}

// cut splits a region into panels that stand side by side, and each of those into blocks.
func (r *Reader) cut(g region, meaning header.Meaning) {
	for _, panel := range r.panels(g) {
		f := finder{Reader: r, region: panel, meaning: meaning, atTop: true}
		for _, row := range panel.rows {
			f.take(int(row))
		}
		f.close(true)
		r.leaveAll(panel, f.loose)
	}
}

// panels cuts at each empty column that has a table to its right: names, and one more column.
func (r *Reader) panels(g region) (panels []region) {
	columns, first := g.columnsWith(), 0
	for k := 1; k+1 < len(columns); k++ {
		if columns[k] == columns[k-1]+1 || columns[k+1] != columns[k]+1 {
			continue
		}
		top, names := r.topOf(g, columns[k])
		leftTop, _ := r.topOf(g, columns[first])
		if (names || top.Role.IsKey()) && (k > first+1 || !leftTop.Role.IsKey()) {
			panels = append(panels, region{g.sheet, g.rows, g.from, columns[k] - 1})
			g.from, first = columns[k], k
		}
	}
	return append(panels, g)
}

// topOf returns the meaning of a column's first cell, and whether most of its first cells are names.
func (r *Reader) topOf(g region, column int) (top header.Meaning, names bool) {
	const sample = 200
	filled, texts := 0, 0
	for k := 0; k < len(g.rows) && filled < sample; k++ {
		cell := g.cell(int(g.rows[k]), column)
		if cell == "" {
			continue
		}
		if filled == 0 {
			top = r.Words.Interpret(cell)
		}
		if !decimal.IsEntry(cell) {
			texts++
		}
		filled++
	}
	return top, 2*texts > filled
}
