package infer

import (
	"cmp"
	"slices"

	"github.com/gapsweep/gapsweep/shared/formats/internal/formula"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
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
		return other != f && in.isNumeric(other) && (other.Role == f.Role && other.scope() >= f.scope() || f.Role == layout.Value && f.scope() == table.ByJob && (other.Role == layout.Opening || other.Role == layout.Value))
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
