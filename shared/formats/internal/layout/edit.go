package layout

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// Clone returns a copy that shares nothing which an edit changes.
func (l *Layout) Clone() *Layout {
	parts := func(own []*Part) (copies []*Part) {
		for _, p := range own {
			copies = append(copies, new(*p))
		}
		return copies
	}
	c := *l
	c.Tables, c.All, c.Words = nil, parts(l.All), maps.Clone(l.Words)
	for _, t := range l.Tables {
		own := *t
		own.Columns, own.Rows = parts(t.Columns), parts(t.Rows)
		c.Tables = append(c.Tables, &own)
	}
	return &c
}

// Overlay lays over the layout one that holds only what flags say.
func (l *Layout) Overlay(flags *Layout) {
	if l.Why = "the layout says so"; flags.Problem != "" {
		l.Problem, l.Why = flags.Problem, ByFlag
	}
	l.Encoding, l.DecimalMark, l.Duplicates = cmp.Or(flags.Encoding, l.Encoding), cmp.Or(flags.DecimalMark, l.DecimalMark), cmp.Or(flags.Duplicates, l.Duplicates)
	if flags.Unlisted != "" && l.Unanswered == Refuse {
		l.Unanswered = ""
	}
	l.Forbidden, l.Unlisted, l.Unanswered = cmp.Or(flags.Forbidden, l.Forbidden), cmp.Or(flags.Unlisted, l.Unlisted), cmp.Or(flags.Unanswered, l.Unanswered)
	for word, number := range flags.Words {
		if l.Words == nil {
			l.Words = map[string]string{}
		}
		maps.DeleteFunc(l.Words, func(own, _ string) bool { return strings.EqualFold(own, word) })
		l.Words[word] = number
	}
	for _, limit := range flags.Limits {
		if !slices.Contains(l.Limits, limit) {
			l.Limits = append(slices.Clip(l.Limits), limit)
		}
	}
	if flags.Goals != nil {
		l.Goals = flags.Goals
	}
	for _, part := range flags.All {
		if at := slices.IndexFunc(l.All, func(own *Part) bool { return own.Role == part.Role }); at >= 0 {
			part.Resource, l.All = l.All[at].Resource, slices.Delete(l.All, at, at+1)
		}
		if part.Role != Allowed && part.Role != Count {
			l.Displace(part.Role, part.Resource)
		}
		l.All = append(l.All, part)
	}
}

// Displace takes a role from the parts that have it, in a resource.
func (l *Layout) Displace(role Role, resource string) {
	has := func(p *Part) bool { return p.Role == role && p.Resource == resource }
	for _, t := range l.Tables {
		for _, p := range t.Parts() {
			if p.AlsoValue = p.AlsoValue && role != Value; has(p) {
				p.Role, p.Why = "", "a flag chooses another"
			} else if p.Role == Choice && role == Value {
				p.Role, p.Rank, p.Why = Allowed, 0, "a flag gives the value"
			}
		}
	}
	l.All = slices.DeleteFunc(l.All, has)
}
