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

// chooseSheet leaves one of the sheets that each hold pairs with all their numbers.
func (in *inference) chooseSheet() error {
	var whole, all []string
	for _, v := range in.views {
		if values, weights := in.has(v, layout.Value), in.has(v, layout.Weight); v.Source != nil && v.Source.Sheet != "" && v.Scope() >= table.ByJob && (values || weights) {
			if all = append(all, v.Source.Sheet); v.Scope() == table.ByPair && values && weights {
				whole = append(whole, v.Source.Sheet)
			}
		}
	}
	isChosen := func(name string) bool { return strings.EqualFold(name, in.Sheet) }
	switch whole = slices.Compact(whole); {
	case in.Sheet == "" && len(whole) > 1:
		q := layout.Askf("the sheets %q each hold pairs: choose one with --sheet", whole)
		for _, sheet := range whole {
			q = q.Or(fmt.Sprintf("%.60q counts", sheet), "--sheet", sheet)
		}
		return q
	case in.Sheet == "" || all == nil:
		return nil
	case !slices.ContainsFunc(all, isChosen):
		return fmt.Errorf("no sheet of pairs is called %q; the sheets of pairs are %q", in.Sheet, slices.Compact(all))
	}
	for _, own := range in.fields(func(f *field) bool { return f.View.Source != nil && isChosen(f.View.Source.Sheet) && f.Role.IsAmount() }) {
		for _, rival := range in.candidates(own.Role) {
			if v := rival.View; v.Source != nil && v.Source.Sheet != "" && !isChosen(v.Source.Sheet) && v.Scope() == own.scope() && (own.Role == layout.Value || rival.Resource == own.Resource) {
				for _, f := range in.fieldsOf(v) {
					f.Meaning, f.Part.Why = header.Meaning{Certainty: header.ByFlag}, "--sheet chooses another"
				}
			}
		}
	}
	return nil
}

// rank orders the values, or the weights: a flag, then what says most, then the surest header.
func rank(f *field) int {
	rank := 20*int(f.scope()) + int(f.Certainty)
	if f.scope() == table.ByPair && !f.View.Grid {
		rank += 10
	}
	if f.Certainty == header.ByFlag {
		rank += 100
	}
	return rank
}

// best returns the first in rank, or nil of none. A tie is a question.
func best(fields []*field, rank func(*field) int) (best *field, err error) {
	for _, f := range fields {
		if best == nil || rank(f) > rank(best) {
			best = f
		}
	}
	for _, f := range fields {
		if f != best && rank(f) == rank(best) {
			return nil, askWhich(best, f)
		}
	}
	for _, f := range fields {
		if f != best {
			f.Part.Why = fmt.Sprintf("the %s is %s", best.Role, best.labelBeside(f))
		}
	}
	return best, nil
}

func askWhich(first, second *field) *layout.Question {
	q := layout.Askf("%s and %s could both be the %s: choose with %s, or rename one", first.title(), second.labelBeside(first), first.Role, flagFor(first.Role))
	for _, f := range []*field{first, second} {
		if f.header() != "" && first.header() != second.header() {
			q = q.OrRole(f.Label+" is", f.header(), f.Role)
		}
	}
	return q
}

func (in *inference) chooseValue() (err error) {
	values := in.fields(func(f *field) bool { return f.Role == layout.Value && f.scope() != table.ByMachine })
	isCost := func(f *field) bool { return f.Implied == gap.Min && f.Certainty < header.ByFlag }
	if at := slices.IndexFunc(values, isCost); at >= 0 && len(values) > 1 && len(in.candidates(layout.Weight)) == 0 &&
		slices.ContainsFunc(in.candidates(layout.Capacity), func(f *field) bool { return f.Budget }) {
		values[at].Certainty = header.AmongOthers
		values[at].become(layout.Weight, "a budget limits it")
		values = slices.Delete(values, at, at+1)
	}
	if in.value, err = best(values, rank); err == nil && in.value == nil {
		in.value = cmp.Or(in.unnamedValue(), in.timesAsValue())
	}
	if in.value != nil {
		in.give(in.value)
	}
	for _, f := range values {
		if f != in.value && f.Label == table.Ranks && err == nil {
			in.demoteChoices(f)
		}
	}
	return err
}

// demoteChoices is for choices whose ranks yield to another value. Beside a formula they still say what is allowed.
func (in *inference) demoteChoices(ranks *field) {
	for _, f := range in.views[slices.Index(in.views, ranks.View):] {
		for _, choice := range f.Fields {
			if f.Source == ranks.View.Source && choice.Role == layout.Choice {
				choice.Role, choice.Rank, choice.Why = map[bool]layout.Role{true: layout.Allowed}[in.value.Part.Formula != ""], 0, ranks.Part.Why
			}
		}
	}
}

// unnamedValue finds values that no header names as such: the only numbers that pairs have.
// A makespan has no use for values, so there such numbers are the weights.
func (in *inference) unnamedValue() *field {
	weights, unknown := in.candidates(layout.Weight), in.unknown(table.ByPair)
	if len(unknown) != 1 || !unknown[0].View.Grid && len(weights) > 0 && rank(weights[0]) >= rank(unknown[0]) {
		if unknown = in.unknown(table.ByJob); in.isMakespan() && len(weights) == 0 && len(unknown) == 1 || len(unknown) == 1 && len(weights) == 0 && unknown[0].View.Source.Shaped {
			unknown[0].Certainty = header.AmongOthers
			unknown[0].become(layout.Weight, "the jobs have no other numbers")
		}
		return nil
	}
	f := unknown[0]
	f.Certainty, f.unnamed = header.AmongOthers, true
	if !in.isMakespan() {
		f.become(layout.Value, "the pairs have no other numbers")
		return f
	}
	if !slices.ContainsFunc(weights, func(w *field) bool { return w.scope() == table.ByPair }) {
		f.become(layout.Weight, "the pairs have no other numbers")
	}
	return nil
}

// timesAsValue finds times by pair that no capacity limits.
func (in *inference) timesAsValue() *field {
	weights := in.candidates(layout.Weight)
	at := slices.IndexFunc(weights, func(f *field) bool {
		return f.Timed && f.scope() == table.ByPair && !f.Further && f.Certainty < header.ByFlag
	})
	if at < 0 || in.isMakespan() || len(in.candidates(layout.MinLoad))+len(in.candidates(layout.Value)) > len(in.fields(func(f *field) bool { return f.Role == layout.Value && f.scope() == table.ByMachine })) {
		return nil
	}
	times, alone := weights[at], !slices.ContainsFunc(weights, func(f *field) bool { return !f.Timed && f.Certainty >= header.Qualified })
	for _, c := range in.candidates(layout.Capacity) {
		if holdsSeveral := c.Most > times.Least || c.Numbers == 0; c.Timed || holdsSeveral && (alone || c.Resource == times.Resource) {
			return nil
		}
	}
	times.Implied = gap.Min
	times.become(layout.Value, "there is no other, and no capacity limits it")
	in.Notef("%s is the value, as there is no other and no capacity limits it; --problem makespan balances it instead", times.title())
	return times
}

// trust orders the fields that give machines or jobs one thing.
func trust(f *field) int {
	switch {
	case f.Certainty == header.ByFlag:
		return 11 - min(len(f.View.Keys), 1) // a number in a flag beats a column that a flag names
	case f.scope() == table.ForAll:
		return 1
	case f.bare && f.Timed: // a machine's "hours" are surer than its "slots", while its "weight" may be its own
		return 2 + int(header.Likely)
	case f.bare:
		return 2
	}
	return 2 + int(min(f.Certainty, header.Qualified))
}

// giveTrusted gives their role to the most trusted fields, one of each view. They must then agree.
func (in *inference) giveTrusted(fields []*field) error {
	for _, f := range fields {
		top := slices.MaxFunc(fields, func(a, b *field) int { return trust(a) - trust(b) })
		if group := in.groupOf(f); group != nil && top.Certainty < header.ByFlag && f.Sure() {
			return in.askOfGroup(f, group, fields)
		}
		if trust(f) < trust(top) {
			f.Part.Why = fmt.Sprintf("the %s is %s", f.Role, top.labelBeside(f))
			continue
		}
		rivals := slices.DeleteFunc(slices.Clone(fields), func(other *field) bool { return other.View != f.View || trust(other) != trust(f) })
		best, err := best(rivals, func(f *field) int { return int(f.Certainty) })
		if err != nil {
			return err
		}
		if best == f {
			in.give(f)
		}
	}
	return nil
}

func (in *inference) chooseRules() error {
	hasPairs := slices.ContainsFunc(in.all, func(f *field) bool {
		return f.Part.Role.IsAmount() && f.scope() == table.ByPair && f.Part.Formula == ""
	})
	rules := map[layout.Role][]*field{}
	for _, f := range in.fields(func(f *field) bool { return f.Role != "" && f.Part.Role == "" && f.Role != layout.Capacity }) {
		switch about := f.scope(); {
		case f.Role == layout.Value && about == table.ByMachine && f.Certainty == header.ByFlag && (in.value == nil || in.value.Certainty < header.ByFlag):
			return layout.Askf("%s is by machine, but a value is by job or by pair", f.title()).
				OrRole("it is paid once for using the machine", f.header(), layout.Opening).Or("it is paid for each job", "--value", "machine."+f.header())
		case f.Role == layout.Value && about == table.ByMachine && in.value == nil && f.Implied != gap.Max && !in.isMakespan():
			f.Certainty = header.AmongOthers
			f.become(layout.Opening, "it is a machine's, and there is no other value")
		case f.Role == layout.Value && about == table.ByMachine:
			f.Part.Why = "if it is paid once for using the machine, call it opening cost"
			continue
		case f.Label == "" && !f.Sure() && hasPairs:
			f.Part.Why = "call its sheet or title pinned, current, allowed or forbidden"
			continue
		case f.Role.IsAmount(), f.Role.IsKey(), !f.Sure() && f.Label != "", about == table.ByMachine && (f.Role == layout.PerJob || f.Role == layout.UnassignedCost):
			continue
		}
		rules[f.Role] = append(rules[f.Role], f)
	}
	for _, name := range layout.Roles() {
		role := layout.Role(name)
		// A number of machines for all is checked against those that are listed.
		rivals := slices.DeleteFunc(slices.Clone(rules[role]), func(f *field) bool {
			return role.IsLink() || role == layout.Count && !f.isOfMachines() && in.lists(layout.Machine)
		})
		for _, f := range rules[role] {
			if !slices.Contains(rivals, f) {
				in.give(f)
			}
		}
		if err := in.giveTrusted(rivals); err != nil {
			return err
		}
	}
	return nil
}
