package load

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/formula"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/formats/internal/units"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// An attribute is a column that says something of each job, or of each machine.
type attribute struct {
	*table.Field
	// records holds the record of each job or machine, or -1.
	records []int32
}

func (a attribute) text(index int) string {
	if a.records[index] < 0 {
		return ""
	}
	return a.Text(int(a.records[index]))
}

// attributes returns every column of the lists of jobs, or of machines. From a list of pairs it
// takes those that go with that side alone.
func (d *loader) attributes(r *roster) (all []attribute) {
	asked := d.Limits != nil || slices.ContainsFunc(d.All, func(p *layout.Part) bool { return p.Formula != "" })
	for _, v := range d.views {
		key, keyed := d.key(v, r.kind)
		if _, joined := d.joined[key.Axis]; !keyed || !joined && (key.Names == nil || len(v.Keys) > 1) {
			continue
		}
		for _, f := range v.Fields {
			named := f.Label != "" && f.Header != "" && f.Names == "" && f.Parse != nil
			taken := slices.ContainsFunc(all, func(a attribute) bool { return strings.EqualFold(a.Header, f.Header) })
			if named && !taken && (len(v.Keys) == 1 || (asked || f.Role == "") && !f.Role.IsKey() && key.Decides(&f.Cells)) {
				all = append(all, attribute{f, d.recordsOf(f, key, r)})
			}
		}
	}
	all = slices.DeleteFunc(all, func(a attribute) bool { return slices.Max(a.records) < 0 })
	for _, v := range d.views {
		all = append(all, ofGroups(v, all)...)
	}
	return all
}

// ofGroups returns the columns of a table without jobs or machines, whose first column is an attribute of theirs.
func ofGroups(v *table.View, own []attribute) (more []attribute) {
	first := slices.IndexFunc(v.Fields, func(f *table.Field) bool {
		return f.Role == layout.Attribute && slices.ContainsFunc(own, func(a attribute) bool { return strings.EqualFold(a.Header, f.Header) })
	})
	if v.Keys != nil || first < 0 {
		return nil
	}
	var groups table.Names
	rows := groups.AddAll(v.Records, v.Fields[first].Text)
	group := own[slices.IndexFunc(own, func(a attribute) bool { return strings.EqualFold(a.Header, v.Fields[first].Header) })]
	records := slices.Repeat([]int32{-1}, len(group.records))
	for index := range records {
		if entry, found := groups.Find(group.text(index)); found {
			records[index] = int32(slices.Index(rows, entry))
		}
	}
	for _, f := range v.Fields {
		if !slices.ContainsFunc(own, func(a attribute) bool { return strings.EqualFold(a.Header, f.Header) }) {
			more = append(more, attribute{f, records})
		}
	}
	return more
}

func (d *loader) recordsOf(f *table.Field, key key, r *roster) []int32 {
	_, joined := d.joined[key.Axis]
	records := slices.Repeat([]int32{-1}, r.count)
	for record := range f.Len {
		index, found := key.at(record), true
		if !joined {
			index, found = r.find(key.Name(index))
		}
		if found && (records[index] < 0 || f.Text(int(records[index])) == "") {
			records[index] = int32(record)
		}
	}
	return records
}

func textsOf(attributes []attribute, indexes []int) (texts []gap.Attribute) {
	for _, a := range attributes {
		cells := make([]string, len(indexes))
		for k, index := range indexes {
			cells[k] = a.text(index)
		}
		texts = append(texts, gap.Attribute{Name: a.Header, Cells: cells})
	}
	return texts
}

// compile prepares a field's formula.
func (d *loader) compile(f *table.Field) (*formula.Formula, error) {
	prepare := formula.Number
	if f.Role == layout.Allowed {
		prepare = formula.Condition
	}
	compiled, err := prepare(f.Formula, d.jobs.forFormula(), d.machines.forFormula())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Label, err)
	}
	return compiled, nil
}

func (r *roster) forFormula() (t formula.Table) {
	for index := range r.count {
		t.Names = append(t.Names, (&table.Axis{Names: r.names}).Name(index))
	}
	for _, a := range r.attributes {
		numbers := sync.OnceValue(a.inBaseUnits)
		t.Columns = append(t.Columns, formula.Column{
			Header: a.Header, Text: a.text,
			Place: func(index int) string {
				if a.records[index] < 0 {
					return a.View.Label
				}
				return a.Place(int(a.records[index]))
			},
			Number: func(index int) (decimal.Number, error) {
				if a.records[index] < 0 {
					return missing, nil
				}
				return numbers()(int(a.records[index]))
			},
		})
	}
	return t
}

// inBaseUnits reads the column's numbers, with the units in its cells converted. Some cells may be none.
func (a attribute) inBaseUnits() func(record int) (decimal.Number, error) {
	var numbers decimal.List
	present, errs := make([]decimal.Unit, a.Len), make([]error, a.Len)
	for record := range a.Len {
		var n decimal.Number
		n, present[record], errs[record] = a.Parse(record)
		numbers.Append(n)
	}
	var unsettled error
	if a.Settle != nil {
		unsettled = a.Settle(&numbers)
	}
	convert := units.ForFormula(a.Header, present)
	return func(record int) (decimal.Number, error) {
		return convert(numbers.At(record), present[record]), cmp.Or(errs[record], unsettled)
	}
}
