package why

import (
	"maps"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// A kind is a sort of demand. They are tried for dropping in this order.
type kind int

const (
	together kind = iota
	apart
	spread // a job's copies are on different machines
	pinned
	limit
	fewestJobs
	leastLoad
	mostJobs
	resource
	capacity
	assigned
)

// A family holds demands of one kind: each of so many lists, jobs or machines asks one thing.
// Jobs are numbered as in the spec, so one demand covers a job's copies.
type family struct {
	kind     kind
	resource int
	members  []int
}

// demands lists all that a plan must do, besides using only pairs that are allowed.
func (d diagnosis) demands() []family {
	spec, r := d.whole, d.whole.Rules
	limited := func(limits []int64) []int {
		return where(len(limits), func(i int) bool { return limits[i] < gap.Unlimited })
	}
	above := func(entries []int64, neutral int64) []int {
		return where(len(entries), func(k int) bool { return entries[k] > neutral })
	}
	all := func(int) bool { return true }
	families := []family{
		{kind: together, members: where(len(r.Together), all)},
		{kind: apart, members: where(len(r.Apart), all)},
		{kind: spread, members: above(r.MachinesPerJob, 1)},
		{kind: pinned, members: slices.Sorted(maps.Keys(r.Pinned))},
		{kind: limit, members: where(len(r.Limits), func(k int) bool { return r.Limits[k].Penalty == nil })},
		{kind: fewestJobs, members: above(r.MinJobs, 0)},
		{kind: leastLoad, members: above(r.MinLoad, 0)},
		{kind: mostJobs, members: limited(r.MaxJobs)},
	}
	for k, each := range r.Resources {
		families = append(families, family{kind: resource, resource: k, members: limited(each.Capacities)})
	}
	families = append(families, family{kind: capacity, members: limited(spec.Capacities)})
	required := make([]bool, spec.Jobs)
	for job := range d.in.Jobs() {
		required[d.in.Origin(job)] = mustAssign(d.in, d.problem, job)
	}
	return append(families, family{kind: assigned, members: where(spec.Jobs, func(job int) bool { return required[job] })})
}

func mustAssign(in *gap.Instance, problem gap.Problem, job int) bool {
	_, mayStayOut := in.UnassignedCost(problem, job)
	return !mayStayOut
}

func where(count int, holds func(int) bool) (found []int) {
	for k := range count {
		if holds(k) {
			found = append(found, k)
		}
	}
	return found
}

// limits returns the spec's list that a family of upper limits stands for, or nil for another family.
func (f family) limits(spec gap.Spec) []int64 {
	switch f.kind {
	case mostJobs:
		return spec.Rules.MaxJobs
	case resource:
		return spec.Rules.Resources[f.resource].Capacities
	case capacity:
		return spec.Capacities
	}
	return nil
}

// A question is whether some plan keeps the rules of a spec, and assigns the jobs that are required.
type question struct {
	gap.Spec
	required []int
	// keepsJobs is set where the plan must fit the whole instance.
	keepsJobs bool
}

// ask returns the question that has only the given demands of the whole. Its lists of limits
// are its own, and its tables are the whole's.
func ask(whole gap.Spec, families []family) question {
	q, given := question{Spec: whole}, whole.Rules
	machines := len(whole.Capacities)
	q.Values, q.ValueDecimals, q.JobAttributes, q.MachineAttributes = nil, 0, nil, nil
	q.Rules = gap.Rules{
		MinimumsIfUsed: given.MinimumsIfUsed, Resources: slices.Clone(given.Resources),
		Quantities: make([]int64, whole.Jobs), Pinned: map[int]int{}, Start: given.Start,
	}
	r := &q.Rules
	for _, f := range families {
		switch f.kind {
		case together:
			r.Together = pick(given.Together, f.members)
		case apart:
			r.Apart = pick(given.Apart, f.members)
		case spread:
			r.MachinesPerJob = f.keep(given.MachinesPerJob, whole.Jobs, 1)
		case pinned:
			for _, job := range f.members {
				r.Pinned[job] = given.Pinned[job]
			}
		case limit:
			r.Limits = pick(given.Limits, f.members)
		case fewestJobs:
			r.MinJobs = f.keep(given.MinJobs, machines, 0)
		case leastLoad:
			r.MinLoad = f.keep(given.MinLoad, machines, 0)
		case mostJobs:
			r.MaxJobs = f.keep(given.MaxJobs, machines, gap.Unlimited)
		case resource:
			r.Resources[f.resource].Capacities = f.keep(f.limits(whole), machines, gap.Unlimited)
		case capacity:
			q.Capacities = f.keep(whole.Capacities, machines, gap.Unlimited)
		case assigned:
			q.required = f.members
		}
	}
	for job := range r.Quantities {
		// Copies that need no longer be apart are still there.
		r.Quantities[job] = copiesOf(given, job) / r.MachinesPerJob[job]
	}
	return q
}

// keep returns a list with the members' entries, and a neutral one for the rest.
func (f family) keep(entries []int64, length int, neutral int64) []int64 {
	kept := slices.Repeat([]int64{neutral}, length)
	for _, k := range f.members {
		kept[k] = entries[k]
	}
	return kept
}

func pick[T []int | gap.Limit](lists []T, places []int) (picked []T) {
	for _, k := range places {
		picked = append(picked, lists[k])
	}
	return picked
}

func copiesOf(r gap.Rules, job int) int64 {
	copies := int64(1)
	for _, counts := range [][]int64{r.Quantities, r.MachinesPerJob} {
		if counts != nil {
			copies *= counts[job]
		}
	}
	return copies
}
