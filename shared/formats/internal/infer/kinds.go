package infer

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
)

// An axis is what is known of a list of names: its kind, or else the one to take if nothing else tells.
type axis struct {
	kind, hint layout.Role
	why        string
	part       *layout.Part // nil for the names in headers or in choices
}

func (in *inference) axis(v *table.View, key int) *axis { return in.axes[v.Keys[key].Role] }

// orient settles the kind of each axis. The surest signs are a flag, choices and capacities; the
// next are a plain header and names in common with an axis that is settled; the last is a hint.
func (in *inference) orient() error {
	lists := slices.DeleteFunc(slices.Clone(in.views), func(v *table.View) bool { return len(v.Keys) != 1 })
	in.orientByFields(lists)
	for _, kind := range []layout.Role{layout.Job, layout.Machine} { // whose names may be the same numbers
		listed := func(v *table.View) bool { return len(v.Keys) == 2 || len(v.Keys) == 1 && in.axis(v, 0).kind == kind }
		at := slices.IndexFunc(lists, func(v *table.View) bool { return in.axis(v, 0).kind == "" && in.hint(v) == kind })
		if at >= 0 && !slices.ContainsFunc(in.views, listed) {
			in.setKind(lists[at], kind, layout.ByHeader)
		}
	}
	for open := in.orientByNames(); open != nil; open = in.orientByNames() {
		hinted := slices.IndexFunc(open, func(v *table.View) bool { return in.hint(v) != "" })
		if err := in.assume(open[max(hinted, 0)]); err != nil {
			return err
		}
	}
	in.findMachines(lists)
	in.giveKinds()
	for _, v := range in.views {
		if _, hasJobs := v.Key(layout.Job); len(v.Keys) == 2 && !hasJobs {
			return layout.Askf("%s: its rows have capacities, and so have its columns or choices, but only machines can: give one side's another role with --column", v.Label)
		}
	}
	return nil
}

func (in *inference) giveKinds() {
	for role, a := range in.axes {
		if *role = cmp.Or(a.kind, a.hint, layout.Job); a.part != nil {
			a.part.Why = a.why
		}
	}
}

// findMachines is for two lists that both passed for jobs, where nothing else gives machines. Those
// are the list with more of what both have, or else the one whose header has no word for jobs.
func (in *inference) findMachines(lists []*table.View) {
	given := slices.ContainsFunc(in.all, func(f *field) bool {
		return f.View.Keys == nil && (f.Role == layout.Count || f.Role == layout.Capacity && f.View.Source != nil)
	})
	isOther := func(v *table.View) bool {
		return len(v.Keys) == 2 || len(v.Keys) == 1 && in.axis(v, 0).kind != layout.Job
	}
	isNumbered := func(v *table.View) bool { return v.Records == 0 || decimal.IsNumber(v.Keys[0].Name(0)) }
	if given || len(lists) != 2 || slices.ContainsFunc(in.views, isOther) || alike(lists[0].Keys[0].Axis, lists[1].Keys[0].Axis) > sameLength && !isNumbered(lists[0]) {
		return
	}
	larger := in.compareWeights(lists[0], lists[1])
	named := func(v *table.View) bool { return in.Glossary.Interpret(v.Keys[0].Header).Role == layout.Job }
	for k, v := range lists {
		why := "it has more of what both lists have"
		if larger == 0 && named(lists[1-k]) && !named(v) && !isNumbered(v) {
			why = "the other list has the jobs"
		} else if larger != 1-2*k {
			continue
		}
		if in.axis(v, 0).why != layout.ByFlag && !v.Source.Shaped {
			in.setKind(v, layout.Machine, why)
			in.Notef("%s is taken as the machines, as %s; --machine-column chooses another", v.Line(cmp.Or(v.Keys[0].Label, "the table"), ""), why)
		}
	}
}

// compareWeights returns 1 if the first list has more in most of the resources that both have, -1 if the second has, and else 0.
func (in *inference) compareWeights(first, second *table.View) (votes int) {
	for _, f := range in.fieldsOf(first) {
		for _, other := range in.fieldsOf(second) {
			if f.Role == layout.Weight && other.Role == layout.Weight && f.Resource == other.Resource {
				votes += cmp.Compare(f.Most, other.Most)
			}
		}
	}
	return cmp.Compare(votes, 0)
}

// orientByFields makes machines of whatever has capacities, and goes by the columns that formulas name.
func (in *inference) orientByFields(lists []*table.View) {
	limited := func(v *table.View) bool {
		weighs := slices.ContainsFunc(in.fieldsOf(v), func(f *field) bool { return f.Role == layout.Weight && f.Sure() }) && in.axis(v, 0).hint != layout.Machine
		return slices.ContainsFunc(in.fieldsOf(v), func(f *field) bool {
			return f.Role.OfMachine() && (f.Sure() || f.Holds && f.Numbers > 0) && (!weighs || f.Role == layout.Capacity && in.limitsAnother(f))
		})
	}
	isMachines := func(v *table.View) bool {
		a := in.axis(v, 0)
		return a.kind == layout.Machine || a.kind == "" && a.hint != layout.Job && limited(v)
	}
	taken := slices.ContainsFunc(lists, isMachines)
	for _, v := range lists {
		a := in.axis(v, 0)
		// A table that is headed like one of jobs has the machines, unless another has, or it is the only one.
		overruled := a.kind == layout.Job && a.why == layout.ByHeader && !taken && len(in.blocks) > 1 && !in.isPairedAsJobs(v) &&
			slices.ContainsFunc(in.fieldsOf(v), func(f *field) bool { return f.Role == layout.Capacity || f.Role == layout.MaxJobs })
		mentions := func(kind layout.Role) bool {
			return slices.ContainsFunc(in.fieldsOf(v), func(f *field) bool {
				return in.isMentioned(f.Part.Header, kind) && !in.isMentioned(f.Part.Header, kind.Other())
			})
		}
		switch {
		case a.kind != "" && !overruled:
		case limited(v) && (!taken || a.hint != layout.Job || in.sharesNames(v, lists, isMachines) || slices.ContainsFunc(in.views, func(v *table.View) bool { return len(v.Keys) == 2 })):
			in.setKind(v, layout.Machine, "it has capacities")
		case a.kind == "" && mentions(layout.Job) != mentions(layout.Machine):
			in.setKind(v, map[bool]layout.Role{true: layout.Job, false: layout.Machine}[mentions(layout.Job)], "a formula says so")
		}
	}
}

// limitsAnother reports whether a capacity is named after a weight in another table, as "cpu capacity" is.
func (in *inference) limitsAnother(c *field) bool {
	isWeight := func(w *field) bool { return w.Role == layout.Weight && w.Resource == c.Resource }
	return c.Resource != "" && !slices.ContainsFunc(in.fieldsOf(c.View), isWeight) && slices.ContainsFunc(in.all, isWeight)
}

func (in *inference) isPairedAsJobs(v *table.View) bool {
	return slices.ContainsFunc(in.views, func(pairs *table.View) bool {
		return len(pairs.Keys) == 2 && slices.ContainsFunc(pairs.Keys, func(k table.Key) bool {
			return in.axes[k.Role].kind == layout.Job && k.Header == v.Keys[0].Header
		})
	})
}

func (in *inference) sharesNames(v *table.View, lists []*table.View, fits func(*table.View) bool) bool {
	return slices.ContainsFunc(lists, func(other *table.View) bool {
		return fits(other) && alike(v.Keys[0].Axis, other.Keys[0].Axis) > sameLength
	})
}

// orientByNames returns the views that are still open, those of pairs first.
func (in *inference) orientByNames() (open []*table.View) {
	views := slices.SortedStableFunc(slices.Values(in.views), func(a, b *table.View) int { return len(b.Keys) - len(a.Keys) })
	for settled := true; settled; {
		settled, open = false, nil
		for _, v := range views {
			if !slices.ContainsFunc(v.Keys, func(k table.Key) bool { return in.axes[k.Role].kind == "" }) {
				continue
			}
			kind := in.kindByNames(v)
			if kind == "" {
				open = append(open, v)
				continue
			}
			in.setKind(v, kind, "by the names that other lists have")
			settled = true
			if v.Grid && kind == layout.Job && v.Keys[0].Names == nil && v.Keys[1].Names == nil && in.Rows != kind {
				in.Notef("%s is read with a row for each job, as only that fits the other lists", in.fieldsOf(v)[0].title())
			}
		}
	}
	return open
}

// setKind settles the first axis, and with it the second.
func (in *inference) setKind(v *table.View, kind layout.Role, why string) {
	kinds := []layout.Role{kind, kind.Other()}
	if v.Grid && (in.has(v, layout.Apart) || in.has(v, layout.Together)) && v.Keys[0].Names != nil && alike(v.Keys[0].Axis, v.Keys[1].Axis) > sameLength {
		kinds = []layout.Role{layout.Job, layout.Job}
	}
	for k := range v.Keys {
		if a := in.axis(v, k); a.kind != kinds[k] {
			a.kind, a.why = kinds[k], why
		}
	}
}

// kindByNames returns the kind of the first axis, or "" if the names leave it open.
func (in *inference) kindByNames(v *table.View) layout.Role {
	first, last := v.Keys[0], v.Keys[len(v.Keys)-1]
	if kind := cmp.Or(in.axes[first.Role].kind, in.axes[last.Role].kind.Other()); kind != "" {
		return kind
	}
	asMachines, asJobs := in.likeness(first.Axis, layout.Machine), in.likeness(first.Axis, layout.Job)
	if len(v.Keys) == 2 {
		asMachines, asJobs = asMachines+in.likeness(last.Axis, layout.Job), asJobs+in.likeness(last.Axis, layout.Machine)
	}
	switch {
	case len(v.Keys) == 1 && first.Names != nil && in.axes[first.Role].hint != "" && max(asMachines, asJobs) <= sameLength:
		return ""
	case asMachines > asJobs:
		return layout.Machine
	case asJobs > asMachines:
		return layout.Job
	}
	return ""
}

// sameLength is a weaker sign than any name in common.
const sameLength = 1e-9

// alike says how much two axes have in common. Numbers may name both jobs and machines, so the header counts too.
func alike(a, b *table.Axis) float64 {
	switch {
	case a.Names == nil || b.Names == nil:
		return map[bool]float64{true: sameLength}[a.Len() == b.Len()]
	case a.Names.Overlap(b.Names) > 0 && strings.EqualFold(a.Header, b.Header) && !header.IsPlain(a.Header) && !strings.HasPrefix(a.Header, "("):
		return 1 + a.Names.Overlap(b.Names)
	}
	return a.Names.Overlap(b.Names)
}

// likeness is the most that an axis has in common with a settled one of a kind.
func (in *inference) likeness(a *table.Axis, kind layout.Role) (most float64) {
	for _, v := range in.views {
		if at := slices.IndexFunc(v.Keys, func(k table.Key) bool { return in.axes[k.Role].kind == kind }); at >= 0 {
			most = max(most, alike(a, v.Keys[at].Axis))
		}
	}
	return most
}

// hint returns the kind that the user, a corner or a field suggests for a view's first axis.
func (in *inference) hint(v *table.View) layout.Role {
	first := in.axis(v, 0).hint
	switch {
	case v.Grid:
		return cmp.Or(in.Rows, first, in.axis(v, 1).hint.Other())
	case len(v.Keys) == 2:
		return cmp.Or(in.kindByLimits(v), first, in.Rows)
	case first == "" && slices.ContainsFunc(in.fieldsOf(v), func(f *field) bool { return f.Role != "" && f.Sure() }):
		return layout.Job
	}
	return first
}

// kindByLimits looks in a list of pairs for a machine's field, such as its capacity, that goes with one key alone.
func (in *inference) kindByLimits(v *table.View) layout.Role {
	for _, f := range in.fieldsOf(v) {
		if f.Role.OfMachine() {
			return map[[2]bool]layout.Role{{true, false}: layout.Machine, {false, true}: layout.Job}[[2]bool{v.Keys[0].Decides(f.Cells), v.Keys[1].Decides(f.Cells)}]
		}
	}
	return ""
}

// assume settles a view by its hint, or else as the matrices before it, or with machines in its rows.
func (in *inference) assume(v *table.View) error {
	kind, why := in.hint(v), "by its headers"
	before := slices.IndexFunc(in.views, func(other *table.View) bool { return other.Grid && in.axis(other, 0).kind != "" })
	switch down := v.Keys[0]; {
	case kind != "":
	case len(v.Keys) == 1, !v.Grid && v.Keys[1].Of == nil, v.Grid && in.isAnswers(v):
		kind, why = layout.Job, "nothing says that it lists machines"
	case down.Label != "" && !v.Grid:
		kind, why = layout.Job, "it comes first"
		in.Notef("%s is taken as the job; --job-column chooses another", v.Line(down.Label, ""))
	case before >= 0:
		kind, why = in.axis(in.views[before], 0).kind, "as in the matrix before it"
	case down.Names != nil && in.likeness(down.Axis, layout.Machine) > 0:
		return layout.Askf("%s: ambiguous: the rows and the columns have the same names", v.Label).
			Or("a row is a job", "--rows", "jobs").Or("a row is a machine", "--rows", "machines")
	default:
		kind, why = layout.Machine, "assumed"
		if v.Records > 1 && !in.has(v, layout.Apart) && !in.has(v, layout.Together) {
			in.Notef("%s: nothing tells whether a row is a machine or a job, so it is a machine; --rows jobs says otherwise", v.Label)
		}
	}
	in.setKind(v, kind, why)
	return nil
}

// isAnswers recognizes a survey's matrix, which has a row for each person who is to be placed.
func (in *inference) isAnswers(v *table.View) bool {
	f, corner := in.fieldsOf(v)[0], v.Keys[0].Header
	isStamped := slices.ContainsFunc(v.Source.Columns, func(c *table.Column) bool { return c.Profile().Dates > 0 })
	if v.Source.Shaped || f.Role != "" && !header.AsksForOrder(f.Text) {
		return false
	}
	const leastRanks = 3
	byRows, _ := f.countRankings(v.Keys[0])
	byColumns, _ := f.countRankings(v.Keys[1])
	return v.Keys[1].Len() >= leastRanks && 2*byRows >= v.Keys[0].Len() && 2*byColumns < v.Keys[1].Len() ||
		f.Role == "" && (f.Texts > f.Numbers || isStamped || !header.IsPlain(corner) && !strings.ContainsAny(corner, `/\`))
}

// names reports whether a text is the name of a job, or of a machine, or else its number.
func (in *inference) names(kind layout.Role, text string) bool {
	number, err := strconv.Atoi(text)
	named, counted := false, false
	for _, v := range in.views {
		for _, k := range v.Keys {
			if *k.Role == kind && k.Names != nil && k.Names.Has(text) {
				return true
			}
			named = named || *k.Role == kind && k.Names != nil && !slices.ContainsFunc(v.Fields, func(f *table.Field) bool { return f.Role.IsLink() && len(v.Fields) == 2 })
			counted = counted || *k.Role == kind && k.Names == nil && err == nil && number >= 0 && number < k.Count
		}
	}
	return counted && !named
}

// lists reports whether any view has names of a kind.
func (in *inference) lists(kind layout.Role) bool {
	return slices.ContainsFunc(in.views, func(v *table.View) bool { _, found := v.Key(kind); return found })
}
