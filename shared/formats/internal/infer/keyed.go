package infer

import (
	"strings"

	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
)

// shapeKeyed is for a setting or a JSON key, whose names the format has set apart.
func (in *inference) shapeKeyed(b *block) {
	keys, c := b.columns[:len(b.columns)-1], b.columns[len(b.columns)-1]
	m, a := c.Meaning, &axis{why: "by its key"}
	isCount := strings.Contains(strings.ToLower(c.Header), "count") // which may be of machines
	switch listed := len(keys) == 1 && keys[0].Key().Names == nil; {
	case b.Declares:
		a.kind = c.Role
		in.listKey(b, c.part, a)
		return
	case len(keys) == 0:
		m = c.asSetting(isCount)
	case len(keys) == 2:
		a.kind = b.kindByTitle()
	case m.Role.IsKey(): // {"Saw": 10}
		a.kind, m = m.Role, header.Meaning{Text: m.Text, Role: layout.Weight, Certainty: header.AmongOthers}
	case m.Role.OfMachine():
		a.kind = layout.Machine
	case listed && m.Sure() && !isCount, m.Role.OfJob() && !isCount, m.Role == layout.Pinned && !c.hasLists():
		a.kind = layout.Job
	default:
		a.hint = layout.Job
	}
	m.Naming = m.Naming || len(keys) < 2 && (m.Role == layout.Pinned || m.Role == layout.Start) || len(keys) == 1 && m.Role.IsGroup() && strings.HasPrefix(c.firstCell(), "group ")
	if m.Role.IsGroup() && m.Naming && len(keys) == 1 {
		a.kind = layout.Job
	}
	for _, key := range keys {
		in.listKey(b, key.part, a)
		a = &axis{}
	}
	in.list(&b.plan.Columns, c.part, m)
}

func (b *block) kindByTitle() layout.Role {
	if b.title.Role.IsKey() {
		return b.title.Role
	}
	return ""
}

func (c *column) firstCell() string {
	if c.Len == 0 {
		return ""
	}
	return c.cell(0)
}

func (c *column) hasLists() bool { return c.Settle == nil }

// asSetting returns what a lone number means: "machines" is their count.
func (c *column) asSetting(isCount bool) header.Meaning {
	m, several := c.Meaning, strings.HasSuffix(c.Header, "s") && c.Numbers == 1
	switch {
	case m.Role == layout.Machine && several:
		m.Role = layout.Count
	case m.Role == layout.Job && several:
		m.Role, c.part.Why = layout.Attribute, "the number of jobs"
	case m.Role.IsKey(), m.Role == layout.Quantity && isCount, !m.Sure():
		m.Role = ""
	}
	return m
}
