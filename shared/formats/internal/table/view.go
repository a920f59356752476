package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
)

// View is the one form that every table is brought to: records, each about a job, a machine,
// a pair or all of them, with a cell in each field. A matrix has a record for each pair.
type View struct {
	// Source is nil for a view of Layout.All.
	Source *Table
	Label  string
	// Keys say what each record is about.
	Keys    []Key
	Records int
	Fields  []*Field
	Place   func(record int) string
	// Grid says that it must have every pair, and Declares that it sets the names and their order.
	Grid, Declares bool
}

// Field is a column, a margin, the body of a matrix, a JSON key or a flag.
type Field struct {
	*layout.Part
	// Label names it for people, as in `the column "cost"`. It is empty for layout.EachRow.
	Label string
	Cells
	View *View
}

// Axis is a list of jobs or of machines, in one table's spelling and order. The views of a table share their axes.
type Axis struct {
	// Role is the entry of the layout that says which.
	Role          *layout.Role
	Header, Label string
	// Why is the reason for the role.
	Why string
	// Names is nil for Count entries that are known by position alone.
	Names *Names
	Count int
}

// Len returns the number of entries.
func (a *Axis) Len() int {
	if a.Names == nil {
		return a.Count
	}
	return len(a.Names.list)
}

// Name returns an entry's name, or else its position.
func (a *Axis) Name(entry int) string {
	if a.Names == nil {
		return strconv.Itoa(entry)
	}
	return a.Names.list[entry]
}

// Key gives each record an entry of an axis: from Of, or else each entry in turn for Stride records.
type Key struct {
	*Axis
	Of     []int32
	Stride int
}

// Entry returns a record's entry of the axis.
func (k Key) Entry(record int) int {
	if k.Of != nil {
		return int(k.Of[record])
	}
	return record / k.Stride % k.Len()
}

// Decides reports whether all records of an entry have the same cell, empty ones aside.
func (k Key) Decides(cells *Cells) bool {
	texts := make([]string, k.Len())
	for record := range cells.Len {
		entry, text := k.Entry(record), cells.Text(record)
		if texts[entry] = cmp.Or(texts[entry], text); text != "" && text != texts[entry] {
			return false
		}
	}
	return true
}

// Key returns the first key of a kind.
func (v *View) Key(kind layout.Role) (Key, bool) {
	if at := slices.IndexFunc(v.Keys, func(k Key) bool { return *k.Role == kind }); at >= 0 {
		return v.Keys[at], true
	}
	return Key{}, false
}

// Scope is what a view's records are about. Later ones say more.
type Scope int

// The scopes.
const (
	ForAll Scope = iota
	ByMachine
	ByJob
	ByPair
)

// Scope returns what the records are about.
func (v *View) Scope() Scope {
	switch {
	case len(v.Keys) == 2, len(v.Fields) == 1 && v.Fields[0].Formula != "":
		return ByPair
	case len(v.Keys) == 0:
		return ForAll
	case *v.Keys[0].Role == layout.Machine:
		return ByMachine
	}
	return ByJob
}

// Subject names what a record is about.
func (v *View) Subject(record int) string {
	var names []string
	for _, kind := range []layout.Role{layout.Job, layout.Machine} {
		if k, found := v.Key(kind); found && k.Names == nil {
			names = append(names, fmt.Sprintf("%s %d", kind, k.Entry(record)))
		} else if found {
			names = append(names, fmt.Sprintf("%s %.60q", kind, k.Name(k.Entry(record))))
		}
	}
	if names == nil {
		return "all"
	}
	return strings.Join(names, " on ")
}

// Line joins the view's place, a label and a remark, of which any may be empty.
func (v *View) Line(label, remark string) string {
	return strings.Join(slices.DeleteFunc([]string{v.Label, label, remark}, func(part string) bool { return part == "" }), ": ")
}

// Title names the field with its place.
func (f *Field) Title() string { return f.View.Line(f.Label, "") }

func (v *View) add(part *layout.Part, label string, cells Cells) *View {
	v.Fields = append(v.Fields, &Field{Part: part, Label: label, Cells: cells, View: v})
	if v.Place == nil {
		v.Place = cells.Place
	}
	return v
}

// OfAll returns the view of an entry of Layout.All.
func OfAll(part *layout.Part) *View {
	label := "--" + string(part.Role)
	if part.Role == layout.Count && part.Why != "" && part.Why != layout.ByFlag {
		label = "one machine"
	} else if part.Role == layout.Count {
		label = "--machines"
	}
	return (&View{Records: 1}).add(part, label, Texts(1, Always(part.Number), Always(label)))
}
