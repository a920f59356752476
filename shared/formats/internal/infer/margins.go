package infer

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
)

// A side is a matrix's rows or its columns.
type side struct {
	noun string
	// lines are headed by names, and margins by roles.
	lines, margins []line
	// float returns the number where one of its lines crosses one of the other side's.
	float func(own, other line) float64
}

type line struct {
	header.Meaning
	part *layout.Part
	// It is a column, or else a row.
	column *column
	row    int
}

type matrix struct {
	*inference
	b            *block
	meaning      header.Meaning
	down, across side
	// left holds the lines that are neither names nor margins.
	left []line
}

func (in *inference) shapeMatrix(b *block) error {
	label, m := b.label(), matrix{inference: in, b: b, meaning: b.title}
	if b.title.Role.OfMachine() && b.Rows() == 1 && label.Numbers == 1 && !label.Sure() && label.Header != "" { // names above their numbers
		m.meaning.Certainty = header.Qualified
		in.listPattern(b, "*", m.meaning, nil).kind = layout.Machine
		return nil
	}
	if err := m.findSides(label); err != nil {
		return err
	}
	m.sortLines(&m.across, &m.down)
	m.sortLines(&m.down, &m.across)
	down, across := m.hint(&m.down, &m.across), m.hint(&m.across, &m.down)
	corner, _, _ := strings.Cut(strings.ReplaceAll(label.Header, `\`, "/"), "/")
	if kind := in.Glossary.Interpret(corner).Role; kind.IsKey() {
		down = kind
	}
	if down == "" && across == "" {
		down = m.hintByWeights()
	}
	if m.down.lines == nil { // the corner speaks of the only names there are
		across = down
	}
	b.fix(layout.Ignored, "it numbers the rows", b.numbering)
	in.listKey(b, label.part, &axis{hint: down})
	for _, l := range slices.Concat(m.across.margins, m.down.margins, m.left) {
		if m.meaning.Role == layout.Weight && l.Resource == "" && (l.Role == layout.Capacity || l.Role == layout.MinLoad) {
			l.Resource, l.Further = m.meaning.Resource, m.meaning.Further
		}
		if l.Role == layout.Opening && l.Certainty < header.ByFlag && !strings.ContainsAny(l.Text, " _-") {
			in.Notef("%s: %.60q is read as opening costs; if it is a name, give it the role job or machine with --column", b.Label, l.Text)
		}
		in.list(map[bool]*[]*layout.Part{true: &b.plan.Rows, false: &b.plan.Columns}[l.column == nil], l.part, l.Meaning)
	}
	var columns []*column
	for _, l := range m.across.lines {
		columns = append(columns, l.column)
	}
	if columns != nil {
		in.listPattern(b, "*", m.meaning, columns).hint = across
	}
	return nil
}

func (m *matrix) leave(l line, why string) {
	l.Meaning, l.part.Why = header.Meaning{Text: l.Text, Certainty: header.Likely}, why
	m.left = append(m.left, l)
}

func (m *matrix) findSides(label *column) error {
	b := m.b
	if decimal.IsNumber(label.Header) {
		return fmt.Errorf("%s: the matrix needs a row of names above it, and a column of names to its left", b.Label)
	}
	m.down = side{noun: "row", float: func(own, other line) float64 { return other.column.float(own.row) }}
	m.across = side{noun: "column", float: func(own, other line) float64 { return own.column.float(other.row) }}
	if label.Role != "" && !label.Role.IsKey() && (label.Sure() || label.Certainty >= b.title.Certainty) {
		m.meaning = label.Meaning
	}
	if m.meaning.Role.IsKey() {
		m.meaning = header.Meaning{}
	}
	m.meaning.Implied = cmp.Or(m.meaning.Implied, b.title.Implied)
	worded := b.first(func(c *column) bool { return c.worded }) != nil && b.first(func(c *column) bool { return c.worded && c.Numbers > 0 }) == nil && !m.meaning.Sure()
	for _, c := range b.columns {
		switch l := (line{Meaning: c.Meaning, part: c.part, column: c}); {
		case c == label:
		case c.At > label.At && c.Header == "" && c.Numbers > 0:
			row := slices.IndexFunc(c.Key().Of, func(entry int32) bool { return decimal.IsNumber(c.Key().Name(int(entry))) })
			return c.Errorf(row, "the extra number %.40q has no name above it", c.cell(row))
		case c.mentioned && !c.Sure(), c.Header == "", c.isText() && c.Numbers == 0 && b.Rows() > 1 && !c.Role.IsLink() && !m.meaning.Role.IsLink(),
			worded && c.Texts+c.Marks == 0 && !c.Sure() && !m.elsewhere(b, c.Header), c.At < label.At && (header.IsPlain(c.Header) || c.Texts+c.Marks+c.Numbers == 0):
			m.leave(l, "")
		default:
			m.across.lines = append(m.across.lines, l)
		}
	}
	for row := range b.Rows() {
		name := label.cell(row)
		m.down.lines = append(m.down.lines, line{Meaning: m.Glossary.Interpret(name), part: &layout.Part{Header: name}, row: row})
	}
	if only := &m.down.lines[0]; b.Rows() == 1 && m.meaning.Role.OfMachine() && !only.Role.OfMachine() {
		only.Role, only.Certainty = m.meaning.Role, header.Qualified
	}
	return nil
}

// sortLines takes the margins and the totals out of a side's lines. A word that is often a
// name too, such as "Memory", makes a margin only at either end.
func (m *matrix) sortLines(s, other *side) {
	isMargin := func(l line) bool {
		if isSetupCost := l.Role == layout.Value && l.Either; l.Role.IsKey() || !l.Sure() && !isSetupCost {
			return false
		}
		isName := (!l.Role.OfMachine() || l.Everyday) && l.Certainty < header.ByFlag && (m.meaning.Role.IsAmount() || m.meaning.Role == "" && !l.Role.IsLink() && l.Certainty < header.Alone) && m.elsewhere(m.b, l.Text)
		return !isName && !m.hasOwnNumber(l, s, other)
	}
	inner := func(l line) bool { return !isMargin(l) && !header.IsTotal(l.Text) }
	first, last := slices.IndexFunc(s.lines, inner), len(s.lines)-1
	for last >= 0 && !inner(s.lines[last]) {
		last--
	}
	var names []line
	for k, l := range s.lines {
		switch {
		case l.column == nil && m.isHeading(l.row):
			m.leave(l, "a heading")
		case header.IsTotal(l.Text) && l.Certainty < header.ByFlag:
			m.leave(l, "a total")
		case isMargin(l) && (l.Certainty > header.Likely || k < first || k > last || l.Role.OfMachine() && !l.Everyday || l.Role == layout.Value && l.Either):
			s.margins = append(s.margins, l)
		default:
			names = append(names, l)
		}
	}
	s.lines = names
}

// isHeading recognizes a section's title: a row with no other cell, not even the second name that rows have there.
func (m *matrix) isHeading(row int) bool {
	described := slices.ContainsFunc(m.left, func(l line) bool { return l.column != nil && l.column.isName() && header.IsName(l.Text) })
	return described && len(m.b.those(func(c *column) bool { return c.Header != "" && c.cell(row) != "" })) == 1 && m.b.columns[0] == m.b.label()
}

// hasOwnNumber shows that "GPU" names a machine, by its capacity, or "Load truck" a job, by its
// weight. The total of a margin may stand in the same place.
func (m *matrix) hasOwnNumber(l line, s, other *side) bool {
	isPlainMargin := l.Certainty >= header.Qualified && (l.Role == layout.Weight || l.Role == layout.Capacity)
	crossings := slices.Concat(other.lines, other.margins)
	at := slices.IndexFunc(crossings, func(c line) bool {
		return c.Role == layout.Capacity && c.Certainty >= header.Qualified && !isPlainMargin ||
			c.Role == layout.Weight && c.Certainty >= header.Alone && l.Certainty < header.Alone && !l.Timed && (!l.Role.OfMachine() || l.Everyday)
	})
	if at < 0 || l.Certainty == header.ByFlag {
		return false
	}
	const floatError = 1e-9
	own, sum := s.float(l, crossings[at]), 0.0
	for k, c := range crossings {
		if n := s.float(l, c); k != at && !math.IsNaN(n) && !c.Role.OfMachine() && !header.IsTotal(c.Text) {
			sum += n
		}
	}
	return math.Abs(own-sum) > floatError*sum
}

// hint takes the summaries out of a side's names, and returns the kind that most others suggest.
func (m *matrix) hint(s, other *side) layout.Role {
	kinds, plain := map[layout.Role]int{}, slices.DeleteFunc(slices.Clone(s.lines), line.isExtreme)
	var names []line
	var doubtful []string // such as "Handling cost"
	for _, l := range s.lines {
		if most, least := header.Extreme(l.Text); most && s.summarizes(l, 1, plain, other) || least && s.summarizes(l, -1, plain, other) {
			m.leave(l, "a summary")
			continue
		}
		names = append(names, l)
		kinds[header.KindOf(l.Text)]++
		if soundsLikeRole(l.Meaning) {
			m.b.plan.Names = append(m.b.plan.Names, l.Text)
		}
		if (l.Role.IsAmount() || l.Role.OfMachine()) && !m.elsewhere(m.b, l.Text) {
			doubtful = append(doubtful, l.Text)
		}
	}
	if s.lines = names; doubtful != nil && len(doubtful) < len(names) {
		m.Notef("%s: these %ss are read as jobs or machines, unless --column gives them a role: %s", m.b.Label, s.noun, layout.Some(doubtful))
	}
	for _, kind := range []layout.Role{layout.Job, layout.Machine} {
		if 2*kinds[kind] > len(names) {
			return kind
		}
	}
	return ""
}

func (l line) isExtreme() bool {
	most, least := header.Extreme(l.Text)
	return most || least
}

// summarizes reports whether a line holds just the most of the plain ones, or with the sign -1 the least. Max may be a person.
func (s *side) summarizes(l line, sign float64, plain []line, other *side) bool {
	return len(plain) > 0 && !slices.ContainsFunc(other.lines, func(crossing line) bool {
		most := math.Inf(-1)
		for _, own := range plain {
			if n := sign * s.float(own, crossing); n > most {
				most = n
			}
		}
		own := sign * s.float(l, crossing)
		return !crossing.isExtreme() && own != most && !(math.IsNaN(own) && math.IsInf(most, -1))
	})
}

// hintByWeights decides between margins such as "Demand" and "Hours", of which one must hold
// the capacities: a machine has room for the largest job. It returns the kind of the rows.
func (m *matrix) hintByWeights() layout.Role {
	largest := func(s, other *side) (most float64) {
		for _, l := range s.margins {
			for _, name := range other.lines {
				if n := s.float(l, name); l.Role == layout.Weight && n > most {
					most = n
				}
			}
		}
		return most
	}
	switch ofRows, ofColumns := largest(&m.across, &m.down), largest(&m.down, &m.across); {
	case min(ofRows, ofColumns) == 0, slices.ContainsFunc(slices.Concat(m.down.margins, m.across.margins), func(l line) bool { return l.Role.OfMachine() }):
		return ""
	case ofColumns > ofRows:
		return layout.Job
	}
	return layout.Machine
}
