package find

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/draft"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
)

// isMatrix reports whether a block's headers are names of jobs or machines, as opposed to roles.
func (r *Reader) isMatrix(b *block) bool {
	if b.header < 0 || len(b.columns) < 2 {
		return false
	}
	label := b.columns[b.labelAt()]
	var names []*column
	for _, c := range b.columns[b.labelAt()+1:] {
		if c.isText() && c.Role.IsKey() && c.Role != label.Role {
			return false
		}
		if c.mayBeName() || b.isNumbered(c) {
			names = append(names, c)
		}
	}
	corner := label.Role != "" && !label.Role.IsKey() && label.Sure()
	switch keyed := b.hasRole(header.Job) && b.hasRole(header.Machine); {
	case len(names) == 0 && !corner, keyed && b.hasRole(header.Value) && b.hasRole(header.Weight) && (!corner || !label.isText()):
		return false
	case strings.ContainsAny(label.text, `/\`) && len(names) == len(b.columns)-1:
		return true
	case corner && b.title.Role.OfMachine() && len(b.columns) == 2 && len(b.rows) > 1:
		return false
	case corner && label.Role == header.Weight && len(names) == 1 && names[0].Role == header.Weight && !r.elsewhere(b, names[0].text): // "Pallet,Gross weight"
		return b.hasMargin(r.Words, label)
	case corner:
		return label.isText() && (len(names) > 0 || b.hasMargin(r.Words, label)) || len(names) > 0 && (b.rises(label) || !keyed && len(names) == len(b.columns)-1)
	case b.title.Role.OfMachine() && len(b.rows) == 1 && len(names)+1 == len(b.columns) && (len(names) > 1 || label.Role == "" && label.numbers == 1):
		return true
	case keyed && len(names) == 1 && names[0].Role.IsKey(), !b.distinct(label) && (keyed || !b.title.Role.IsAmount()):
		return false
	case slices.ContainsFunc(names, func(c *column) bool { return r.elsewhere(b, c.text) }), b.hasMargin(r.Words, label) && !b.hasRole(header.Value):
		return true
	}
	return r.looksLikeMatrix(b, label, names)
}

// looksLikeMatrix decides where neither a corner nor a name in another block does.
func (r *Reader) looksLikeMatrix(b *block, label *column, names []*column) bool {
	if b.title.Role.IsAmount() || b.title.Role.IsLink() {
		return len(names) > 1 && !b.hasRole(b.title.Role) || label.text == "" && len(b.columns) == len(names)+1
	}
	otherSide := slices.ContainsFunc(r.blocks, func(other *block) bool {
		return other != b && slices.ContainsFunc(other.columns, func(c *column) bool { return c.Role.IsKey() && c.Sure() && c.isText() && c.Role != label.Role })
	})
	return len(names) > 1 && !b.hasRole(header.Value) && !r.Alike && !otherSide && !b.title.Role.IsKey() &&
		(label.Role.IsKey() || header.IsPlain(label.text) || strings.ContainsAny(label.text, `/\`) || b.has(header.Role.OfMachine))
}

func (c *column) mayBeName() bool {
	return !c.isText() && (!c.Sure() || c.Role.IsKey()) && !header.IsPlain(c.text)
}

func (b *block) isNumbered(c *column) bool { return decimal.IsNumber(c.text) && !c.isText() }

// labelAt returns the place among the columns of the rows' names: below the corner, or left of the first header.
func (b *block) labelAt() int {
	first := slices.IndexFunc(b.columns, func(c *column) bool { return c.text != "" })
	return max(first-1, 0)
}

// rises reports whether a column's numbers could number the rows.
func (b *block) rises(c *column) bool {
	for k := 1; k < len(b.rows); k++ {
		if b.number(int(b.rows[k]), c.at) <= b.number(int(b.rows[k-1]), c.at) {
			return false
		}
	}
	return true
}

func (b *block) hasMargin(words *header.Glossary, label *column) bool {
	return slices.ContainsFunc([]int32{b.rows[0], b.rows[max(0, len(b.rows)-2)], b.rows[len(b.rows)-1]}, func(row int32) bool {
		m := words.Interpret(b.cell(int(row), label.at))
		return m.Certainty > header.Likely && !m.Role.IsKey() || m.Sure() && m.Role.OfMachine()
	})
}

// elsewhere reports whether a name is that of a row in another block, or of a column in a matrix with a title.
func (r *Reader) elsewhere(own *block, name string) bool {
	return name != "" && slices.ContainsFunc(r.blocks, func(b *block) bool {
		if b == own {
			return false
		}
		if b.names == nil {
			b.names = &draft.Names{}
			label := b.columns[b.labelAt()]
			for _, c := range b.columns {
				if (label.Role.IsAmount() && label.isText() || b.title.Role.IsAmount() && !b.has(header.Role.IsKey)) && c != label {
					b.names.Add(c.text)
				}
				for k := 0; k < len(b.rows) && (c == label || c.Role.IsKey()); k++ {
					b.names.Add(b.sheet.NameAt(int(b.rows[k]), c.at))
				}
			}
		}
		return b.names.Has(name)
	})
}

// A side is a matrix's rows or its columns.
type side struct {
	noun    string
	axis    *draft.Axis
	lines   []line // all of them
	body    []int  // the rows or columns of the sheet that a name heads
	margins []line
	// at turns a line of this side and one of the other into a row and a column.
	at func(own, other int) (row, column int)
}

type line struct {
	header.Meaning
	at   int
	name string
}

type matrix struct {
	*Reader
	*block
	meaning      header.Meaning
	label        int // a column, which may be left of the block
	down, across side
}

func (r *Reader) readMatrix(b *block) error {
	m := matrix{Reader: r, block: b}
	if err := m.findSides(); err != nil {
		return err
	}
	m.sortLines(&m.across, &m.down)
	m.sortLines(&m.down, &m.across)
	if err := cmp.Or(m.nameBody(&m.across, &m.down), m.nameBody(&m.down, &m.across), m.checkWidths()); err != nil {
		return err
	}
	m.hintByWeights()
	if len(m.down.body) > 0 && len(m.across.body) > 0 {
		t, rows, columns := draft.Grid(m.down.axis, m.across.axis), m.down.body, m.across.body
		label := "the matrix"
		if corner := b.cell(b.header, m.label); corner != "" {
			label += fmt.Sprintf(" %.60q", corner)
		}
		t.Fields = []*draft.Field{{Meaning: m.meaning, Label: label, Cells: cells(b.sheet, func(record int) (int, int) {
			return rows[record/len(columns)], columns[record%len(columns)]
		})}}
		b.add(r.Draft, t)
	} else {
		m.across.axis.Hint = m.down.axis.Hint // the corner speaks of the only names there are
	}
	m.addMargins(&m.down, &m.across)
	m.addMargins(&m.across, &m.down)
	return nil
}

func (m *matrix) findSides() error {
	label := m.columns[m.labelAt()]
	m.label, m.meaning = label.at, m.title
	if m.title.Role.OfMachine() && len(m.rows) == 1 && label.numbers == 1 && !label.Sure() && label.text != "" {
		m.label-- // names above their numbers
	} else if decimal.IsNumber(label.text) {
		return m.errorf(m.header, "the matrix needs a row of names above it, and a column of names to its left")
	}
	corner, _, _ := strings.Cut(strings.ReplaceAll(m.cell(m.header, m.label), `\`, "/"), "/")
	m.down = side{noun: "row", axis: &draft.Axis{Label: "the rows", Names: &draft.Names{}}, at: func(own, other int) (int, int) { return own, other }}
	m.across = side{noun: "column", axis: &draft.Axis{Label: "the columns", Names: &draft.Names{}}, at: func(own, other int) (int, int) { return other, own }}
	if kind := m.Words.Interpret(corner).Role; kind.IsKey() {
		m.down.axis.Hint = kind
	}
	if label.Role != "" && !label.Role.IsKey() && label.at == m.label && (label.Sure() || label.Certainty >= m.title.Certainty) {
		m.meaning = label.Meaning
	}
	if m.meaning.Role.IsKey() {
		m.meaning = header.Meaning{}
	}
	m.meaning.Implied = cmp.Or(m.meaning.Implied, m.title.Implied)
	for _, c := range m.columns {
		switch {
		case c.at == m.label:
		case c.at > m.label && c.text == "" && c.numbers > 0:
			row := m.rows[slices.IndexFunc(m.rows, func(row int32) bool { return decimal.IsNumber(m.cell(int(row), c.at)) })]
			return m.errorf(int(row), "the extra number %.40q has no name above it", m.cell(int(row), c.at))
		case c.at < m.label || c.text == "" || c.texts > 0 && c.numbers == 0 && len(m.rows) > 1 && !c.Role.IsLink() && !m.meaning.Role.IsLink():
			m.Draft.Leavef("%s: %s", m.place(), c.label())
		default:
			m.across.lines = append(m.across.lines, line{c.Meaning, c.at, m.sheet.NameAt(m.header, c.at)})
		}
	}
	for _, row := range m.rows {
		name := m.sheet.NameAt(int(row), m.label)
		if m.label < m.from {
			name = ""
		}
		m.down.lines = append(m.down.lines, line{m.Words.Interpret(name), int(row), name})
	}
	if only := &m.down.lines[0]; len(m.rows) == 1 && m.meaning.Role.OfMachine() && !only.Role.OfMachine() {
		only.Role, only.Certainty = m.meaning.Role, header.Qualified
	}
	return nil
}

// sortLines takes the margins and the totals out of a side's lines. A word that is often a
// name too, such as "Memory", makes a margin only at either end.
func (m *matrix) sortLines(s, other *side) {
	isMargin := func(l line) bool {
		if isSetupCost := l.Role == header.Value && l.Either; l.Role.IsKey() || !l.Sure() && !isSetupCost {
			return false
		}
		isName := (!l.Role.OfMachine() || l.Everyday) && l.Certainty < header.ByFlag && m.meaning.Role.IsAmount() && m.elsewhere(m.block, l.name)
		return !isName && !m.hasOwnNumber(l, s, other)
	}
	inner := func(l line) bool { return !isMargin(l) && !header.IsTotal(l.name) }
	first, last := slices.IndexFunc(s.lines, inner), len(s.lines)-1
	for last >= 0 && !inner(s.lines[last]) {
		last--
	}
	lines := s.lines
	s.lines = nil
	for k, l := range lines {
		switch {
		case header.IsTotal(l.name) && l.Certainty < header.ByFlag:
			m.Draft.Leavef("%s: the %s %.60q, a total", m.place(), s.noun, l.name)
		case isMargin(l) && (l.Certainty > header.Likely || k < first || k > last):
			s.margins = append(s.margins, l)
		default:
			s.lines = append(s.lines, l)
		}
	}
}

// hasOwnNumber shows that "GPU" names a machine, by its capacity, or "Load truck" a job, by its
// weight. The total of a margin may stand in the same place.
func (m *matrix) hasOwnNumber(l line, s, other *side) bool {
	isPlainMargin := l.Certainty >= header.Qualified && (l.Role == header.Weight || l.Role == header.Capacity)
	crossings := slices.Concat(other.lines, other.margins)
	at := slices.IndexFunc(crossings, func(c line) bool {
		return c.Role == header.Capacity && c.Certainty >= header.Qualified && !isPlainMargin ||
			c.Role == header.Weight && c.Certainty >= header.Alone && l.Certainty < header.Alone && !l.Timed && (!l.Role.OfMachine() || l.Everyday)
	})
	if at < 0 || l.Certainty == header.ByFlag {
		return false
	}
	const floatError = 1e-9
	own, sum := m.number(s.at(l.at, crossings[at].at)), 0.0
	for k, c := range crossings {
		if n := m.number(s.at(l.at, c.at)); k != at && !math.IsNaN(n) && !c.Role.OfMachine() && !header.IsTotal(c.name) {
			sum += n
		}
	}
	return math.Abs(own-sum) > floatError*sum
}

func (m *matrix) nameBody(s, other *side) error {
	kinds := map[header.Role]int{}
	var doubtful []string // names such as "Handling cost"
	for _, l := range s.lines {
		row, _ := s.at(l.at, m.header)
		if most, least := header.Extreme(l.name); most && m.summarizes(l, 1, s, other) || least && m.summarizes(l, -1, s, other) {
			m.Draft.Leavef("%s: the %s %.60q, a summary", m.place(), s.noun, l.name)
			continue
		}
		if l.name == "" {
			return m.errorf(row, "the row has no name")
		}
		if _, added := s.axis.Names.Add(l.name); !added {
			return m.errorf(row, "duplicate %s %.60q", s.noun, l.name)
		}
		s.body = append(s.body, l.at)
		kinds[header.KindOf(l.name)]++
		if (l.Role.IsAmount() || l.Role.OfMachine()) && !m.elsewhere(m.block, l.name) {
			doubtful = append(doubtful, l.name)
		}
	}
	if doubtful != nil && len(doubtful) < len(s.body) {
		m.Draft.Notef("%s: these %ss are read as jobs or machines, unless --column gives them a role: %s", m.place(), s.noun, draft.Some(doubtful))
	}
	for _, kind := range []header.Role{header.Job, header.Machine} {
		if 2*kinds[kind] > len(s.body) {
			s.axis.Hint = cmp.Or(s.axis.Hint, kind)
		}
	}
	return nil
}

func (l line) isExtreme() bool {
	most, least := header.Extreme(l.name)
	return most || least
}

// summarizes reports whether a line holds just the most of the others, or with the sign -1 the least. Max may be a person.
func (m *matrix) summarizes(l line, sign float64, s, other *side) bool {
	rest := slices.DeleteFunc(slices.Clone(s.lines), line.isExtreme)
	return len(rest) > 0 && !slices.ContainsFunc(other.lines, func(crossing line) bool {
		most := math.Inf(-1)
		for _, own := range rest {
			if n := sign * m.number(s.at(own.at, crossing.at)); n > most {
				most = n
			}
		}
		own := sign * m.number(s.at(l.at, crossing.at))
		return !crossing.isExtreme() && own != most && !(math.IsNaN(own) && math.IsInf(most, -1))
	})
}

// hintByWeights decides between margins such as "Demand" and "Hours", of which one must hold
// the capacities: a machine has room for the largest job.
func (m *matrix) hintByWeights() {
	largest := func(s, other *side) (most float64) {
		for _, l := range s.margins {
			for _, at := range other.body {
				if n := m.number(s.at(l.at, at)); l.Role == header.Weight && n > most {
					most = n
				}
			}
		}
		return most
	}
	told := slices.ContainsFunc(slices.Concat(m.down.margins, m.across.margins), func(l line) bool { return l.Role.OfMachine() })
	ofRows, ofColumns := largest(&m.across, &m.down), largest(&m.down, &m.across)
	if told || min(ofRows, ofColumns) == 0 || m.down.axis.Hint != "" || m.across.axis.Hint != "" {
		return
	}
	if m.down.axis.Hint = header.Machine; ofColumns > ofRows {
		m.down.axis.Hint = header.Job
	}
}

func (m *matrix) checkWidths() error {
	for _, row := range m.down.body {
		if n := len(m.across.body); m.sheet.Delimited && n > 0 && m.sheet.Width(row) <= m.across.body[n-1] {
			return m.errorf(row, "the row has fewer cells than the header: is the file cut off?")
		}
	}
	return nil
}

// addMargins adds the margins of one side, which say something of each name on the other.
func (m *matrix) addMargins(s, other *side) {
	if len(s.margins) == 0 {
		return
	}
	t := draft.Along(other.axis)
	for _, l := range s.margins {
		if m.meaning.Role == header.Weight && l.Resource == "" && (l.Role == header.Capacity || l.Role == header.MinLoad) {
			l.Resource, l.Further = m.meaning.Resource, m.meaning.Further
		}
		if l.Role == header.Opening && l.Certainty < header.ByFlag && !strings.ContainsAny(l.name, " _-") {
			m.Draft.Notef("%s: the %s %.60q is read as opening costs; if it is a name, give it the role job or machine with --column", m.place(), s.noun, l.name)
		}
		t.Fields = append(t.Fields, &draft.Field{
			Meaning: l.Meaning, Label: fmt.Sprintf("the %s %.60q", s.noun, l.name),
			Cells: cells(m.sheet, func(record int) (int, int) { return s.at(l.at, other.body[record]) }),
		})
		for _, crossing := range other.margins {
			if row, column := s.at(l.at, crossing.at); s == &m.down && !decimal.IsEntry(m.cell(row, column)) || s == &m.down && decimal.IsNumber(m.cell(row, column)) {
				m.Draft.Leavef("%s: the cell %.40q, under %.60q", m.placeOf(row), m.cell(row, column), crossing.name)
			}
		}
		if t.Records == 0 {
			m.Draft.Leavef("%s: %s", m.place(), t.Fields[len(t.Fields)-1].Label)
		}
	}
	if t.Records > 0 {
		m.add(m.Draft, t)
	}
}
