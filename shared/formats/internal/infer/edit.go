package infer

import (
	"cmp"
	"slices"

	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
)

// Follow takes inference's place where there is a saved layout. It gives that the roles of the flags,
// and returns its entry for each table. It refuses what is new and looks as if it mattered.
func Follow(tables []*table.Table, saved *layout.Layout, words *header.Glossary) ([]*layout.Table, error) {
	plans, err := table.Match(tables, saved)
	for k := 0; k < len(tables) && err == nil; k++ {
		if plans[k] == nil {
			plans[k] = &layout.Table{}
		}
		err = followTable(tables[k], plans[k], saved, words)
	}
	return plans, err
}

func followTable(t *table.Table, plan *layout.Table, saved *layout.Layout, words *header.Glossary) error {
	listed, patterns := map[string]bool{}, []*layout.Part(nil)
	for _, part := range plan.Parts() {
		if part.Names != "" {
			patterns = append(patterns, part)
		} else {
			listed[table.Squeeze(part.Header)] = true
		}
	}
	for _, part := range plan.Parts() {
		if m := words.Interpret(part.Header); m.Certainty == header.ByFlag && patterns != nil && part.Role.IsKey() && !m.Role.IsKey() {
			Edit(saved, patterns[0], m) // a corner speaks for its matrix
		} else if m.Certainty == header.ByFlag {
			Edit(saved, part, m)
		}
	}
	for _, name := range plan.Names {
		listed[table.Squeeze(name)] = true
	}
	isMatrix := slices.ContainsFunc(patterns, func(p *layout.Part) bool { return p.Header == "*" })
	check := func(text, noun string, parts *[]*layout.Part) error {
		switch m := words.Interpret(text); {
		case listed[table.Squeeze(text)], m.Role.IsKey(), slices.ContainsFunc(patterns, func(p *layout.Part) bool { return !isMatrix && table.Fit(p.Header, text) != "" }):
		case m.Certainty == header.ByFlag:
			*parts = append(*parts, &layout.Part{Header: text})
			Edit(saved, (*parts)[len(*parts)-1], m)
		case soundsLikeRole(m) || m.Rank > 0 && !isMatrix:
			return layout.Askf("%s: it has changed: the %s %.60q is new, and its header suggests that it matters; save the layout again to use it", t.Label, noun, text).
				OrRole("it does not count", text, layout.Ignored)
		}
		return nil
	}
	var err error
	for _, c := range t.Columns {
		err = cmp.Or(err, check(c.Header, "column", &plan.Columns))
		isKey := slices.ContainsFunc(plan.Columns, func(p *layout.Part) bool { return p.Role.IsKey() && table.Squeeze(p.Header) == table.Squeeze(c.Header) })
		for row := 0; isMatrix && isKey && row < c.Len; row++ {
			err = cmp.Or(err, check(c.Text(row), "row", &plan.Rows))
		}
	}
	return err
}

func soundsLikeRole(m header.Meaning) bool {
	return m.Sure() && !m.Role.IsKey() || header.IsTotal(m.Text)
}

// Edit gives a part of a layout the role that a person chose, and takes it from those that cannot share it.
func Edit(l *layout.Layout, part *layout.Part, m header.Meaning) {
	resource := ""
	if m.Further || m.Role == part.Role {
		resource = cmp.Or(map[bool]string{true: m.Resource}[m.Further], part.Resource)
	}
	for _, t := range l.Tables {
		for _, other := range t.Columns {
			switch {
			case !m.Role.IsKey() || other == part || !slices.Contains(t.Columns, part):
			case part.Role.IsKey() && other.Role == m.Role && part.Role != m.Role: // the two sides change places
				other.Role = part.Role
			case other.Names == m.Role:
				other.Names = m.Role.Other()
			case other.Role == m.Role:
				other.Role, other.Why = "", "another column was chosen"
			}
		}
	}
	if m.Role.IsAmount() || m.Role == layout.Capacity {
		l.Displace(m.Role, resource)
	}
	if m.AlsoValue {
		l.Displace(layout.Value, "")
	}
	if m.Role != part.Role || m.Form != "" {
		part.Cells = m.Form
	}
	part.Role, part.Resource, part.Rank, part.AlsoValue, part.Why = m.Role, resource, m.Rank, m.AlsoValue, layout.ByFlag
	if m.Role == layout.Value && m.Implied != "" && l.Why != layout.ByFlag && m.Implied.Maximizes() != l.Problem.Maximizes() {
		l.Problem = m.Implied
	}
}
