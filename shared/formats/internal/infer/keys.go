package infer

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
)

// surest returns the column that is likeliest to hold a kind of names, or nil.
func (b *block) surest(kind layout.Role, but *column) (best *column) {
	for _, c := range b.columns {
		if c != but && c.Role == kind && (best == nil || c.Certainty > best.Certainty ||
			c.Certainty == best.Certainty && c.Distinct() && !best.Distinct()) {
			best = c
		}
	}
	return best
}

// chooseKeys finds the columns that say what each row is about, and perhaps one with the rest of the name.
func (in *inference) chooseKeys(b *block, wide bool) (keys []*column, rest *column) {
	job, machine := b.surest(layout.Job, nil), b.surest(layout.Machine, nil)
	if resource := b.first(func(c *column) bool { return c.Role == layout.Weight && c.Either }); resource != nil && machine == nil {
		machine = resource
		machine.Role, machine.Certainty = layout.Machine, header.Qualified
	}
	amounts, flagged := b.has(layout.Role.IsAmount), b.first(func(c *column) bool { return c.Role.IsKey() && c.Certainty == header.ByFlag })
	switch first := cmp.Or(job, machine); {
	case len(b.columns) == 0:
		return nil, nil
	case b.chosen != nil && flagged == nil:
		return []*column{b.chosen}, nil
	case wide && flagged != nil:
		return []*column{flagged}, nil
	case wide:
		return b.respondent()
	case job != nil && machine != nil:
		keys = in.pairOrFirst(b, job, machine)
	case first != nil && (first.Sure() || b.unnamedKey(nil) == nil):
		keys = []*column{first}
	case b.unnamedKey(nil) != nil:
		keys = []*column{b.asKey(b.unnamedKey(nil))}
	}
	if len(keys) == 1 && b.hasMentions() && !keys[0].Distinct() && !b.hasRole(layout.Value) { // a list whose rows have no names
		return nil, nil
	}
	if len(keys) == 1 && !b.title.Role.IsGroup() && (amounts || !b.has(layout.Role.IsLink)) && !keys[0].Distinct() {
		keys = in.withSecondKey(b, keys[0])
	}
	if len(keys) == 1 {
		keys[0] = in.idOrName(b, keys[0])
	}
	return keys, nil
}

// pairOrFirst returns both columns, or the surer one if the other only describes it.
func (in *inference) pairOrFirst(b *block, job, machine *column) (keys []*column) {
	amounts := b.has(layout.Role.IsAmount)
	keys = []*column{job, machine}
	if job.Certainty < machine.Certainty || job.Certainty == machine.Certainty && job.At > machine.At {
		slices.Reverse(keys)
	}
	if in.isJoint(b, keys[1]) && !in.isJoint(b, keys[0]) {
		slices.Reverse(keys)
	}
	ofOneKind := in.isJoint(b, keys[0]) && !amounts || amounts && !b.hasRole(layout.Capacity) || !amounts && keys[0].Either && b.has(layout.Role.OfMachine) || keys[1].Certainty == header.AmongOthers
	if keys[1].mentioned || keys[1].Certainty < header.Qualified && ofOneKind && keys[0].Distinct() {
		keys = keys[:1] // the second only describes the first
	}
	return keys
}

// asKey takes its meaning from a column of names. That of a corner speaks for the table.
func (b *block) asKey(c *column) *column {
	if c == b.columns[0] && c.Role != "" && !c.Role.IsKey() && !b.title.Role.OfMachine() {
		b.title = c.Meaning
	}
	if c.Meaning = (header.Meaning{}); b.title.Role.IsLink() {
		c.Role = layout.Job
	}
	return c
}

// respondent finds who made a row's choices. Rows with one name are one person, unless a surname or an address tells them apart.
func (b *block) respondent() (keys []*column, rest *column) {
	names := b.those(func(c *column) bool { return c.Dates == 0 && c.Role == layout.Job && c.Sure() })
	names = append(names, b.those(func(c *column) bool {
		return c.Dates == 0 && (c.Role.IsKey() && c.Sure() || c.Role == "" && c.isText() && (header.IsPlain(c.Header) || header.IsName(c.Header)))
	})...)
	others := b.those(func(c *column) bool {
		return c.Dates == 0 && c.Role == "" && header.IsIdentity(c.Header) && c.Texts+c.Numbers > 0
	})
	if b.numbering != nil && b.numbering.Header != "" && b.first(func(c *column) bool { return c.Dates > 0 }) == nil {
		others = append(others, b.numbering)
	}
	if names == nil && others != nil {
		names = others
	} else if key := cmp.Or(b.unnamedKey(nil), b.first(func(c *column) bool { return c.At == b.Columns[0].At && c.Role == "" })); names == nil && key != nil {
		names = []*column{key}
	} else if names == nil {
		return nil, nil
	}
	key := slices.MaxFunc(names, func(p, q *column) int { return p.Key().Len() - q.Key().Len() })
	if surname := b.first(func(c *column) bool { return header.IsSurname(c.Header) }); surname != nil && !key.Distinct() {
		if given := b.first(func(c *column) bool { return c != surname && slices.Contains(names, c) && header.IsName(c.Header) }); given != nil {
			return []*column{given}, surname
		}
	}
	if at := slices.IndexFunc(others, func(c *column) bool { return header.TellsApart(c.Header) && c.Key().Len() > key.Key().Len() }); at >= 0 {
		key = others[at]
	}
	return []*column{key}, nil
}

// idOrName moves the key to the column that a list of pairs refers to, or that tells the rows apart.
func (in *inference) idOrName(b *block, key *column) *column {
	paired := slices.ContainsFunc(in.blocks, func(b *block) bool { return b.hasRole(layout.Job) && b.hasRole(layout.Machine) })
	referred := func(c *column) bool { return paired && in.elsewhere(b, c.cell(0)) }
	for _, c := range append(slices.Clip(b.columns), b.numbering) {
		if c != nil && key.Certainty < header.ByFlag && !in.isJoint(b, key) && in.isJoint(b, c) {
			c.Meaning = map[bool]header.Meaning{true: c.Meaning, false: key.Meaning}[c.Role.IsKey()]
			return c
		}
		if c == nil || c == key || c.Header == "" || !header.IsPlain(c.Header) && (c.Role == "" || c.Role != key.Role) || key.Certainty == header.ByFlag {
			continue
		}
		if !referred(key) && (referred(c) || !key.Distinct()) && c.Distinct() {
			c.Meaning = key.Meaning
			return c
		}
	}
	return key
}

// isJoint reports whether a column lists each name once that another table repeats under the same header, or has in its headers.
func (in *inference) isJoint(b *block, c *column) bool {
	if c.Role != "" && !c.Role.IsKey() || c.mentioned || len(in.blocks) == 1 || !c.Distinct() {
		return false
	}
	return slices.ContainsFunc(in.blocks, func(other *block) bool {
		if other.Table == b.Table || other.Shaped {
			return false
		}
		headed := other.those(func(own *column) bool {
			pattern, _ := in.pattern(other, own)
			return c.isText() && own.Header != "" && c.Key().Names.Has(table.Fit(cmp.Or(pattern, "*"), own.Header))
		})
		own := other.first(func(own *column) bool { return strings.EqualFold(own.Header, c.Header) && !header.IsPlain(c.Header) })
		return len(headed) > 1 || own != nil && !other.label().Distinct() && holds(c.Key().Names, own.Key().Names) > 0.5
	})
}

// unnamedKey returns a column of names whose header has no word for jobs or machines, or nil.
func (b *block) unnamedKey(but *column) *column {
	first := b.columns[0]
	for _, fits := range []func(*column) bool{
		func(c *column) bool { return c.Role == "" && c.isText() && header.IsPlain(c.Header) },
		func(c *column) bool {
			return c == first && c.Role == "" && header.IsIdentity(c.Header) && but == nil && b.hasMentions()
		},
		func(c *column) bool { return c.isName() && (c.Role == "" || c == first && c.Certainty < header.ByFlag) },
		func(c *column) bool {
			return but == nil && c.isName() && c.Numbers == 0 && c.Distinct() && c.Certainty < header.ByFlag && !c.Role.IsLink()
		},
		func(c *column) bool { return but == nil && c.Role == "" && c.Header != "" && header.IsPlain(c.Header) },
		func(c *column) bool { return c.isText() && c.Role == "" },
		func(c *column) bool {
			return c.Role == "" && !c.mentioned && (but == nil && c == first && len(b.columns) > 1 ||
				but != nil && !c.Distinct() && (header.IsIdentity(c.Header) || c.At <= 1 && len(b.columns) > 2))
		},
		func(c *column) bool { // "disk" above 1, 2, 3
			return c == first && len(b.columns) == 2 && c.Certainty == header.Likely && c.Len > 1 && c.counts() && !strings.HasSuffix(c.Header, "s") &&
				(b.columns[1].Role == "" || b.columns[1].Role == layout.Weight && !b.columns[1].Sure())
		},
	} {
		if c := b.first(func(c *column) bool { return c != but && fits(c) }); c != nil {
			return c
		}
	}
	return nil
}

func (b *block) hasMentions() bool {
	return b.first(func(c *column) bool { return c.mentioned }) != nil
}

// withSecondKey takes a list in which names repeat for one of pairs, as "student,project" or "order,line".
func (in *inference) withSecondKey(b *block, first *column) []*column {
	second := b.unnamedKey(first)
	if first.Role != "" {
		second = cmp.Or(b.surest(first.Role, first), second)
	}
	alike := second != nil && second.Role == first.Role && first.Role != ""
	switch {
	case second == nil:
		return []*column{first}
	case alike && !first.Either && !second.Either && second.Distinct(): // a customer's orders
		return []*column{second}
	case alike && first.Either && !second.Either:
		first, second = second, first
	}
	if second.Meaning = (header.Meaning{Role: first.Role.Other()}); alike {
		first.Certainty = min(first.Certainty, header.Likely)
	}
	if second.Role != "" {
		in.Notef("%s: %s is taken as the other side of each pair; --job-column and --machine-column choose", b.Label, second.Label)
	}
	return []*column{first, second}
}
