package infer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/formula"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/limit"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// A block is a table on its way to a shape.
type block struct {
	*table.Table
	plan    *layout.Table
	title   header.Meaning
	columns []*column
	// numbering counts the rows, as pandas and R do. It is not among the columns.
	numbering *column
	// choices hold names of machines, and chosen is the column that lists what another table's choices name.
	choices []*column
	chosen  *column
	places  map[*layout.Part]int // of each column's part
	names   *table.Names         // made on demand
}

// A column is what its header and its first cells show.
type column struct {
	header.Meaning
	table.Profile
	*table.Column
	// worded marks one of several columns whose cells are words of one scale, such as "good" and "bad".
	worded, mentioned bool
	part              *layout.Part
}

func (c *column) isText() bool          { return c.IsText() && !c.worded }
func (c *column) cell(row int) string   { return c.Cells.Text(row) }
func (c *column) float(row int) float64 { return table.Float(c.cell(row)) }

// isAside recognizes dates, addresses and remarks, which name a row only if nothing else does.
func (c *column) isAside() bool {
	return c.isText() && (c.Dates > 0 || header.IsRemark(c.Header) || strings.Contains(c.firstCell(), "@"))
}

func (c *column) isName() bool { return c.isText() && !c.isAside() }

func (b *block) has(is func(layout.Role) bool) bool {
	return slices.ContainsFunc(b.columns, func(c *column) bool { return is(c.Role) })
}

func (b *block) hasRole(role layout.Role) bool {
	return b.has(func(own layout.Role) bool { return own == role })
}

// first returns the first column that fits, or nil.
func (b *block) first(fits func(*column) bool) *column {
	if at := slices.IndexFunc(b.columns, fits); at >= 0 {
		return b.columns[at]
	}
	return nil
}

func (b *block) those(fits func(*column) bool) (columns []*column) {
	for _, c := range b.columns {
		if fits(c) {
			columns = append(columns, c)
		}
	}
	return columns
}

func (in *inference) describe(tables []*table.Table) error {
	if err := in.findMentions(tables); err != nil {
		return err
	}
	for _, t := range tables {
		b := &block{Table: t, title: in.Glossary.Interpret(t.Title), places: map[*layout.Part]int{}}
		b.plan = &layout.Table{File: t.File, Sheet: t.Sheet, Title: t.Title, Key: t.Key, Declares: t.Declares}
		for _, caption := range t.Captions {
			b.title.Implied = cmp.Or(b.title.Implied, in.Glossary.Interpret(caption).Implied)
		}
		for _, own := range t.Columns {
			c := &column{Meaning: in.Glossary.Interpret(own.Header), Profile: own.Profile(), Column: own, part: &layout.Part{Header: own.Header}}
			c.Meaning.Unit = cmp.Or(header.Unit(own.Unit), c.Meaning.Unit)
			c.mentioned = in.isMentioned(own.Header, layout.Job, layout.Machine, "")
			b.places[c.part], b.columns = len(b.columns), append(b.columns, c)
		}
		if cs := b.columns; !t.Shaped && len(cs) > 1 && header.IsPlain(cs[0].Header) && cs[0].counts() &&
			(cs[1].isText() || cs[1].Role.IsKey() && cs[1].Certainty >= header.Qualified) {
			b.numbering, b.columns = cs[0], cs[1:]
		}
		in.blocks, in.Tables = append(in.blocks, b), append(in.Tables, b.plan)
	}
	return nil
}

// counts reports whether a column numbers the rows.
func (c *column) counts() bool {
	for row := range c.Len {
		if first := c.float(0); c.float(row) != first+float64(row) || first != 0 && first != 1 {
			return false
		}
	}
	return true
}

func (in *inference) findMentions(tables []*table.Table) error {
	var headers []string
	in.mentions = map[layout.Role][]string{}
	for _, text := range in.Limits {
		in.mentions[""] = append(in.mentions[""], slices.DeleteFunc(limit.Columns(text), isLimitWord)...)
	}
	for _, part := range in.All {
		for k := 0; part.Formula != "" && k < len(tables); k++ {
			for _, c := range tables[k].Columns {
				headers = append(headers, c.Header)
			}
		}
		if part.Formula == "" {
			continue
		}
		jobs, machines, err := formula.Mentions(part.Formula, headers...)
		if err != nil {
			return fmt.Errorf("--%s: %w", part.Role, err)
		}
		in.mentions[layout.Job], in.mentions[layout.Machine] = append(in.mentions[layout.Job], jobs...), append(in.mentions[layout.Machine], machines...)
	}
	return nil
}

// isLimitWord recognizes the words that a limit has whatever the columns are.
func isLimitWord(word string) bool {
	return slices.Contains([]string{gap.OfJobs, gap.OfWeight, gap.OfMoves, gap.OfMachines, "machine"}, word) || decimal.IsNumber(word)
}

// isMentioned reports whether a formula names a header as one of some kinds; the kind "" asks whether a limit does.
func (in *inference) isMentioned(text string, kinds ...layout.Role) bool {
	return text != "" && slices.ContainsFunc(kinds, func(kind layout.Role) bool {
		return slices.ContainsFunc(in.mentions[kind], func(name string) bool { return formula.Fits(text, name) })
	})
}

// shape gives each table's layout its keys, patterns and margins, and notes what each other header says.
func (in *inference) shape() error {
	for _, b := range in.blocks {
		if err := in.findChoices(b); err != nil {
			return err
		}
	}
	for _, b := range in.blocks {
		in.findChosen(b)
		in.findScale(b)
	}
	if len(in.blocks) == 1 && !in.blocks[0].Shaped && in.blocks[0].first(func(c *column) bool { return !c.isNumbered() }) == nil {
		return &layout.Question{Doubt: "its numbers need a row of names above them, and a matrix also a column of names to its left", Foreign: true}
	}
	matrices := slices.DeleteFunc(slices.Clone(in.blocks), func(b *block) bool { return !in.isMatrix(b) })
	for _, b := range in.blocks {
		var err error
		switch {
		case in.Glossary.Interpret(b.Sheet).Role == layout.Ignored:
			b.fix(layout.Ignored, layout.ByFlag, append(b.those(func(*column) bool { return true }), b.numbering)...)
		case b.Shaped:
			in.shapeKeyed(b)
		case in.groupsOf(b) != nil:
			err = in.shapeGroups(b)
		case slices.Contains(matrices, b):
			err = in.shapeMatrix(b)
		default:
			err = in.shapeList(b)
		}
		if err != nil {
			return err
		}
		b.sortParts()
	}
	return nil
}

// sortParts puts the parts in the file's order, which tells columns with the same header apart.
func (b *block) sortParts() {
	place := func(p *layout.Part) int {
		if at, own := b.places[p]; own {
			return at
		}
		return len(b.Columns)
	}
	slices.SortStableFunc(b.plan.Columns, func(p, q *layout.Part) int { return place(p) - place(q) })
}

// fix lists columns whose role follows from the shape alone.
func (b *block) fix(role layout.Role, why string, columns ...*column) {
	for _, c := range columns {
		if c != nil {
			c.part.Role, c.part.Why, b.plan.Columns = role, why, append(b.plan.Columns, c.part)
		}
	}
}

// list adds a part whose role is still to be chosen.
func (in *inference) list(parts *[]*layout.Part, part *layout.Part, m header.Meaning) {
	*parts, in.says[part] = append(*parts, part), m
}

// listKey adds a column of names. It is a job's until the kinds are known.
func (in *inference) listKey(b *block, part *layout.Part, a *axis) {
	part.Role, a.part, b.plan.Columns, in.axes[&part.Role] = layout.Job, part, append(b.plan.Columns, part), a
}

// listPattern adds the columns that each stand for a name.
func (in *inference) listPattern(b *block, pattern string, m header.Meaning, columns []*column) *axis {
	part, a := &layout.Part{Header: pattern, Names: layout.Machine}, &axis{}
	if areOrdinals(columns) {
		part.Cells = layout.Ordinals
	}
	in.list(&b.plan.Columns, part, m)
	in.axes[&part.Names] = a
	return a
}

// elsewhere reports whether a name is that of a row in another table, or of a column in a matrix with a title.
func (in *inference) elsewhere(own *block, name string) bool {
	return name != "" && slices.ContainsFunc(in.blocks, func(b *block) bool { return b.Table != own.Table && b.allNames().Has(name) })
}

func (b *block) allNames() *table.Names {
	if b.names != nil {
		return b.names
	}
	b.names = &table.Names{}
	label := b.label()
	for _, c := range b.columns {
		if (label.Role.IsAmount() && label.isText() || b.title.Role.IsAmount() && (b.title.Sure() || label.Header == "") && !b.has(layout.Role.IsKey)) && c != label && !b.Shaped {
			b.names.Add(c.Header)
		}
		if (c == label && (!b.Shaped || len(b.columns) > 1) || c.Role.IsKey()) && c.Key().Names != nil {
			for _, name := range c.Key().Names.List() {
				b.names.Add(name)
			}
		}
	}
	return b.names
}
