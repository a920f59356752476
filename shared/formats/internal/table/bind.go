package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
)

// A binding is a table on its way to views.
type binding struct {
	*Table
	*Account
	plan *layout.Table
	// own holds the columns that have a part of their own, and keys those of them with names.
	own, keys []bound
	families  []*family
	// body holds the rows that are about a job, a machine or a pair; nil for all.
	body []int32
}

type bound struct {
	*Column
	part *layout.Part
}

// A family is the columns that fit a pattern, each of which stands for a name.
type family struct {
	part    *layout.Part
	axis    *Axis
	columns []*Column
}

// Bind returns the views of a table, and the columns that its layout does not have. It decides
// nothing: where the table is not as the layout says, that is an error.
func Bind(t *Table, plan *layout.Table, duplicates string, account *Account) (views []*View, unknown []*Column, err error) {
	b := &binding{Table: t, Account: account, plan: plan}
	if unknown, err = b.findColumns(); err != nil {
		return nil, nil, err
	}
	margins, err := b.findRows()
	if err != nil {
		return nil, nil, err
	}
	ofMachines, err := b.checkRows()
	if err != nil {
		return nil, nil, err
	}
	b.dropDuplicates(duplicates)
	list := b.list(b.body, b.keys, b.own)
	views = b.choices(list)
	if err := b.checkFaults(slices.Concat(views, []*View{list})); err != nil {
		return nil, nil, err
	}
	if views != nil || b.families != nil {
		if err := checkDistinct(list); err != nil {
			return nil, nil, err
		}
	}
	for _, f := range b.families {
		views = append(views, b.unfold(f, list), b.margins(f, margins))
	}
	for _, part := range plan.Rows {
		if row, met := margins[part]; met && b.families == nil && part.Role != layout.Ignored {
			b.Leavef("%s: the row %.60q", b.Columns[0].Place(row), part.Header)
		}
	}
	if b.families == nil || len(list.Fields) > len(list.Keys) || list.Declares {
		views = append(views, list)
	}
	if ofMachines != nil {
		other := func(c bound) bool { return c.part.Role != layout.Machine && !c.part.Role.OfMachine() }
		views = append(views, b.list(ofMachines, slices.DeleteFunc(b.keys, other), slices.DeleteFunc(b.own, other)))
	}
	return slices.DeleteFunc(views, func(v *View) bool { return v.Records == 0 && !t.Shaped || v.Fields == nil }), unknown, nil
}

func (b *binding) findColumns() (unknown []*Column, err error) {
	waiting := map[string][]*layout.Part{}
	for _, part := range b.plan.Columns {
		switch blank := Texts(b.Rows(), Always("yes"), b.Columns[0].Place); {
		case part.Names != "":
			b.families = append(b.families, &family{part: part, axis: &Axis{Role: &part.Names, Label: "the columns", Names: &Names{}}})
		case part.Header == layout.Position:
			b.own = append(b.own, bound{NewKey(part.Header, Key{Axis: &Axis{Count: b.Rows()}, Stride: 1}, blank), part})
		case part.Header == layout.EachRow:
			b.own = append(b.own, bound{&Column{Cells: blank}, part})
		default:
			waiting[Squeeze(part.Header)] = append(waiting[Squeeze(part.Header)], part)
		}
	}
	virtual, met := b.own, map[*layout.Part]bool{}
	b.own = nil
	for _, c := range b.Columns {
		if parts := waiting[Squeeze(c.Header)]; len(parts) > 0 {
			b.own, met[parts[0]], waiting[Squeeze(c.Header)] = append(b.own, bound{c, parts[0]}), true, parts[1:]
		} else if taken, err := b.addToFamily(c); err != nil {
			return nil, err
		} else if !taken {
			unknown = append(unknown, c)
		}
	}
	for _, c := range virtual {
		b.own, met[c.part] = append(b.own, c), true
	}
	for _, f := range b.families {
		met[f.part] = f.columns != nil
	}
	for _, part := range b.plan.Columns {
		if !met[part] && isNeeded(part) {
			return nil, fmt.Errorf("%s: it has changed: the column %.60q is gone, which the layout has as the %s%s", b.Label, part.Header, part.Role, listNew(unknown))
		}
	}
	return unknown, b.findKeys()
}

func listNew(columns []*Column) string {
	var headers []string
	for _, c := range columns {
		headers = append(headers, c.Header)
	}
	if headers == nil {
		return ""
	}
	return "; new are " + layout.Some(headers)
}

const joints = " _-:."

// Fit returns the name in a header that fits a pattern such as "cost *", or "".
func Fit(pattern, header string) string {
	if pattern == "*" {
		return header
	}
	star := max(strings.LastIndex(pattern, "*"), 0)
	before, after := strings.TrimRight(pattern[:star], joints), strings.TrimLeft(strings.TrimPrefix(pattern[star:], "*"), joints)
	end := len(header) - len(after)
	if end < len(before) || !strings.EqualFold(header[:len(before)], before) || !strings.EqualFold(header[end:], after) {
		return ""
	}
	name := strings.Trim(header[len(before):end], joints)
	if inner, opens := strings.CutPrefix(name, "("); opens {
		return strings.TrimSuffix(inner, ")")
	}
	return name
}

func (b *binding) addToFamily(c *Column) (taken bool, err error) {
	for _, f := range b.families {
		if name := Fit(f.part.Header, c.Header); name != "" && c.Parse != nil {
			if _, added := f.axis.Names.Add(name); !added {
				return false, fmt.Errorf("%s: duplicate column %.60q", b.Label, c.Header)
			}
			f.columns = append(f.columns, c)
			return true, nil
		}
	}
	return false, nil
}

func (b *binding) findKeys() error {
	for _, part := range b.plan.Columns {
		if at := slices.IndexFunc(b.own, func(c bound) bool { return c.part == part }); at >= 0 && part.Role.IsKey() {
			b.keys = append(b.keys, b.own[at])
		}
	}
	wide := b.families != nil || slices.ContainsFunc(b.own, func(c bound) bool { return c.part.Role == layout.Choice })
	if len(b.keys) > 2 || wide && len(b.keys) > 1 {
		return fmt.Errorf("%s: the layout gives the table more than one column of jobs and one of machines", b.Label)
	}
	for _, rest := range b.own {
		if rest.part.Role == layout.RestOfName && b.keys != nil {
			at := slices.IndexFunc(b.keys, func(key bound) bool { return key.At == rest.At+1 })
			key := &b.keys[max(at, slices.IndexFunc(b.keys, func(key bound) bool { return at < 0 && key.At == rest.At-1 }), 0)]
			own := key.Column
			whole := func(row int) string {
				if at >= 0 {
					return strings.TrimSpace(rest.Text(row) + " " + own.Text(row))
				}
				return strings.TrimSpace(own.Text(row) + " " + rest.Text(row))
			}
			key.Column = &Column{Header: own.Header, Label: own.Label, At: own.At, Cells: Texts(own.Len, whole, own.Place)}
		}
	}
	return nil
}

// keep narrows the body.
func (b *binding) keep(stays func(row int) bool) {
	rows := make([]int32, 0, b.Rows())
	b.eachRow(func(row int) {
		if stays(row) {
			rows = append(rows, int32(row))
		}
	})
	if len(rows) < b.Rows() {
		b.body = rows
	}
}

func (b *binding) eachRow(visit func(row int)) {
	for row := 0; b.body == nil && row < b.Rows(); row++ {
		visit(row)
	}
	for _, row := range b.body {
		visit(int(row))
	}
}

// findRows takes the rows that have a part of their own out of the body.
func (b *binding) findRows() (rows map[*layout.Part]int, err error) {
	rows = map[*layout.Part]int{}
	if b.plan.Rows != nil && b.keys != nil {
		b.keep(func(row int) bool {
			label := Squeeze(b.keys[0].Text(row))
			for _, part := range b.plan.Rows {
				if _, met := rows[part]; !met && Squeeze(part.Header) == label {
					rows[part] = row
					return false
				}
			}
			return true
		})
	}
	for _, part := range b.plan.Rows {
		if _, met := rows[part]; !met && isNeeded(part) {
			return nil, fmt.Errorf("%s: it has changed: the row %.60q is gone, which the layout has as the %s", b.Label, part.Header, part.Role)
		}
	}
	return rows, nil
}

// list returns the view that has a record for each of some rows, or for all.
func (b *binding) list(rows []int32, keys, columns []bound) *View {
	pick := func(c *Column) *Column {
		if rows == nil {
			return c
		}
		return &Column{Cells: c.Pick(rows)}
	}
	v := &View{Source: b.Table, Label: b.Label, Records: pick(b.Columns[0]).Len, Grid: b.Grid, Declares: b.plan.Declares}
	for _, c := range keys {
		key := pick(c.Column).Key()
		key.Axis = &Axis{Role: &c.part.Role, Header: c.Header, Label: c.Label, Why: c.part.Why, Names: key.Names, Count: key.Count}
		v.Keys = append(v.Keys, key)
	}
	for _, c := range columns {
		v.add(c.part, c.Label, pick(c.Column).Cells)
	}
	return v
}

func checkDistinct(v *View) error {
	if len(v.Keys) != 1 || v.Keys[0].Len() == v.Records {
		return nil
	}
	key, first := v.Keys[0], map[int]int{}
	for record := 0; ; record++ {
		if earlier, met := first[key.Entry(record)]; met {
			return Twice(v, record, earlier, fmt.Sprintf("row %.60q", key.Name(key.Entry(record))))
		}
		first[key.Entry(record)] = record
	}
}

// Twice returns the question for two records that are about the same thing.
func Twice(v *View, record, earlier int, subject string) *layout.Question {
	return layout.Askf("%s: duplicate %s is also at %s", v.Place(record), subject, v.Place(earlier)).
		Or("the last such row counts, as when someone answered twice", "--duplicates", "last").
		Or("the first counts", "--duplicates", "first")
}

// unfold returns the view that has a record for each cell of a family.
func (b *binding) unfold(f *family, list *View) *View {
	width, label := len(f.columns), "the matrix"
	v := &View{Source: b.Table, Label: b.Label, Records: list.Records * width, Keys: []Key{{Axis: f.axis, Stride: 1}}}
	if v.Records == 0 {
		return v
	}
	if list.Keys != nil {
		v.Keys, v.Grid = []Key{{Axis: list.Keys[0].Axis, Stride: width}, v.Keys[0]}, f.part.Header == "*"
		if corner := list.Keys[0].Header; corner != "" {
			label += fmt.Sprintf(" %.60q", corner)
		}
	}
	if f.part.Header != "*" {
		label = fmt.Sprintf("the block of columns %.60q", f.part.Header)
	}
	return v.add(f.part, label, gathered(v.Records, f.columns[0].Settle, func(k int) (*Cells, int) {
		if b.body == nil {
			return &f.columns[k%width].Cells, k / width
		}
		return &f.columns[k%width].Cells, int(b.body[k/width])
	}))
}

// margins returns the view of the rows that say something of each name in a family.
func (b *binding) margins(f *family, rows map[*layout.Part]int) *View {
	v := &View{Source: b.Table, Label: b.Label, Records: len(f.columns), Keys: []Key{{Axis: f.axis, Stride: 1}}}
	for _, part := range b.plan.Rows {
		row, met := rows[part]
		if !met || f != b.families[0] || v.Records == 0 {
			continue
		}
		v.add(part, fmt.Sprintf("the row %.60q", part.Header), gathered(v.Records, f.columns[0].Settle, func(k int) (*Cells, int) { return &f.columns[k].Cells, row }))
		for _, c := range b.own {
			if text := c.Text(row); isNeeded(part) && isNeeded(c.part) && !c.part.Role.IsKey() && (decimal.IsNumber(text) || !decimal.IsEntry(text)) {
				b.Leavef("%s: the cell %.40q, under %.60q", c.Place(row), text, c.Header)
			}
		}
	}
	return v
}
