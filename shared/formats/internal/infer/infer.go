// Package infer looks at tables, and says in a layout what they mean, and why. It takes four
// steps, and none goes back on an earlier one:
//
//  1. shape: which columns hold names, and which stand for one job or machine each;
//  2. kinds: whether each list of names is of jobs or of machines;
//  3. roles: what each other column is, where several could be the same thing too;
//  4. direction: whether less is better.
//
// Structure counts before words. Where two readings are plausible, it asks a layout.Question.
package infer

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Hints are what the user says that has no place in a layout, as it only helps to find one.
type Hints struct {
	Glossary *header.Glossary
	// Sheet picks among sheets of pairs. Rows is the kind of a matrix's rows where nothing else tells.
	Sheet string
	Rows  layout.Role
	// Stated is the problem that the input asks for in so many words.
	Stated gap.Problem
	// Limited says that the input states limits or goals.
	Limited bool
}

// Finding is what inference tells beside the layout.
type Finding struct {
	// Implied is the problem that the input points to, whatever the user has chosen.
	Implied gap.Problem
	// Doubt is the question to ask before the instance is solved, or nil.
	Doubt *layout.Question
	// Tabular is false for what may be prose or a program, in which a usual word happens to stand.
	Tabular bool
}

type inference struct {
	Hints
	Finding
	*layout.Layout
	*table.Account

	blocks []*block
	// says holds what each part's header or title suggests, and axes what is known of each list of names.
	says map[*layout.Part]header.Meaning
	axes map[*layout.Role]*axis
	// mentions holds the columns that formulas and limits name, by kind; limits have none.
	mentions map[layout.Role][]string

	views []*table.View
	all   []*field
	value *field
	// weight is that of the first resource, or nil.
	weight *field
}

// A field is a column with the meaning that it is a candidate for. Its Part has a role once that is given.
type field struct {
	header.Meaning
	table.Profile
	Cells *table.Cells
	Part  *layout.Part
	View  *table.View
	Label string
	// bare marks a capacity that is headed like a weight, and unnamed a value that no header calls one.
	bare, unnamed bool
}

// Infer completes a layout that holds only what flags say. After a question, it holds what was understood.
func Infer(tables []*table.Table, l *layout.Layout, hints Hints, account *table.Account) (Finding, error) {
	in := &inference{Hints: hints, Layout: l, Account: account, says: map[*layout.Part]header.Meaning{}, axes: map[*layout.Role]*axis{}}
	in.Limited = in.Limited || len(l.Limits)+len(l.Goals) > 0
	steps := []func() error{
		func() error { return in.describe(tables) }, in.shape, in.bind, in.orient,
		in.settle, in.chooseSheet, in.chooseValue, in.chooseResources, in.chooseRules, in.chooseForms, in.checkEnough, in.direct,
	}
	var err error
	for k := 0; k < len(steps) && err == nil; k++ {
		if err = steps[k](); err != nil {
			in.giveCandidates()
		}
	}
	in.Tabular = slices.ContainsFunc(in.blocks, (*block).isTabular) || in.blocks == nil && len(tables) > 0
	return in.Finding, err
}

// bind sees the tables through their shapes.
func (in *inference) bind() error {
	for _, b := range in.blocks {
		views, _, err := table.Bind(b.Table, b.plan, in.Duplicates, &table.Account{})
		if err != nil {
			return err
		}
		in.views = append(in.views, views...)
	}
	for _, part := range in.All {
		in.says[part] = header.Meaning{Role: part.Role, Certainty: header.ByFlag}
		in.views = append(in.views, table.OfAll(part))
	}
	for _, v := range in.views {
		for _, f := range v.Fields {
			if f.Label == table.Ranks {
				in.says[f.Part] = header.Meaning{Role: layout.Value, Certainty: header.Qualified, Implied: gap.Min}
				in.axes[v.Keys[1].Role] = &axis{kind: layout.Machine}
			} else if f.Role != "" && v.Source != nil {
				continue // its shape has given it one
			}
			f.Role = ""
			in.all = append(in.all, &field{Meaning: in.says[f.Part], Profile: f.Profile(), Cells: &f.Cells, Part: f.Part, View: v, Label: f.Label})
		}
	}
	return nil
}

func (in *inference) fields(keep func(*field) bool) (fields []*field) {
	for _, f := range in.all {
		if keep(f) {
			fields = append(fields, f)
		}
	}
	return fields
}

// candidates returns the fields that may get a role, and given those that have.
func (in *inference) candidates(role layout.Role) []*field {
	return in.fields(func(f *field) bool { return f.Role == role })
}

func (in *inference) given(role layout.Role) []*field {
	return in.fields(func(f *field) bool { return f.Part.Role == role })
}

func (in *inference) fieldsOf(v *table.View) []*field {
	return in.fields(func(f *field) bool { return f.View == v })
}

func (in *inference) has(v *table.View, role layout.Role) bool {
	return slices.ContainsFunc(in.all, func(f *field) bool { return f.View == v && f.Role == role })
}

// unknown returns the fields of numbers that nothing names, in views that say at least so much.
func (in *inference) unknown(least table.Scope) []*field {
	return in.fields(func(f *field) bool { return f.Role == "" && f.Certainty == 0 && f.scope() >= least && in.isNumeric(f) })
}

// give is the one place where a field gets its role.
func (in *inference) give(f *field) {
	f.Part.Role, f.Part.Unit, f.Part.Cells = f.Role, "", cmp.Or(f.Form, f.Part.Cells)
	if f.Role.IsNumber() {
		f.Part.Unit = f.Unit
	}
	switch {
	case f.Part.Why != "":
	case f.Certainty == header.ByFlag:
		f.Part.Why = layout.ByFlag
	case f.Certainty == header.AmongOthers && f.Label != "":
		f.Part.Why = "nothing fits better"
	default:
		f.Part.Why = layout.ByHeader
	}
	if f.Certainty == header.AmongOthers && f.Label != "" {
		in.Notef("%s is taken as the %s; %s chooses another", f.title(), f.Role, flagFor(f.Role))
	}
}

// giveCandidates shows in the layout how far inference had come.
func (in *inference) giveCandidates() {
	in.giveKinds()
	for _, f := range in.all {
		if f.Part.Role == "" && (f.Sure() || f.View.Source == nil) && !f.Role.IsKey() {
			f.Part.Role = f.Role
		}
	}
}

func (b *block) isTabular() bool {
	const leastRows = 2
	even := b.Rows() >= leastRows && len(b.columns) > 2 || b.Width == nil
	for row := 0; b.Width != nil && row < min(b.Rows(), table.Sample); row++ {
		even = even && b.Width(row) == b.HeaderWidth
	}
	return b.Shaped || even && (b.choices != nil || b.hasRole(layout.Job) && b.hasRole(layout.Machine)) ||
		b.first(func(c *column) bool { return c.Numbers > c.Texts }) != nil && (b.title.Sure() || b.first((*column).Sure) != nil)
}

func flagFor(role layout.Role) string {
	if role.IsAmount() || role.IsKey() || role == layout.Capacity {
		return fmt.Sprintf("--%s-column", role)
	}
	return fmt.Sprintf("--column HEADER=%s", role)
}

func (f *field) scope() table.Scope { return f.View.Scope() }
func (f *field) title() string      { return f.View.Line(f.Label, "") }

// become makes the field a candidate for another role, or for none.
func (f *field) become(role layout.Role, why string) { f.Role, f.Part.Why = role, why }

// header returns the text by which --column knows the field.
func (f *field) header() string {
	if f.Part.Names != "" && f.View.Keys != nil && f.Part.Header == "*" {
		return cmp.Or(f.Text, f.View.Source.Title, f.View.Keys[0].Header)
	}
	return cmp.Or(f.Text, f.Part.Header)
}

func (f *field) labelBeside(other *field) string {
	if f.View.Label == other.View.Label || f.View.Label == "" {
		return f.Label
	}
	return f.Label + " at " + f.View.Label
}

// cell returns the text of a record's cell.
func (f *field) cell(record int) string { return f.Cells.Text(record) }

// some reports whether one of the first cells fits.
func (f *field) some(fits func(cell string) bool) bool {
	for record := range min(f.Cells.Len, table.Sample) {
		if fits(f.cell(record)) {
			return true
		}
	}
	return false
}

// isNumeric reports whether the cells are mostly numbers, or words that stand for some.
func (in *inference) isNumeric(f *field) bool {
	return f.Numbers > f.Texts+f.Marks || f.Part.Formula != "" || f.Part.Cells == layout.Ordinals ||
		in.Words != nil && f.some(func(cell string) bool { _, known := in.Word(cell); return known })
}

func (in *inference) isMakespan() bool { return cmp.Or(in.Problem, in.Stated) == gap.Makespan }
