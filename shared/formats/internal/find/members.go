package find

import (
	"fmt"
	"strconv"

	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
)

// The headers of the names or positions of what a key holds, and of those within each entry.
const (
	entriesHeader = "(entries)"
	innerHeader   = "(inner entries)"
)

func (d document) cells(count int, row func(k int) int) table.Cells {
	return cells(d.store, count, func(k int) (int, int) { return row(k), 0 })
}

// Keyed returns the table of a column whose cells have up to two names or positions each.
func Keyed(c *table.Column, keys ...table.Key) *table.Table {
	t := &table.Table{Shaped: true}
	for k, key := range keys {
		t.Columns = append(t.Columns, table.NewKey([]string{entriesHeader, innerHeader}[k], key, c.Cells))
	}
	t.Columns = append(t.Columns, c)
	return t
}

func (d document) add(m member, cells table.Cells, keys ...table.Key) *table.Table {
	t := Keyed(&table.Column{Header: m.Text, Label: m.label(), Cells: cells}, keys...)
	t.Key, t.Label = m.path, d.place(m.node)
	d.Add(t)
	return t
}

func (d document) readNames(m member) error {
	var names table.Names
	for k := range m.len() {
		name := d.text(m.child(k))
		if name == "" {
			return fmt.Errorf("%s: a %s's name must be a text that is not empty", d.place(m.node), m.Role)
		}
		if _, added := names.Add(name); !added {
			return fmt.Errorf("%s: duplicate %s %.60q", d.place(m.node), m.Role, name)
		}
	}
	d.add(m, d.cells(m.len(), func(k int) int { return m.first + k })).Declares = true
	return nil
}

// entries returns the key of a list's or an object's entries.
func entries(n node) table.Key {
	if n.open == '[' {
		return table.Key{Axis: &table.Axis{Count: n.len()}, Stride: 1}
	}
	names := &table.Names{}
	return table.Key{Axis: &table.Axis{Names: names}, Of: names.AddAll(len(n.keys), func(k int) string { return n.keys[k] })}
}

func (d document) readVector(m member) error {
	cells := d.cells(m.len(), func(k int) int { return m.first + k })
	if m.children != nil {
		cells = table.Texts(m.len(), func(k int) string { return d.text(m.child(k)) }, table.Always(d.place(m.node)))
	}
	switch {
	case m.len() == 0:
		return fmt.Errorf("%s: %s holds an empty list", d.place(m.node), m.label())
	case m.Role == layout.Start && m.open == '[': // with an entry for each copy
		d.add(m, cells)
	default:
		d.add(m, cells, entries(m.node))
	}
	return nil
}

// readMatrix reads lists or objects inside a list or an object. Objects may leave pairs out.
func (d document) readMatrix(m member) error {
	if m.depth() != 2 || !m.every('[') && !m.every('{') {
		return fmt.Errorf("%s: %s must hold a number for each job, or a list of those for each machine", d.place(m.node), m.label())
	}
	down := entries(m.node)
	if width := m.child(0).count; m.every('[') {
		for k, row := range m.children {
			if row.count != width || width == 0 {
				return fmt.Errorf("%s: row %d of %s has %d numbers, but each needs one for every job; the first has %d",
					d.place(row), k+1, m.label(), row.count, width)
			}
		}
		if down.Len() < m.len() {
			return fmt.Errorf("%s: %s has a name twice", d.place(m.node), m.label())
		}
		cells := d.cells(m.len()*width, func(k int) int { return m.children[k/width].first + k%width })
		d.add(m, cells, table.Key{Axis: down.Axis, Stride: width}, table.Key{Axis: &table.Axis{Count: width}, Stride: 1}).Grid = true
		return nil
	}
	outer, inner := table.Key{Axis: down.Axis, Of: []int32{}}, table.Key{Axis: &table.Axis{Names: &table.Names{}}, Of: []int32{}}
	var rows []int32
	for k, row := range m.children {
		for entry, name := range row.keys {
			index, _ := inner.Names.Add(name)
			outer.Of, inner.Of, rows = append(outer.Of, int32(down.Entry(k))), append(inner.Of, index), append(rows, int32(row.first+entry))
		}
	}
	d.add(m, d.cells(len(rows), func(k int) int { return int(rows[k]) }), outer, inner)
	return nil
}

// readGroups makes a table with a row for each member of a group, and the group's label.
func (d document) readGroups(m member) {
	groups := m.children
	if groups == nil {
		groups = []node{m.node}
	}
	jobs := table.Key{Axis: &table.Axis{Names: &table.Names{}}, Of: []int32{}}
	var labels []string
	for k, group := range groups {
		for at := range group.len() {
			job, _ := jobs.Names.Add(d.text(group.child(at)))
			jobs.Of, labels = append(jobs.Of, job), append(labels, "group "+strconv.Itoa(k))
		}
	}
	d.add(m, table.Texts(len(labels), func(k int) string { return labels[k] }, table.Always(d.place(m.node))), jobs)
}
