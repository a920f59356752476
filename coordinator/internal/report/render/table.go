// Package render lays findings out as tables and pages, and writes them for a terminal,
// Markdown, LaTeX and a browser.
package render

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
	"github.com/gapsweep/gapsweep/internal/text/safetext"
)

// Table is a grid of plain text. Each writer escapes it for its own medium.
type Table struct {
	// Name is the stem of the table's files.
	Name, Title, Caption string
	Columns              []Column
	Rows                 [][]string

	// keys is the number of columns to repeat if the table must be cut into panels; 0 forbids that.
	keys int
	bold map[place]bool
	// sums marks the rows that sum up others.
	sums map[int]bool
}

type place struct{ row, column int }

// Column is a column's heading and alignment.
type Column struct {
	Head string
	// Group is a heading that neighbours share.
	Group   string
	Numeric bool
	// Wraps is set for sentences, which a page breaks into lines.
	Wraps bool
}

// field is a column that takes its cells from items.
type field[T any] struct {
	Column
	cell func(T) string
}

// textField is a column aligned to the left.
func textField[T any](head string, cell func(T) string) field[T] {
	return field[T]{Column{Head: head}, cell}
}

// reasonField is a column of sentences.
func reasonField[T any](head string, cell func(T) string) field[T] {
	const longestReason = 300
	return field[T]{Column{Head: head, Wraps: true}, func(item T) string { return readable.Shorten(cell(item), longestReason) }}
}

// numberField is a column aligned to the right.
func numberField[T any](head string, cell func(T) string) field[T] {
	return field[T]{Column{Head: head, Numeric: true}, cell}
}

// fill gives the table a row for each item.
func fill[T any](t Table, items []T, fields ...field[T]) Table {
	for _, f := range fields {
		t.Columns = append(t.Columns, f.Column)
	}
	for _, item := range items {
		row := make([]string, len(fields))
		for k, f := range fields {
			row[k] = f.cell(item)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// A medium says how to write text, and how to make it bold.
type medium struct {
	escape func(string) string
	bold   string
	// ownGroupRow is true if groups get a row of their own, and so stay out of the headings.
	ownGroupRow bool
}

// aligned returns the heading and the rows, escaped, and padded to even columns.
func (t Table) aligned(m medium) [][]string {
	heads := make([]string, len(t.Columns))
	for k, column := range t.Columns {
		// A long name heads only the first column of its group.
		const repeated = 20
		named := len(column.Group) <= repeated || k == 0 || t.Columns[k-1].Group != column.Group
		if heads[k] = column.Head; column.Group != "" && named && !m.ownGroupRow {
			heads[k] = column.Group + " " + column.Head
		}
	}
	widths := make([]int, len(heads))
	var lines [][]string
	for number, row := range append([][]string{heads}, t.Rows...) {
		line := make([]string, len(row))
		for k, cell := range row {
			if line[k] = m.escape(cell); t.bold[place{number - 1, k}] {
				line[k] = fmt.Sprintf(m.bold, line[k])
			}
			widths[k] = max(widths[k], utf8.RuneCountInString(line[k]))
		}
		lines = append(lines, line)
	}
	for _, line := range lines {
		for k, cell := range line {
			padding := strings.Repeat(" ", widths[k]-utf8.RuneCountInString(cell))
			if line[k] = cell + padding; t.Columns[k].Numeric {
				line[k] = padding + cell
			}
		}
	}
	return lines
}

// WriteTerminal writes the title and the grid, followed by a blank line.
func (t Table) WriteTerminal(w io.Writer) error {
	var out strings.Builder
	out.WriteString(safetext.Terminal(t.Title) + "\n")
	lines := t.aligned(medium{safetext.Terminal, "%s", true})
	if t.grouped() {
		var groups []string
		for _, s := range t.spans() {
			width := utf8.RuneCountInString(strings.Join(lines[0][s.start:s.end], "  "))
			groups = append(groups, fmt.Sprintf("%-*s", width, safetext.Terminal(s.group)))
		}
		lines = append([][]string{groups}, lines...)
	}
	for _, line := range lines {
		out.WriteString(strings.TrimRight(strings.Join(line, "  "), " ") + "\n")
	}
	_, err := io.WriteString(w, out.String()+"\n")
	return err
}
