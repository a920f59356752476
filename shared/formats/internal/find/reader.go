// Package find finds the tables in sheets and in JSON, and hands them to a draft. It cuts
// a sheet into blocks, tells lists from matrices, and names what belongs to neither.
package find

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/shared/formats/internal/draft"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
)

// Reader gathers the blocks of one instance, from any number of files.
type Reader struct {
	Draft *draft.Draft
	Words *header.Glossary
	// Alike is true if a flag gives the machines, so that no header can be naming them.
	Alike bool

	blocks []*block
}

var (
	errSolution = fmt.Errorf("%w: it is a solution or a table of results", draft.ErrNoInstance)
	errRepeats  = errors.New("the rows above repeat each other too often for a table of jobs or machines")
)

// AddSheet finds a sheet's blocks. Those that say nothing of themselves get the given meaning,
// unless the sheet's name has one.
func (r *Reader) AddSheet(sheet *tabular.Sheet, meaning header.Meaning) error {
	if own := r.Words.Interpret(sheet.Name); own.Role != "" {
		meaning = own
	}
	if meaning.Role == header.Ignored {
		r.Draft.Used = append(r.Draft.Used, fmt.Sprintf("sheet %q: %s", sheet.Name, header.Ignored))
		return nil
	}
	loadErr := r.load(sheet, meaning)
	if loadErr != nil && !errors.Is(loadErr, errRepeats) {
		return loadErr
	}
	if sheet.Hidden != nil {
		r.Draft.Notef("sheet %q has hidden parts, which are read like the rest: %s", sheet.Name, draft.Some(sheet.Hidden))
	}
	all := region{sheet: sheet, rows: make([]int32, 0, sheet.Len())}
	for row := range sheet.Len() {
		if !sheet.Remark(row) || !r.isComment(sheet, row) {
			all.rows, all.to = append(all.rows, int32(row)), max(all.to, sheet.Width(row))
		}
	}
	r.cut(all, meaning)
	r.Draft.Fault = cmp.Or(loadErr, r.Draft.Fault)
	return nil
}

// load reads a sheet to its end, unless its top shows that it is something else, or it
// goes round in circles, as a small compressed file can for gigabytes.
func (r *Reader) load(sheet *tabular.Sheet, meaning header.Meaning) error {
	const headerRows, stride, window = 100, 1 << 15, 1 << 13
	err := sheet.Load(headerRows)
	known := meaning.Role != "" || r.Alike || sheet.Len() > 0 && sheet.Cell(0, 0) == ""
	for index := range min(sheet.Len(), headerRows) {
		cells := sheet.Row(index).Cells
		if slices.Contains(cells, "problem") && slices.Contains(cells, "status") && slices.Contains(cells, "objective") {
			return errSolution
		}
		known = known || slices.ContainsFunc(cells, func(cell string) bool { return r.Words.Interpret(cell).Sure() })
	}
	switch {
	case !known && err != nil:
		return fmt.Errorf("%w: %w", draft.ErrNoInstance, err)
	case !known && !sheet.Ended() && sheet.File == "":
		return fmt.Errorf("%w: none of its first %d rows has a header such as job, machine, cost or weight", draft.ErrNoInstance, headerRows)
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
	r.Draft.Leavef("%s: a comment with numbers", sheet.Place(row.Line))
	return true
}

// Finish hands the blocks to the draft. Only now can names in one tell what another is.
func (r *Reader) Finish() error {
	if len(r.blocks) > draft.MaxTables {
		return draft.ErrTooManyTables
	}
	for _, b := range r.blocks {
		b.describe(r.Words)
	}
	if len(r.blocks) == 1 && r.blocks[0].sheet.File == "" && r.blocks[0].isBare() {
		return fmt.Errorf("%w: its numbers need a row of names above them, and a matrix also a column of names to its left", draft.ErrNoInstance)
	}
	for _, b := range r.blocks {
		read := r.readList
		if r.isMatrix(b) {
			read = r.readMatrix
		}
		if err := read(b); err != nil && !slices.ContainsFunc(r.blocks, (*block).hasNumbers) {
			return fmt.Errorf("%w: %w", draft.ErrNoInstance, err)
		} else if err != nil {
			return err
		}
	}
	r.blocks = nil
	return nil
}

func (b *block) isBare() bool {
	return !slices.ContainsFunc(b.columns, func(c *column) bool { return !b.isNumbered(c) })
}

// hasNumbers tells a faulty table from prose or a program, in which a usual word happens to stand.
func (b *block) hasNumbers() bool {
	return slices.ContainsFunc(b.columns, func(c *column) bool { return c.numbers > c.texts }) &&
		(b.title.Sure() || slices.ContainsFunc(b.columns, (*column).Sure))
}

// A column is what a block's header and first cells show of it.
type column struct {
	header.Meaning
	at   int
	text string // of the header
	// Of the first cells, how many hold a number, yes or no, or another text.
	numbers, marks, texts int
}

func (c *column) isText() bool { return c.texts > 0 && c.texts >= c.numbers }

func (c *column) label() string {
	if c.text == "" {
		return fmt.Sprintf("column %d, which has no header", c.at+1)
	}
	return fmt.Sprintf("the column %.60q", c.text)
}

// describe finds a block's columns, and among them the one that the rows' names would be in.
func (b *block) describe(words *header.Glossary) {
	const sample = 200
	for _, at := range b.columnsWith(b.header) {
		c := &column{at: at, text: b.cell(b.header, at)}
		c.Meaning = words.Interpret(c.text)
		if unit := header.Unit(b.cell(b.units, at)); unit != "" {
			c.Unit = unit
		}
		for _, row := range b.rows[:min(len(b.rows), sample)] {
			cell := b.cell(int(row), at)
			switch _, isMark := header.Mark(cell); {
			case decimal.IsNumber(cell):
				c.numbers++
			case isMark:
				c.marks++
			case !decimal.IsEntry(cell):
				c.texts++
			}
		}
		b.columns = append(b.columns, c)
	}
	if len(b.columns) > 1 && header.IsPlain(b.columns[0].text) && b.counts(b.columns[0]) && (b.columns[1].isText() || b.columns[1].Role.IsKey() && b.columns[1].Certainty >= header.Qualified) {
		b.numbering, b.columns = b.columns[0], b.columns[1:]
	}
}

// counts reports whether a column numbers the rows, as pandas and R do.
func (b *block) counts(c *column) bool {
	first := b.number(int(b.rows[0]), c.at)
	for k, row := range b.rows {
		if b.number(int(row), c.at) != first+float64(k) {
			return false
		}
	}
	return first == 0 || first == 1
}

// number reads a cell for comparing, or returns NaN.
func (g region) number(row, column int) float64 {
	n, err := (&decimal.Notation{Measures: true}).Parse(g.cell(row, column), 0)
	if err != nil || !n.Finite() {
		return math.NaN()
	}
	return n.Float()
}

func (b *block) place() string {
	if b.header < 0 {
		return b.placeOf(int(b.rows[0]))
	}
	return b.placeOf(b.header)
}

func (b *block) add(d *draft.Draft, t *draft.Table) {
	t.Label, t.Sheet = b.place(), b.sheet.Name
	d.Add(t)
}

// cells returns the cells that at finds for each record.
func cells(sheet *tabular.Sheet, at func(record int) (row, column int)) draft.Cells {
	return draft.Cells{
		Text:   func(record int) string { return sheet.NameAt(at(record)) },
		Parse:  func(record int) (decimal.Number, error) { return sheet.Measure(at(record)) },
		Settle: sheet.Settle,
		Place: func(record int) string {
			row, _ := at(record)
			return sheet.Place(sheet.Line(row))
		},
	}
}
