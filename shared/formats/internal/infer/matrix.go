package infer

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
)

// label returns the column of the rows' names: below the corner, or left of the first header,
// unless that holds none and another plainly does.
func (b *block) label() *column {
	c := b.columns[max(slices.IndexFunc(b.columns, func(c *column) bool { return c.Header != "" })-1, 0)]
	isKey := func(c *column) bool { return c.Role.IsKey() && c.Sure() }
	if b.Shaped || c.Header == "" && c.Texts+c.Numbers > 0 || isKey(c) || c.isName() {
		return c
	}
	key := b.first(func(c *column) bool { return c.isName() && isKey(c) })
	named := b.first(func(c *column) bool {
		return c.isName() && (c.Role == "" && (header.IsPlain(c.Header) || header.IsName(c.Header)) || c.Role.IsAmount() && c.Sure())
	})
	if c.isAside() {
		return cmp.Or(key, named, b.first((*column).isName), b.first(func(own *column) bool { return own.isText() && own.Dates == 0 }), c)
	}
	return cmp.Or(key, named, c)
}

// A candidate is a table that may be a matrix, with the columns whose headers would be names.
type candidate struct {
	*block
	label *column
	names []*column
	// cornered says that the label's header is a word for what the cells hold, keyed that there are words
	// for both jobs and machines, and onlyNames that every other column is among the names.
	cornered, keyed, onlyNames bool
}

// isMatrix reports whether a table's headers are names of jobs or machines, as opposed to roles.
func (in *inference) isMatrix(b *block) bool {
	m := candidate{block: b, label: b.label(), keyed: b.hasRole(layout.Job) && b.hasRole(layout.Machine)}
	m.names = b.those(func(c *column) bool { return c != m.label && (c.mayBeName() || c.isNumbered()) })
	m.cornered, m.onlyNames = m.label.Role != "" && !m.label.Role.IsKey() && m.label.Sure(), len(m.names) == len(b.columns)-1
	listed := slices.ContainsFunc(m.names, func(c *column) bool { return in.elsewhere(b, c.Header) })
	switch {
	case in.isPlainlyList(m, listed):
		return false
	case strings.ContainsAny(m.label.Header, `/\`) && m.onlyNames:
		return true
	case m.cornered:
		return in.isCorneredMatrix(m, listed)
	case b.title.Role.OfMachine() && b.Rows() == 1 && m.onlyNames && (len(m.names) > 1 || m.label.Role == "" && m.label.Numbers == 1):
		return true
	case m.keyed && len(m.names) == 1 && m.names[0].Role.IsKey(), !m.label.Distinct() && (m.keyed || !b.title.Role.IsAmount()) && !b.isSurvey(m.names):
		return false
	}
	return listed || in.hasMargin(m.label) && !b.hasRole(layout.Value) || in.looksLikeMatrix(m)
}

func (in *inference) isPlainlyList(m candidate, listed bool) bool {
	isOtherSide := func(c *column) bool { return c.isText() && c.Role.IsKey() && c.Role != m.label.Role && c != m.label }
	answered := len(m.names) > 1 && (m.names[0].worded || listed) && m.label.Distinct()
	switch {
	case m.Shaped, m.choices != nil, len(m.columns) < 2, m.lacksHeader(), m.first(isOtherSide) != nil && !answered:
		return true
	case m.keyed && m.hasRole(layout.Value) && m.hasRole(layout.Weight) && (!m.cornered || !m.label.isText()):
		return true
	}
	onlyLimits := !slices.ContainsFunc(m.names, func(c *column) bool { return !c.Role.OfMachine() })
	return !m.cornered && (m.chosen != nil || onlyLimits && !listed || len(m.names) == 0 || in.findFamilies(m.block) != nil)
}

func (in *inference) isCorneredMatrix(m candidate, listed bool) bool {
	switch {
	case m.title.Role.OfMachine() && len(m.those(func(c *column) bool { return !c.isAside() })) == 2 && m.Rows() > 1:
		return false
	case m.label.Role == layout.Weight && len(m.names) == 1 && m.names[0].Role == layout.Weight && !listed: // "Pallet,Gross weight"
		return in.hasMargin(m.label)
	case m.label.isText():
		return len(m.names) > 0 || in.hasMargin(m.label)
	}
	return len(m.names) > 0 && (m.label.rises() || !m.keyed && m.onlyNames || in.hasMargin(m.label))
}

// isSurvey reports whether a name that repeats is likelier to be a second answer than a second pair.
func (b *block) isSurvey(names []*column) bool {
	label := b.label()
	return len(names) > 1 && (names[0].worded || b.first(func(c *column) bool { return c.Dates > 0 && c.At < label.At }) != nil) && !b.has(layout.Role.IsAmount)
}

// lacksHeader reports whether the first row is like the others: no header is a usual word, and one is among the cells.
func (b *block) lacksHeader() bool {
	return !b.Shaped && b.first((*column).Sure) == nil && b.first(func(c *column) bool {
		return c.IsText() && c.Header != "" && c != b.columns[0] && c.Key().Names.Has(c.Header)
	}) != nil
}

// looksLikeMatrix decides where neither a corner nor a name in another table does.
func (in *inference) looksLikeMatrix(m candidate) bool {
	label := m.label
	if m.title.Role.IsAmount() && (m.title.Sure() || !in.hasOtherSide(m)) || m.title.Role.IsLink() {
		return len(m.names) > 1 && !m.hasRole(m.title.Role) || label.Header == "" && m.onlyNames
	}
	alike := slices.ContainsFunc(in.All, func(p *layout.Part) bool { return p.Role == layout.Count })
	isCorner := label.Role.IsKey() || header.IsPlain(label.Header) || strings.ContainsAny(label.Header, `/\`) || m.has(layout.Role.OfMachine) ||
		(label.isText() || label.Role == "" && label.counts()) && m.title.Role == "" && !m.has(layout.Role.IsAmount) && !slices.ContainsFunc(m.names, (*column).isNumbered)
	return len(m.names) > 1 && isCorner && !m.hasSureValue() && !alike && !in.hasOtherSide(m) && !m.title.Role.IsKey() && !m.hasMentions()
}

// hasOtherSide reports whether another table lists the other side, whose names would then be among the headers.
func (in *inference) hasOtherSide(m candidate) bool {
	return slices.ContainsFunc(in.blocks, func(other *block) bool {
		return other != m.block && (other.choices != nil || other.first(func(c *column) bool {
			isKey := c.Role.IsKey() && c.Sure() && c.Role != m.label.Role && (c.isText() || other.has(layout.Role.OfMachine) && len(m.names) < other.Rows())
			isShared := c.Role == layout.Weight || header.Coordinate(c.Header) != "" && other.has(layout.Role.IsNumber)
			return isKey || isShared && m.first(func(own *column) bool { return own.Header == c.Header }) != nil
		}) != nil)
	})
}

func (b *block) hasSureValue() bool {
	return b.first(func(c *column) bool { return c.Role == layout.Value && (c.Sure() || !c.worded && !c.isText()) }) != nil
}

func (c *column) mayBeName() bool {
	coordinate := header.Coordinate(c.Header)
	return !c.isText() && (!c.Sure() || c.Role.IsKey()) && !header.IsPlain(c.Header) && !c.mentioned && len(coordinate) < len("lat")
}

func (c *column) isNumbered() bool { return decimal.IsNumber(c.Header) && !c.isText() }

// rises reports whether a column's numbers could number the rows.
func (c *column) rises() bool {
	for row := 1; row < c.Len; row++ {
		if c.float(row) <= c.float(row-1) {
			return false
		}
	}
	return true
}

// hasMargin reports whether a row at either end is headed by a role.
func (in *inference) hasMargin(label *column) bool {
	const ends = 50
	for k := range 2 * min(label.Len, ends) {
		m := in.Glossary.Interpret(label.cell([]int{k / 2, label.Len - 1 - k/2}[k%2]))
		if (k == 0 || k == 1 || k == 3) && m.Certainty > header.Likely && !m.Role.IsKey() || m.Sure() && m.Role.OfMachine() && !m.Everyday {
			return true
		}
	}
	return false
}
