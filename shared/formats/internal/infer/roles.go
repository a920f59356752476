package infer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/shared/formats/internal/formula"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// settle completes each header's meaning by what its table is about, and by what its cells hold.
func (in *inference) settle() error {
	for _, f := range slices.Clone(in.all) {
		if f.AlsoValue {
			twin := *f
			twin.Part, twin.Role, twin.AlsoValue = &layout.Part{}, layout.Value, false
			f.Part.AlsoValue, in.all = true, append(in.all, &twin)
		}
		if f.Role == layout.Ignored || f.Role == layout.Attribute || f.Role == layout.RestOfName {
			in.give(f)
		} else if err := cmp.Or(in.settleByCells(f), in.settleByScope(f)); err != nil {
			return err
		}
	}
	return nil
}

func (in *inference) settleByCells(f *field) error {
	about := f.scope()
	marked := f.Role == "" && len(f.View.Keys) == 2 && f.Part.Names+layout.Role(f.View.Source.Key) != "" && f.Certainty == 0
	switch wordy := f.Role.IsNumber() && f.Numbers == 0 && f.Texts+f.Marks > 0 && !in.isNumeric(f); {
	case f.View.Source == nil:
	case in.isMentioned(f.Part.Header, layout.Job, layout.Machine, "") && in.isOnlyMentioned(f):
		f.Certainty = header.Qualified
		f.become(layout.Attribute, "a formula or a limit names it")
		in.give(f)
	case f.Role == layout.Capacity && f.Either && about != table.ByJob && f.OnlyMarks() &&
		(about == table.ByPair || in.candidates(layout.Weight) != nil || len(in.candidates(layout.Capacity)) > 1):
		f.become(layout.Allowed, "it holds only marks")
	case f.Role == layout.Allowed && f.Either && (about != table.ByMachine || !f.OnlyMarks()):
		f.become("", "")
	case f.Role == layout.Apart && f.Either && !f.Naming && f.isOfMachines() && f.OnlyMarks():
		f.become(layout.Forbidden, "its conflicts are with machines")
	case marked && f.OnlyMarks() && !in.isNumeric(f) && f.Marks > 0, marked && f.OnlyMarks() && in.hasOnlyJobWeights() && f.View.Grid:
		f.Certainty = header.Likely
		f.become(layout.Allowed, "it holds only marks")
		in.Notef("%s has only marks, so they are taken as the allowed pairs; another word in its corner, such as forbidden or profit, says otherwise", f.title())
	case marked && f.Unmarked == 1 && f.Least == 0 && f.Numbers >= 4 && in.hasOnlyJobWeights():
		return layout.Askf("%s holds 0 and 1 but for one cell, so it may say which pairs are allowed: correct the cell, or write profit or cost in its corner", f.title())
	case wordy && f.Dates == 0 && in.mustCount(f):
	case wordy && f.Certainty < header.ByFlag:
		f.Certainty = header.Likely
		f.become("", "it holds no numbers")
	case marked && f.Texts > 0, f.Role == "" && f.Certainty == 0 && about == table.ByPair && in.mayBeBids(f):
		f.Numbers, f.Texts, f.Marks = f.Numbers+f.Texts+f.Marks, 0, 0 // so that the loader asks for each word's number
	}
	return nil
}

// isOnlyMentioned reports whether a column that a formula or a limit names has no other use.
func (in *inference) isOnlyMentioned(f *field) bool {
	byWeight := slices.ContainsFunc(in.All, func(p *layout.Part) bool {
		jobs, machines, _ := formula.Mentions(p.Formula, f.Part.Header)
		return in.says[p].Role == layout.Weight && slices.ContainsFunc(append(jobs, machines...), func(name string) bool { return formula.Fits(f.Part.Header, name) })
	})
	switch {
	case f.Certainty == header.ByFlag, f.Part.Names != "":
		return false
	case f.Role == layout.Weight && byWeight && f.scope() != table.ByMachine:
		for _, w := range in.candidates(layout.Weight) {
			if w.Part.Formula != "" && w.Resource == "" {
				w.Resource, w.Timed = f.Resource, f.Timed
			}
		}
		return true
	case f.Role == layout.Capacity:
		return !f.Sure() || in.groupOf(f) != nil
	case f.Role == layout.Value:
		return f.scope() == table.ByMachine || slices.ContainsFunc(in.candidates(layout.Value), func(v *field) bool { return v.Part.Formula != "" })
	}
	return f.Role == "" || !f.Sure() || f.IsText() && f.Role.IsNumber() || f.Role.IsLink() && !in.namesSome(f, layout.Machine) && !f.Role.IsGroup() ||
		f.Role.OfMachine() && in.groupOf(f) != nil
}

// mustCount reports whether a column of words has a role that cannot go without a question.
func (in *inference) mustCount(f *field) bool {
	rivals := in.fields(func(other *field) bool {
		return other != f && in.isNumeric(other) && (other.Role == f.Role && other.scope() >= f.scope() || f.Role == layout.Value && other.Role == layout.Opening)
	})
	if f.Role == layout.Value {
		return f.Certainty >= header.Alone && f.scope() == table.ByPair || rivals == nil && !in.isMakespan() && (f.Sure() && f.scope() == table.ByJob && in.coordinates() == nil || f.scope() == table.ByPair)
	}
	return f.Certainty == header.Alone && f.Role == layout.Weight && rivals == nil || f.Certainty >= header.Qualified && !f.Role.IsAmount() && !f.Everyday && (f.Role != layout.Capacity || f.Resource == "")
}

// mayBeBids recognizes a few words that differ from pair to pair, where pairs have no other number.
func (in *inference) mayBeBids(f *field) bool {
	const mostWords = 8
	if f.Texts+f.Marks == 0 || f.Dates > 0 || f.Label == "" || slices.ContainsFunc(in.all, func(other *field) bool {
		return other.scope() == table.ByPair && other.Numbers > 0 && (other.Role == layout.Value || other.Role == "") || other.View == f.View && other.Role.IsLink() && other.Sure()
	}) {
		return false
	}
	var words table.Names
	return !f.some(func(cell string) bool { words.Add(cell); return len(words.List()) > mostWords }) && !f.View.Keys[0].Decides(f.Cells) && !f.View.Keys[1].Decides(f.Cells)
}

func (in *inference) settleByScope(f *field) error {
	switch about := f.scope(); {
	case f.Part.Role != "":
	case f.Role == layout.Count && f.Either && about == table.ByJob:
		f.Certainty = header.Likely
		f.become(layout.PerJob, "it counts machines for each job")
	case f.Role == layout.Count && f.Either && about == table.ByPair:
		f.become("", "call it count, or machines per job")
	case f.Role == layout.Capacity && about == table.ByJob && f.Certainty < header.ByFlag && in.machinesHaveLimits():
		if f.become("", "the machines have the capacities"); f.Sure() && !slices.ContainsFunc(in.fieldsOf(f.View), func(w *field) bool { return w.Role == layout.Weight }) {
			f.Certainty = header.AmongOthers
			f.become(layout.Weight, "it is what a job takes of a machine's capacity")
		}
	case about != table.ByMachine:
	case f.Role == layout.Capacity && f.Either && in.countsMachines(f):
		f.become(layout.Count, "it would hold no job")
		in.Notef("%s is taken as the count of such machines, as it would hold no job", f.title())
	case f.Role == layout.Count && f.Either && f.People && !in.isOfPeople(f.View):
		return layout.Askf("%s may be how many people each machine takes, or how many such machines there are", f.title()).
			OrRole("each takes at most so many", f.header(), layout.MaxJobs).OrRole("each takes at least so many", f.header(), layout.MinJobs).
			OrRole("there are so many alike ones", f.header(), layout.Count)
	case f.Role == layout.Weight:
		f.bare = true
		f.become(layout.Capacity, "it is a machine's")
	case f.Role == layout.Quantity:
		f.become(layout.Count, "it is a machine's")
	case f.Role == layout.MinLoad && f.Either:
		f.Certainty = header.Likely
	case f.Role == layout.Value && f.Either:
		f.Certainty = header.Likely
		f.become(layout.Opening, "it is a machine's")
	}
	return nil
}

func (in *inference) isOfPeople(v *table.View) bool {
	m := in.Glossary.Interpret(v.Keys[0].Header)
	return m.Role == layout.Machine && m.Either && in.has(v, layout.Capacity)
}

func (in *inference) machinesHaveLimits() bool {
	return slices.ContainsFunc(in.all, func(f *field) bool {
		return f.scope() == table.ByMachine && (f.Role == layout.Capacity || f.Role == layout.Weight)
	})
}

// countsMachines reports whether "available" stands beside another size, and is less than any job's.
func (in *inference) countsMachines(available *field) bool {
	isSize := func(f *field) bool { return f != available && (f.Role == layout.Weight || f.Role == layout.Capacity) }
	weights := in.fields(func(f *field) bool { return f.Role == layout.Weight && f.scope() >= table.ByJob })
	return slices.ContainsFunc(in.fieldsOf(available.View), isSize) && weights != nil &&
		!slices.ContainsFunc(weights, func(w *field) bool { return w.Least <= available.Most })
}

func (in *inference) hasOnlyJobWeights() bool {
	weights := in.candidates(layout.Weight)
	return len(weights) > 0 && !slices.ContainsFunc(weights, func(f *field) bool { return f.scope() == table.ByPair })
}

func (f *field) isOfMachines() bool {
	_, found := f.View.Key(layout.Machine)
	return found
}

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
			q.Or(fmt.Sprintf("%.60q counts", sheet), "--sheet", sheet)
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
			q.OrRole(f.Label+" is", f.header(), f.Role)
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
