package load

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
)

// parseField returns the unit of each cell, or nil if none has one.
func (d *loader) parseField(f *table.Field) (cellUnits []decimal.Unit, err error) {
	if f.Parse == nil {
		return nil, nil
	}
	var unknown table.Names
	worded := d.Words != nil || f.Part.Cells == layout.Ordinals
	f.Numbers.Grow(f.Len)
	for record := range f.Len {
		number, unit, fault := f.Parse(record)
		if fault != nil || worded {
			if own, known, err := d.word(f, record, fault != nil); err != nil {
				return nil, err
			} else if known {
				number, unit, fault = own, "", nil
			}
		}
		if fault != nil {
			err = cmp.Or(err, fault)
			unknown.Add(f.Text(record))
			if len(unknown.List()) > mostWords || tabular.Fault(f.Text(record)) != nil {
				return nil, err
			}
		}
		if unit != "" && cellUnits == nil {
			cellUnits = make([]decimal.Unit, f.Len)
		}
		if unit != "" {
			cellUnits[record] = unit
		}
		f.Numbers.Append(number)
	}
	if err != nil && f.View.Source != nil && !slices.ContainsFunc(unknown.List(), isNoWord) {
		return nil, askForWords(f, unknown.List(), err)
	}
	return cellUnits, err
}

// mostWords is more than any scale of answers has.
const mostWords = 20

// isNoWord recognizes a damaged number or a date, which is to be mended and not given a value.
func isNoWord(text string) bool {
	return decimal.IsNumber(text) || strings.ContainsAny(text, "0123456789") && !strings.Contains(text, " ")
}

func askForWords(f *table.Field, words []string, cause error) error {
	values := make([]string, len(words))
	for k, word := range words {
		values[k] = word + "=N"
	}
	q := layout.Askf("%v: %s is the %s, but it has the words %s", cause, f.Label, f.Role, layout.Some(words)).
		Or("each word stands for a number N, or for forbidden", "--word", values...)
	if f.Names == "" && f.Header != "" {
		q = q.OrRole("the column does not count", f.Header, layout.Ignored)
	}
	return q
}

// word returns the number that the layout gives for a cell's text.
func (d *loader) word(f *table.Field, record int, isNoNumber bool) (n decimal.Number, known bool, err error) {
	cell := f.Text(record)
	if text, known := d.Word(cell); known && (f.Role.IsAmount() || isNoNumber) {
		n, err = d.number(text, "--word")
		d.hasStandIns = d.hasStandIns || n == missing
		return n, true, err
	}
	if rank := table.Rank(cell); rank > 0 && f.Part.Cells == layout.Ordinals {
		return decimal.Number{Digits: int64(rank)}, true, nil
	}
	known = isNoNumber && f.Role.IsAmount() && strings.EqualFold(cell, d.Forbidden)
	d.hasStandIns, d.metForbidden = d.hasStandIns || known, d.metForbidden || known
	return missing, known, nil
}

// number reads what a flag gives: a plain number, or "forbidden".
func (d *loader) number(text, flag string) (decimal.Number, error) {
	if text == "" || text == layout.Refuse || strings.EqualFold(text, string(layout.Forbidden)) {
		return missing, nil
	}
	n, err := (&decimal.Notation{Mark: '.', Measures: true}).Parse(text, 0)
	if err != nil {
		return n, fmt.Errorf("%s: %w: give a number, or forbidden", flag, err)
	}
	return n, nil
}
