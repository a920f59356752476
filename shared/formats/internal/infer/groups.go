package infer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// A limit may hold for a group of machines, such as a supervisor's projects. It is then no capacity.

// groupsOf returns the table whose rows this one has groups for, by the same header, or nil.
func (in *inference) groupsOf(b *block) *block {
	label := b.label()
	if b.Shaped || b.choices != nil || b.chosen != nil || header.IsPlain(label.Header) || len(b.columns) < 2 || !label.Distinct() {
		return nil
	}
	for _, other := range in.blocks {
		c := other.first(func(c *column) bool { return strings.EqualFold(c.Header, label.Header) })
		isList := other.chosen != nil || in.isMentioned(label.Header, "") && other.label().Distinct()
		if other != b && c != nil && isList && c != cmp.Or(other.chosen, other.label()) && holds(label.Key().Names, c.Key().Names) > 0 {
			return other
		}
	}
	return nil
}

// shapeGroups keeps a table of groups as attributes, which the loader joins by its first column.
func (in *inference) shapeGroups(b *block) error {
	label := b.label()
	b.fix(layout.Attribute, "another table has a column of these", label)
	for _, c := range b.those(func(c *column) bool { return c != label }) {
		switch {
		case c.Role == layout.Ignored:
			b.fix(layout.Ignored, layout.ByFlag, c)
		case c.Role.OfMachine() && !c.mentioned:
			return layout.Askf("%s: %s is for each %.60q, and not for each machine", b.Label, c.Label, label.Header).
				Or("it holds for all the machines of one together", "--limit", in.limitText(c.Role, label.Header, c.Header)).
				OrRole("it does not count", c.Header, layout.Ignored)
		default:
			b.fix(layout.Attribute, "", c)
		}
	}
	b.fix(layout.Ignored, "it numbers the rows", b.numbering)
	return nil
}

func (in *inference) limitText(role layout.Role, group, amount string) string {
	of, relation := gap.OfWeight, "<="
	weighs := slices.ContainsFunc(in.blocks, func(b *block) bool {
		return b.chosen == nil && b.first(func(c *column) bool { return c.Role == layout.Weight && c.Numbers > 0 }) != nil
	})
	if role == layout.MaxJobs || role == layout.MinJobs || !weighs {
		of = gap.OfJobs
	}
	if role == layout.MinJobs || role == layout.MinLoad {
		relation = ">="
	}
	return fmt.Sprintf("%s per %s %s %s", of, group, relation, amount)
}

// groupOf returns the column that a limit is named after, as "Supervisor limit" is, or nil.
func (in *inference) groupOf(rule *field) *field {
	for _, f := range in.fieldsOf(rule.View) {
		if f != rule && f.IsText() && rule.scope() == table.ByMachine && rule.Certainty < header.ByFlag && header.IsNamedAfter(rule.Part.Header, f.Part.Header) {
			return f
		}
	}
	return nil
}

func (in *inference) askOfGroup(rule, group *field, rivals []*field) error {
	q := layout.Askf("%s may hold for each machine, or for all that share a %.60q", rule.title(), group.Part.Header)
	beside := ""
	if at := slices.IndexFunc(rivals, func(f *field) bool { return f != rule }); at >= 0 {
		beside = fmt.Sprintf(", and %s is the %s", rivals[at].Label, rule.Role)
	}
	return q.Or("it holds for them together"+beside, "--limit", in.limitText(rule.Role, group.Part.Header, rule.Part.Header)).
		OrRole("it holds for each machine", rule.header(), rule.Role).OrRole("it does not count"+beside, rule.header(), layout.Ignored)
}
