// Package find cuts sheets and JSON into tables, and names what belongs to none: titles, totals
// and notes. It looks at the words of headers only to see where a table starts.
package find

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/limit"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// MaxTables keeps the work small, as each table is compared with the others.
const MaxTables = 500

var (
	errSolution = fmt.Errorf("%w: it is a solution or a table of results", layout.ErrNoInstance)
	errRepeats  = errors.New("the rows above repeat each other too often for a table of jobs or machines")
	errTooMany  = fmt.Errorf("%w: it falls into more than the limit of %d separate tables", layout.ErrNoInstance, MaxTables)
)

// Reader gathers the tables of one instance, from any number of files.
type Reader struct {
	table.Account
	Words *header.Glossary
	// Expected says that the file is known to be an instance, whatever its headers.
	Expected bool
	// File is the name of the file that is being added.
	File string

	// Problem and Rows are what the input states in so many words: its direction, and what a matrix's rows are.
	Problem gap.Problem
	Rows    layout.Role
	// Limits holds the limits and the goals that it states.
	Limits limit.Request
	// Fault is an error that waits, as the tables may show a more telling one.
	Fault error

	tables []*table.Table
	blocks []*block
}

// Add adds a table.
func (r *Reader) Add(t *table.Table) {
	t.File, r.tables = r.File, append(r.tables, t)
}

// AddSheet finds a sheet's blocks. Those that say nothing of themselves get the given title,
// unless the sheet's name has a meaning.
func (r *Reader) AddSheet(sheet *tabular.Sheet, title string) error {
	meaning := r.Words.Interpret(sheet.Name)
	if meaning.Role == "" {
		meaning = r.Words.Interpret(title)
	}
	if meaning.Role == layout.Ignored {
		defer func(unused int) { r.Unused = r.Unused[:unused] }(len(r.Unused))
	}
	loadErr := r.load(sheet, meaning)
	if loadErr != nil && !errors.Is(loadErr, errRepeats) {
		return loadErr
	}
	if sheet.Hidden != nil {
		r.Notef("sheet %q has hidden parts, which are read like the rest: %s", sheet.Name, layout.Some(sheet.Hidden))
	}
	all := region{sheet: sheet, rows: make([]int32, 0, sheet.Len())}
	for row := 0; row < sheet.Len(); row++ {
		if next, err := r.takeLimits(sheet, row); err != nil {
			return err
		} else if next > row {
			row = next - 1
		} else if !sheet.Remark(row) || !r.isComment(sheet, row) {
			all.rows, all.to = append(all.rows, int32(row)), max(all.to, sheet.Width(row))
		}
	}
	r.cut(all, meaning)
	r.Fault = cmp.Or(loadErr, r.Fault)
	return nil
}

// load reads a sheet to its end, unless its top shows that it is something else, or it
// goes round in circles, as a small compressed file can for gigabytes.
func (r *Reader) load(sheet *tabular.Sheet, meaning header.Meaning) error {
	const headerRows, stride, window = 100, 1 << 15, 1 << 13
	err := sheet.Load(headerRows)
	known := meaning.Role != "" || r.Expected || sheet.Len() > 0 && sheet.Cell(0, 0) == ""
	for index := range min(sheet.Len(), headerRows) {
		cells := sheet.Row(index).Cells
		if slices.Contains(cells, "problem") && slices.Contains(cells, "status") && slices.Contains(cells, "objective") {
			return errSolution
		}
		known = known || slices.ContainsFunc(cells, func(cell string) bool { return isHeader(r.Words.Interpret(cell)) })
	}
	known = known || sheet.Len() > 1 && isWideTable(sheet)
	switch {
	case !known && err != nil:
		return fmt.Errorf("%w: %w", layout.ErrNoInstance, err)
	case !known && !sheet.Ended() && sheet.File == "":
		return fmt.Errorf("%w: none of its first %d rows has a header such as job, machine, cost or weight", layout.ErrNoInstance, headerRows)
	}
	for err == nil && !sheet.Ended() {
		err = sheet.Load(sheet.Len() + stride)
		if last := sheet.Len() - 1; err == nil && !sheet.Ended() && repeats(sheet, last-window, last) {
			return sheet.Errorf(sheet.Line(last), "%w", errRepeats)
		}
	}
	return err
}

// repeats reports whether a row with names is also among the rows before it. Bare numbers may repeat.
func repeats(sheet *tabular.Sheet, first, last int) bool {
	const often = 3
	row, count := sheet.Row(last), 0
	for other := first; other < last && row.Numbers() < len(row.Cells); other++ {
		if sheet.Cell(other, 0) == row.Cells[0] && sheet.Cell(other, 1) == row.Cell(1) && slices.Equal(sheet.Row(other).Cells, row.Cells) {
			count++
		}
	}
	return count >= often
}

// isComment tells "# note" from "#12,Mill,4", which may start with a name, and from a header behind a #.
func (r *Reader) isComment(sheet *tabular.Sheet, index int) bool {
	row, sure := sheet.Row(index), 0
	if row.Numbers() == 0 {
		for _, cell := range row.Cells {
			if r.Words.Interpret(cell).Sure() {
				sure++
			}
		}
		return sure < 2
	}
	if !strings.HasPrefix(row.Cells[0], "# ") && row.Cells[0][0] != '/' {
		return false
	}
	r.Leavef("%s: a comment with numbers", sheet.Place(row.Line))
	return true
}

func isHeader(m header.Meaning) bool { return m.Sure() || m.Rank > 0 }

// isWideTable reports whether a sheet starts with names above cells, as a survey or a matrix does.
func isWideTable(sheet *tabular.Sheet) bool {
	const leastWidth = 3
	return sheet.Width(0) >= leastWidth && sheet.Row(0).Numbers() == 0 && sheet.Width(1) == sheet.Width(0) && sheet.Width(sheet.Len()-1) == sheet.Width(0)
}

// Mentions reports whether a title, a header, or the first cell of a first or last row has a role.
func (r *Reader) Mentions(role layout.Role) bool {
	const margins = 8
	has := func(text string) bool { return r.Words.Interpret(text).Role == role }
	return slices.ContainsFunc(r.tables, func(t *table.Table) bool {
		for k := range min(t.Rows(), margins) {
			if has(t.Columns[0].Text(k)) || has(t.Columns[0].Text(t.Rows()-1-k)) {
				return true
			}
		}
		return has(t.Title) || slices.ContainsFunc(t.Columns, func(c *table.Column) bool { return has(c.Header) })
	})
}

// Finish returns the tables so far.
func (r *Reader) Finish() ([]*table.Table, error) {
	if len(r.blocks)+len(r.tables) > MaxTables {
		return nil, errTooMany
	}
	first := len(r.tables)
	for _, b := range r.blocks {
		r.dropAsides(b)
	}
	r.blocks = slices.DeleteFunc(r.blocks, func(b *block) bool { return len(b.rows) == 0 })
	for _, b := range r.blocks {
		r.tables = append(r.tables, b.table())
	}
	for k, b := range r.blocks {
		if r.lacksHeader(b, r.tables[first+k]) {
			b.header, b.rows = -1, slices.Insert(b.rows, 0, int32(b.header))
			r.tables[first+k] = b.table()
		}
	}
	r.blocks = nil
	return r.tables, nil
}

// lacksHeader recognizes a list of ties whose first row is one too, as its cells are names in other tables.
func (r *Reader) lacksHeader(b *block, own *table.Table) bool {
	if b.header < 0 || !b.title.Role.IsLink() || own.Columns[0].Header == "" || r.Words.Interpret(own.Columns[0].Header).Sure() {
		return false
	}
	name := own.Columns[0].Header
	return slices.ContainsFunc(r.tables, func(t *table.Table) bool {
		return t != own && slices.ContainsFunc(t.Columns, func(c *table.Column) bool {
			named := c == t.Columns[0] || c.Profile().IsText() || r.Words.Interpret(c.Header).Role.IsKey()
			return c.Header == name && !r.Words.Interpret(t.Title).Role.IsLink() || named && c.Key().Names != nil && c.Key().Names.Has(name)
		})
	})
}
