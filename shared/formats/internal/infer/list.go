package infer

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

// shapeList is for a table with a row for each job, each machine or each pair.
func (in *inference) shapeList(whole *block) error {
	families := in.findFamilies(whole)
	wide := whole.choices != nil || families != nil
	b := new(*whole) // with only the columns that are left
	b.columns = b.those(func(c *column) bool {
		return !slices.Contains(b.choices, c) && !slices.ContainsFunc(families, func(f *family) bool { return slices.Contains(f.columns, c) })
	})
	keys, rest := in.chooseKeys(b, wide)
	in.listKeys(b, keys)
	b.fix(layout.RestOfName, "first names repeat", rest)
	if !slices.Contains(keys, b.numbering) {
		b.fix(layout.Ignored, "it numbers the rows", b.numbering)
	}
	fields := b.those(func(c *column) bool { return c != rest && !slices.Contains(keys, c) })
	for _, c := range fields {
		in.list(&b.plan.Columns, c.part, b.underTitle(c, len(keys), len(fields)-len(b.those(func(own *column) bool { return own != c && own.isAside() && !slices.Contains(keys, own) }))))
	}
	for _, c := range b.choices {
		c.part.Rank = c.Rank
		b.fix(layout.Choice, map[bool]string{true: layout.ByHeader, false: "its cells are names that the other choices have"}[c.Rank == 0 || header.Choice(c.Header) > 0], c)
	}
	for _, f := range families {
		m := in.Glossary.Interpret(f.word)
		if !m.Role.IsAmount() && !m.Role.IsLink() && m.Role != layout.Ignored || m.Role == layout.Weight && !m.Sure() {
			m = header.Meaning{Text: f.word}
		}
		in.listPattern(b, f.pattern, m, f.columns)
	}
	b.plan.Declares = b.Declares && len(keys) <= 1 || wide
	in.listPresence(b, keys, fields)
	return cmp.Or(b.checkNeighbours(keys, fields), b.checkThirdKey(keys, fields))
}

func (in *inference) listKeys(b *block, keys []*column) {
	hint := b.kindByTitle()
	if b.title.Role.OfMachine() {
		hint = layout.Machine
	}
	if keys == nil {
		in.listKey(b, &layout.Part{Header: layout.Position}, &axis{hint: hint})
	}
	for _, c := range keys {
		a := &axis{kind: c.Role, why: layout.ByHeader}
		switch {
		case c.Certainty == header.ByFlag:
			a.why = layout.ByFlag
		case b.choices != nil:
			a.kind, a.why = layout.Job, "its rows make choices"
		case c == b.chosen:
			a.kind, a.why = layout.Machine, "its names are among the choices"
		case len(keys) == 1 && (c.Either || !c.Sure() || in.isOneOfTwo(c)):
			a.kind, a.hint = "", cmp.Or(hint, c.Role)
		case len(keys) == 2 && slices.ContainsFunc(keys, func(key *column) bool { return key.Either && key.Role == layout.Job || key.Certainty == 0 }) &&
			!slices.ContainsFunc(keys, func(key *column) bool { return key.Certainty >= header.Qualified && !key.Either }):
			a.kind, a.hint = "", c.Role // other tables may know better: employees may take projects, or projects employees
		}
		in.listKey(b, c.part, a)
		if at := slices.IndexFunc(c.Key().Names.List(), header.IsTotal); at >= 0 {
			in.Notef("%.60q is read as a %s: if it is a total, remove its rows", c.Key().Name(at), cmp.Or(c.Role, "name"))
		}
	}
}

// isOneOfTwo reports whether a table of pairs has a column's header beside another word for the same side, as in "warehouse,facility".
func (in *inference) isOneOfTwo(c *column) bool {
	return slices.ContainsFunc(in.blocks, func(b *block) bool {
		sides := slices.DeleteFunc(slices.Clone(b.Columns), func(own *table.Column) bool { return !in.Glossary.Interpret(own.Header).Role.IsKey() })
		return len(sides) == 2 && !sides[0].Distinct() && !sides[1].Distinct() && (sides[0].Header == c.Header || sides[1].Header == c.Header) &&
			in.Glossary.Interpret(sides[0].Header).Role == in.Glossary.Interpret(sides[1].Header).Role
	})
}

// underTitle returns what a column means, which may be its title's role: for all under "Apart", and else for a single one.
func (b *block) underTitle(c *column, keys, fields int) header.Meaning {
	m, title := c.Meaning, b.title
	switch {
	case m.Role.IsKey() && strings.HasSuffix(c.Header, "s"): // the "students" of a class
		m = header.Meaning{Text: m.Text}
	case m.Role.IsKey():
		m = header.Meaning{Text: m.Text, Certainty: header.Likely} // which keeps it from being guessed at
	case m.Role == layout.Value:
		m.Implied = cmp.Or(m.Implied, title.Implied)
	}
	if areOrdinals([]*column{c}) && keys == 2 {
		c.part.Cells = layout.Ordinals
	}
	if title.Role == "" || title.Role.IsKey() || slices.ContainsFunc(b.columns, func(c *column) bool { return c.Role == title.Role && c.part.Role == "" }) {
		return m
	}
	limitsWeight := title.Role == layout.Capacity || title.Role == layout.MinLoad
	vague := m.Role == "" || title.Role == layout.MaxJobs && m.Role == layout.Capacity && m.Resource == "" ||
		title.Role.IsGroup() && c.isText() && !m.Role.IsLink() || title.Role.OfMachine() && m.Role.IsAmount() && (m.Role == layout.Weight) == limitsWeight
	if vague && (fields == 1 || title.Role.IsGroup() && !decimal.IsNumber(c.Header)) && (title.Role.IsLink() || !c.isText()) && (keys < 2 || !title.Role.IsLink()) {
		m.Role, m.Certainty, m.Implied, c.part.Why = title.Role, min(title.Certainty, header.Qualified), title.Implied, byTitle
		m.Naming = strings.Contains(strings.ToLower(c.Header), "group")
		m.Resource, m.Unit, m.Timed = cmp.Or(title.Resource, m.Resource), cmp.Or(m.Unit, title.Unit), title.Timed || m.Timed
	}
	return m
}

const byTitle = "by the table's title"

// listPresence adds a part for a list whose rows say something by being there: pins, a group,
// the pairs that are allowed, or the machines that can be chosen.
func (in *inference) listPresence(b *block, keys, fields []*column) {
	m, part := header.Meaning{Role: layout.Allowed, Certainty: header.AmongOthers}, &layout.Part{Header: layout.EachRow}
	if b.title.Role.IsLink() && b.title.Sure() {
		m, part.Why = header.Meaning{Role: b.title.Role, Certainty: header.Qualified, Either: b.title.Either}, byTitle
	}
	says := func(c *column) bool {
		role := in.says[c.part].Role
		return role.IsAmount() || role == m.Role || role.IsLink() && !m.Sure()
	}
	if b.chosen != nil && !b.has(layout.Role.OfMachine) {
		b.plan.Columns = append(b.plan.Columns, &layout.Part{Header: layout.EachRow, Role: layout.Attribute, Why: "it is a machine, chosen or not"})
	} else if !slices.ContainsFunc(fields, says) && (len(keys) == 2 || m.Role.IsGroup()) {
		in.list(&b.plan.Columns, part, m)
	}
}

// checkThirdKey asks about a column of names that stands among a pair's two, and that neither decides.
func (b *block) checkThirdKey(keys, fields []*column) error {
	for _, c := range fields {
		if len(keys) == 2 && c.isText() && c.Dates == 0 && c.Certainty < header.ByFlag && (c.Role.IsKey() && c.Sure() || c.Role == "" && c.At < max(keys[0].At, keys[1].At)) &&
			2*c.Key().Len() <= c.Len && !keys[0].Key().Decides(&c.Cells) && !keys[1].Key().Decides(&c.Cells) {
			return layout.Askf("%s: a pair has one job and one machine, but %s, %s and %s all hold names", b.Label, keys[0].Label, keys[1].Label, c.Label).
				OrRole(c.Label+" holds the jobs", c.Header, layout.Job).OrRole("it holds the machines", c.Header, layout.Machine).
				OrRole("it is part of the name beside it", c.Header, layout.RestOfName).OrRole("it does not count", c.Header, layout.Ignored)
		}
	}
	return nil
}

// checkNeighbours looks next to the capacities for a column that lists each machine once, in an
// order of its own. The two are then a table beside the pairs, with no empty column between.
func (b *block) checkNeighbours(keys, fields []*column) error {
	machine := slices.IndexFunc(keys, func(c *column) bool { return c.Role == layout.Machine })
	at := slices.IndexFunc(fields, func(c *column) bool { return c.Role == layout.Capacity })
	for _, c := range fields {
		if len(keys) < 2 || machine < 0 || at < 0 || c.Role != "" && !c.Role.IsKey() || max(c.At-fields[at].At, fields[at].At-c.At) != 1 {
			continue
		}
		machines, listed, differs := keys[machine].Key().Names, 0, false
		for row := 0; row < b.Rows() && listed >= 0; row++ {
			if fields[at].cell(row) == "" {
				continue
			}
			if listed, differs = listed+1, differs || !strings.EqualFold(c.cell(row), keys[machine].cell(row)); !machines.Has(c.cell(row)) {
				listed = -1
			}
		}
		if differs && listed == len(machines.List()) {
			return fmt.Errorf("%s: ambiguous: the capacities may be those of the machines under %.60q: "+
				"if so, leave an empty column between the pairs and the two", b.Label, c.Header)
		}
	}
	return nil
}
