package find

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
)

// dropAsides takes the totals and the notes out of a block.
func (r *Reader) dropAsides(b *block) {
	h, rows := r.read(b.region, b.header), b.rows[:0]
	hasNumbers := h.amount >= 0 || b.sheet.Row(int(b.rows[0])).Numbers() > 0
	for _, index := range b.rows {
		row := int(index)
		if h.job >= 0 && h.machine >= 0 && b.cell(row, h.job) != "" && b.cell(row, h.machine) != "" {
			rows = append(rows, index)
			continue
		}
		first := b.from
		for first < b.to && b.cell(row, first) == "" {
			first++
		}
		label := b.cell(row, first)
		if decimal.IsNumber(label) && b.cell(row, h.job) != "" {
			label = b.cell(row, h.job)
		}
		apart := len(rows) > 0 && b.sheet.Line(row) > b.sheet.Line(int(rows[len(rows)-1]))+1
		switch {
		case (header.IsTotal(label) || header.MayBeTotal(label) && b.addsUp(row, max(first, h.amount), rows)) && r.Words.Interpret(label).Certainty < header.ByFlag:
			r.leave(b.region, row, "the total")
		case apart && (hasNumbers || h.job >= 0 && h.machine >= 0) && h.last > first && len(b.filled(row)) == 1 && !strings.ContainsAny(label, ";|\t"):
			r.leave(b.region, row, "the text")
		default:
			rows = append(rows, index)
		}
	}
	b.rows = rows
}

// addsUp reports whether a row holds the sums of all rows above it, or of the last few.
func (b *block) addsUp(row, column int, above []int32) bool {
	const floatError = 1e-9
	for ; !(table.Float(b.cell(row, column)) > 0); column++ {
		if column >= b.to {
			return false
		}
	}
	total, sum := table.Float(b.cell(row, column)), 0.0
	for k := len(above) - 1; k >= 0 && sum < total*(1-floatError); k-- {
		sum += table.Float(b.cell(int(above[k]), column))
	}
	return math.Abs(sum-total) <= total*floatError
}

func (b *block) table() *table.Table {
	sheet, rows := b.sheet, b.rows
	t := &table.Table{File: b.file, Sheet: sheet.Name, Key: b.key, Title: b.title.Text, Captions: b.captions, Label: b.placeOf(int(rows[0])), Declares: b.declares}
	if b.header >= 0 {
		t.Label = b.placeOf(b.header)
	}
	if b.header >= 0 && sheet.Delimited {
		t.Width, t.HeaderWidth = func(row int) int { return sheet.Width(int(rows[row])) }, sheet.Width(b.header)
	}
	isRemark := func(row int32) bool { return sheet.Remark(int(row)) }
	if at := slices.IndexFunc(rows, isRemark); at >= 0 && slices.ContainsFunc(rows, func(row int32) bool { return !isRemark(row) }) {
		t.Hashed = b.errorf(int(rows[at]), "ambiguous: the # may start a name or a comment: put the name in double quotes, or a space after the # of a comment")
	}
	for _, at := range b.columnsWith(b.header) {
		c := &table.Column{At: at, Unit: b.cell(b.units, at), Label: fmt.Sprintf("column %d, which has no header", at+1)}
		if b.cell(b.header, at) != "" {
			c.Header = sheet.NameAt(b.header, at)
			c.Label = fmt.Sprintf("the column %.60q", c.Header)
		}
		c.Cells = cells(sheet, len(rows), func(k int) (int, int) { return int(rows[k]), at })
		t.Columns = append(t.Columns, c)
	}
	return t
}

// cells returns the cells that at finds.
func cells(sheet *tabular.Sheet, count int, at func(k int) (row, column int)) table.Cells {
	return table.Cells{
		Len: count, Settle: sheet.Settle,
		Text: func(k int) string { return sheet.NameAt(at(k)) },
		Parse: func(k int) (decimal.Number, decimal.Unit, error) {
			if number, err := sheet.Measure(at(k)); err == nil {
				return number, "", nil
			}
			return sheet.Quantity(at(k))
		},
		Place: func(k int) string {
			row, _ := at(k)
			return sheet.Place(sheet.Line(row))
		},
	}
}
