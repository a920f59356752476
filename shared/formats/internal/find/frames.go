package find

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
)

// A frame is JSON that stands for a table: records, or one of the shapes of pandas' to_json.
// It is copied to a sheet, and read as any block is.
type frame struct {
	line    int
	headers []string
	rows    int
	// name gives a row's entry of the index, and is nil if there is none.
	name func(row int) string
	cell func(row, column int) (n node, present bool)
}

// readFrame reads a node as a table, if it has the shape of one.
func (d document) readFrame(m member) bool {
	n, title := m.node, m.Meaning
	if data, found := n.get("data"); found && len(n.keys) == 2 && slices.Contains(n.keys, "schema") {
		n = data
	}
	for _, shape := range []func(node, header.Meaning) (frame, bool){d.asSplit, d.asRows, d.asChoices, d.asColumns, d.asRecords} {
		if f, fits := shape(n, title); fits && f.rows > 0 && len(f.headers) > 0 {
			f.line = n.line
			d.addFrame(f, m)
			return true
		}
	}
	return false
}

func fromRows(rows node, skipped int) func(row, column int) (node, bool) {
	return func(row, column int) (node, bool) {
		cells := rows.child(row + skipped)
		if column >= cells.len() {
			return node{}, false
		}
		return cells.child(column), true
	}
}

func widest(rows node) int {
	return slices.MaxFunc(rows.children, func(a, b node) int { return a.len() - b.len() }).len()
}

var splitKeys = []string{"columns", "data", "index", "index_names", "column_names"}

// asSplit knows {"columns": […], "index": […], "data": [[…], …]}.
func (d document) asSplit(n node, _ header.Meaning) (frame, bool) {
	columns, _ := n.get("columns")
	data, _ := n.get("data")
	index, indexed := n.get("index")
	if columns.open != '[' || !data.every('[') || widest(data) > columns.len() || indexed && index.len() != data.len() ||
		slices.ContainsFunc(n.keys, func(key string) bool { return !slices.Contains(splitKeys, key) }) {
		return frame{}, false
	}
	f := frame{headers: d.texts(columns), rows: data.len(), cell: fromRows(data, 0)}
	if indexed {
		f.name = func(row int) string { return d.text(index.child(row)) }
	}
	return f, true
}

// asRows knows lists of cells: with a header first, or under a key such as "pinned" a job and a machine each.
func (d document) asRows(n node, title header.Meaning) (frame, bool) {
	if n.open != '[' || !n.every('[') || n.depth() != 2 || widest(n) != n.child(0).len() || widest(n) == 0 {
		return frame{}, false
	}
	first := d.texts(n.child(0))
	switch _, isMark := table.Mark(first[0]); {
	case title.Role.IsLink() && len(first) == 2 && d.is(n.child(0).child(0), isText) && !isMark:
		return frame{headers: []string{"job", "machine"}, rows: n.len(), cell: fromRows(n, 0)}, true
	case slices.ContainsFunc(first, func(text string) bool { return d.Reader.Words.Interpret(text).Sure() }):
		return frame{headers: first, rows: n.len() - 1, cell: fromRows(n, 1)}, true
	}
	return frame{}, false
}

// asChoices knows {"Ada": ["Robots", "Bees"]} under a key such as "preferences".
func (d document) asChoices(n node, title header.Meaning) (frame, bool) {
	named := title.Text == "" && !slices.ContainsFunc(n.keys, func(key string) bool { return d.Reader.Words.Interpret(key).Role != "" })
	if title.Role != layout.Value && !header.AsksForOrder(title.Text) && !named || n.open != '{' || !n.every('[') || n.child(0).count == 0 || !d.is(n.child(0).child(0), isText) ||
		slices.ContainsFunc(n.children, func(row node) bool { return slices.ContainsFunc(d.texts(row), decimal.IsNumber) }) {
		return frame{}, false
	}
	return frame{
		headers: []string{"choices"}, rows: n.len(), name: func(row int) string { return n.keys[row] },
		cell: func(row, _ int) (node, bool) { return n.child(row), true },
	}, true
}

// flatten turns "requests": {"cpu": 2} in a record into "requests cpu": 2.
func (d document) flatten(record node) node {
	if record.children == nil {
		return record
	}
	flat := node{open: '{', line: record.line}
	for k, child := range record.children {
		if !d.hasRole(child, layout.Weight) {
			flat.keys, flat.children = append(flat.keys, record.keys[k]), append(flat.children, child)
			continue
		}
		for inner, key := range child.keys {
			flat.keys, flat.children = append(flat.keys, record.keys[k]+" "+key), append(flat.children, child.child(inner))
		}
	}
	return flat
}

// asColumns knows {"job": …, "machine": …, "cost": …}, with a list or an object for each column,
// and a matrix that has a key for each column.
func (d document) asColumns(n node, title header.Meaning) (frame, bool) {
	if n.open != '{' || n.depth() != 2 || n.len() == 1 && title.Role == "" || !n.every('[') && !n.every('{') || title.Role != "" && !title.Role.IsKey() {
		return frame{}, false
	}
	first, keys, unknown := n.child(0), 0, 0
	for k, key := range n.keys {
		if n.child(k).len() != first.len() || !slices.Equal(n.child(k).keys, first.keys) {
			return frame{}, false
		}
		switch m := d.Reader.Words.Interpret(key); {
		case m.Sure() && m.Role.IsKey() && (!strings.HasSuffix(key, "s") || first.open == '{'):
			keys++
		case !m.Sure():
			unknown++
		}
	}
	if isIndexed := d.hasRole(first, layout.Job) || d.hasRole(first, layout.Machine) || d.hasRole(first, "") && title.Role != ""; isIndexed ||
		keys < 2 && title.Role == "" && (first.open == '[' || keys == 0 && unknown < 2) {
		return frame{}, false
	}
	f := frame{headers: n.keys, rows: first.len(), cell: func(row, column int) (node, bool) { return n.child(column).child(row), true }}
	if first.open == '{' {
		f.name = func(row int) string { return first.keys[row] }
	}
	return f, true
}

// asRecords knows objects in a list, or under their names.
func (d document) asRecords(n node, title header.Meaning) (frame, bool) {
	if !n.every('{') || n.depth() > 3 {
		return frame{}, false
	}
	first := n.child(0)
	keyed := d.hasRole(first, layout.Job) || d.hasRole(first, layout.Machine)
	if title.Role.IsAmount() && (!keyed || n.open != '[') || n.open == '{' && !keyed && !d.hasRole(first, "") ||
		n.open == '{' && title.Role == "" && (d.hasRole(n, "") || n.depth() > 2) {
		return frame{}, false
	}
	var headers table.Names
	for k, record := range n.children {
		n.children[k] = d.flatten(record)
		if k > 0 && slices.Equal(n.children[k].keys, n.children[k-1].keys) {
			continue
		}
		var own table.Names
		for _, key := range n.children[k].keys {
			headers.Add(key)
			if _, added := own.Add(key); !added {
				d.Fault = fmt.Errorf("%s: the key %.60q is there twice", d.place(record), key)
			}
		}
	}
	const sparsest = 1000 // keys for each that a record has; more are names, not headers
	if len(headers.List()) > sparsest {
		return frame{}, false
	}
	f := frame{headers: headers.List(), rows: n.len()}
	f.cell = func(row, column int) (node, bool) { return n.child(row).get(f.headers[column]) }
	if n.open == '{' {
		f.name = func(row int) string { return n.keys[row] }
	}
	return f, true
}

func (d document) addFrame(f frame, m member) {
	sheet := d.newSheet()
	var flat []int // the columns that fit in a cell
	if f.name != nil {
		sheet.Add("", false)
	}
	for column, text := range f.headers {
		if !d.addNested(f, column, m) {
			flat = append(flat, column)
			sheet.Add(text, false)
		}
	}
	sheet.Add("", false)
	sheet.EndRow(f.line)
	b := &block{region: region{sheet: sheet, to: len(flat) + 1}, header: sheet.Len() - 1, units: -1, title: m.Meaning}
	b.file, b.key, b.declares = d.Reader.File, m.path, m.Role.IsKey()
	for row := range f.rows {
		line := f.line
		if f.name != nil {
			sheet.Add(f.name(row), false)
		}
		for _, column := range flat {
			n, present := f.cell(row, column)
			if !present {
				sheet.Add("", false)
				continue
			}
			sheet.Add(d.text(n), d.is(n, isNumber))
			if n.open == 0 {
				line = d.store.Line(n.first)
			}
		}
		sheet.EndRow(line)
	}
	for row := b.header + 1; row < sheet.Len(); row++ {
		b.rows = append(b.rows, int32(row))
	}
	if b.rows != nil {
		d.blocks = append(d.blocks, b)
	}
}

// addNested reads a column such as "costs" that holds a list or an object for each row, and reports whether it was one.
func (d document) addNested(f frame, column int, outer member) bool {
	m := member{d.Reader.Words.Interpret(f.headers[column]), node{open: '[', line: f.line}, strings.TrimPrefix(outer.path+"."+f.headers[column], ".")}
	for row := 0; row < f.rows && m.Role.IsAmount(); row++ {
		n, _ := f.cell(row, column)
		if n.open == 0 || n.len() > 0 && d.is(n.child(0), isText) && !decimal.IsEntry(d.text(n.child(0))) && n.open == '[' { // choices
			return false
		}
		m.children = append(m.children, n)
	}
	if m.children == nil {
		return false
	}
	named := slices.IndexFunc(f.headers, func(text string) bool { return d.Reader.Words.Interpret(text).Role.IsKey() || header.IsPlain(text) })
	for row := 0; row < f.rows && (named >= 0 || f.name != nil); row++ {
		name := ""
		if n, present := f.cell(row, max(named, 0)); named >= 0 && present {
			name = d.text(n)
		} else if f.name != nil {
			name = f.name(row)
		}
		m.open, m.keys = '{', append(m.keys, name)
	}
	if err := d.readMatrix(m); err != nil {
		d.Fault = cmp.Or(d.Fault, err)
	} else if outer.Role.IsKey() {
		d.tables[len(d.tables)-1].Title = outer.Text
	}
	return true
}
