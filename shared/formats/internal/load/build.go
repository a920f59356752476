package load

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/limit"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// maxAlike limits the machines that counts make, since a few bytes can ask for any number.
const maxAlike = 1_000_000

// A builder holds the user's numbers by job, by machine and by pair. Its machines are the
// tables' own, of which each may stand for several.
type builder struct {
	*loader
	*pairs
	links *links
	// request has the limits and the goals.
	request limit.Request
	// spec has all but the numbers that are scaled.
	spec                  gap.Spec
	capacities            []decimal.List // by resource
	minLoad, opening      decimal.List   // by machine
	moveCosts, unassigned decimal.List   // by job; empty if there are none
	origin                []int          // of each machine of the instance
	places                []int          // of the values, then of each resource
	rounded               []bool
}

func (d *loader) build() (Result, error) {
	l, err := d.link()
	if err != nil {
		return Result{}, err
	}
	p, err := d.pairUp(l)
	if err != nil {
		return Result{}, err
	}
	b := &builder{loader: d, pairs: p, links: l, spec: gap.Spec{Name: d.extras.Name, Jobs: d.jobs.count, JobNames: d.jobs.list(), WeightName: d.resources[0].name}}
	for _, step := range []func() error{b.gatherCounts, b.gatherLimits, b.multiply} {
		if err := step(); err != nil {
			return Result{}, err
		}
	}
	in, err := b.attempt()
	if (err != nil || slices.Contains(b.rounded, true)) && b.forbidAllStandIns() {
		if b.pairs, err = d.pairUp(l); err == nil {
			in, err = b.attempt()
		}
	}
	if err != nil {
		return Result{}, err
	}
	start, err := b.plan(in)
	if err == nil && start != nil && b.moveCosts.Len() > 0 {
		b.spec.Rules.Start = start
		in, err = gap.New(b.scale(false))
	}
	if err != nil {
		return Result{}, err
	}
	b.request = d.extras.Stated
	if b.request.Texts, b.request.Start = append(slices.Clip(b.request.Texts), d.Limits...), start; d.Goals != nil {
		b.request.Goals = d.Goals
	}
	if in, err = limit.Apply(in, d.direction(), b.request); err != nil {
		return Result{}, err
	}
	if in, err = b.boundCapacities(in); err != nil {
		return Result{}, err
	}
	return Result{Instance: in, Start: start, Rounding: b.rounding()}, nil
}

func (b *builder) attempt() (*gap.Instance, error) {
	b.choosePlaces()
	in, err := gap.New(b.scale(false))
	if err != nil {
		return nil, cmp.Or(b.overflow(), err)
	}
	return in, nil
}

func (b *builder) forbidAllStandIns() (found bool) {
	for group, f := range b.amountFields() {
		floor := 0.0 // a weight within a capacity is meant as it is
		if group > 0 {
			floor = largest(&b.capacities[group-1])
		}
		troubled := b.rounded[group] || b.load(group) > b.ceiling(group)
		found = f != nil && troubled && b.forbidStandIns(f, floor) || found
	}
	return found
}

func (b *builder) gatherCounts() error {
	rules := &b.spec.Rules
	var errs [4]error
	rules.MaxJobs, errs[0] = b.counts(layout.MaxJobs, &b.machines, gap.Unlimited)
	rules.MinJobs, errs[1] = b.counts(layout.MinJobs, &b.machines, 0)
	rules.Quantities, errs[2] = b.counts(layout.Quantity, &b.loader.jobs, 1)
	rules.MachinesPerJob, errs[3] = b.counts(layout.PerJob, &b.loader.jobs, 1)
	for machine, most := range rules.MaxJobs {
		rules.MaxJobs[machine] = min(most, gap.Unlimited)
	}
	for _, f := range b.rules[layout.IfUsed] {
		first := true
		errs[0] = cmp.Or(errs[0], eachMark(f, func(record int, yes bool) error {
			if !first && yes != rules.MinimumsIfUsed && f.Text(record) != "" {
				return f.Errorf(record, "%s must be the same for all machines", f.Label)
			}
			if f.Text(record) != "" {
				rules.MinimumsIfUsed, first = yes, false
			}
			return nil
		}))
	}
	rules.Together, rules.Apart = b.links.together, b.links.apart
	return cmp.Or(errs[:]...)
}

func (b *builder) gatherLimits() error {
	var errs [4]error
	b.minLoad, errs[0] = b.gather(b.rules[layout.MinLoad], &b.machines)
	b.opening, errs[1] = b.gather(b.rules[layout.Opening], &b.machines)
	b.moveCosts, errs[2] = b.gatherMoveCosts()
	if fields := b.rules[layout.UnassignedCost]; fields != nil {
		b.unassigned, errs[3] = b.gather(fields, &b.loader.jobs)
	}
	for _, r := range b.resources {
		capacities, err := b.gather(r.capacities, &b.machines)
		if err != nil {
			return err
		}
		for machine := range b.machines.count {
			switch n := capacities.At(machine); {
			case n == missing && r.capacities != nil && !b.isListed(machine, r.capacities[0].View):
				return fmt.Errorf("%s: %s has no capacity, as this table does not list it, though %s has it: correct its spelling, or add it",
					r.capacities[0].View.Label, b.machines.name(machine), b.machines.first.Label)
			case n == missing && r.capacities != nil:
				return fmt.Errorf("%s: %s has no capacity in %s: inf stands for no limit, and --column gives a header another role",
					r.capacities[0].View.Label, b.machines.name(machine), r.capacities[0].Label)
			case n == missing, n.Places == 0 && n.Digits > gap.Unlimited:
				capacities.Set(machine, decimal.Number{Digits: 1, Kind: decimal.Infinite})
			}
		}
		b.capacities = append(b.capacities, capacities)
	}
	return cmp.Or(errs[:]...)
}

func (b *builder) isListed(machine int, v *table.View) bool {
	key, keyed := b.key(v, layout.Machine)
	return !keyed || key.to == nil && machine < key.Len() || slices.Contains(key.to, int32(machine))
}

// gatherMoveCosts lets a cost that a table states in some of its rows, and always the same, hold for all jobs.
func (b *builder) gatherMoveCosts() (costs decimal.List, err error) {
	fields := b.rules[layout.MoveCost]
	if fields == nil {
		return costs, nil
	}
	costs, err = b.gather(fields, &b.loader.jobs)
	first := costs.IndexFunc(decimal.Number.Finite)
	if first < 0 {
		return decimal.List{}, err
	}
	common, source := costs.At(first), fields[0].View.Source
	if source != nil && !source.Shaped && costs.IndexFunc(func(n decimal.Number) bool { return n.Finite() && n != common }) < 0 {
		for job := range costs.Len() {
			costs.Set(job, common)
		}
	}
	return costs, err
}

// multiply lays out the machines that a count makes several of, and numbers them from 1.
func (b *builder) multiply() error {
	counts, err := b.counts(layout.Count, &b.machines, 1)
	if err != nil {
		return err
	}
	if counts == nil {
		counts = slices.Repeat([]int64{1}, b.machines.count)
	}
	names := b.machines.list()
	for machine, count := range counts {
		if count > 1 && count > int64(maxAlike-len(b.origin)) {
			return fmt.Errorf("%s: the counts make more than the limit of %d machines", b.rules[layout.Count][0].Title(), maxAlike)
		}
		for k := range count {
			b.origin = append(b.origin, machine)
			if names != nil && count > 1 {
				b.spec.MachineNames = append(b.spec.MachineNames, fmt.Sprintf("%s #%d", names[machine], k+1))
			} else if names != nil {
				b.spec.MachineNames = append(b.spec.MachineNames, names[machine])
			}
		}
	}
	everyJob := make([]int, b.spec.Jobs)
	for job := range everyJob {
		everyJob[job] = job
	}
	b.spec.JobAttributes, b.spec.MachineAttributes = textsOf(b.loader.jobs.attributes, everyJob), textsOf(b.machines.attributes, b.origin)
	rules := &b.spec.Rules
	rules.MaxJobs, rules.MinJobs, rules.Pinned = spread(rules.MaxJobs, b.origin), spread(rules.MinJobs, b.origin), map[int]int{}
	for _, job := range slices.Sorted(maps.Keys(b.links.pinned)) {
		if rules.Pinned[job], err = b.only(b.links.pinned[job], job); err != nil {
			return err
		}
	}
	return nil
}

// spread gives each machine of the instance the entry of the one that it is a copy of.
func spread[T int64 | []int64 | []int32](entries []T, origin []int) (copies []T) {
	for k := 0; entries != nil && k < len(origin); k++ {
		copies = append(copies, entries[origin[k]])
	}
	return copies
}

// only returns the one machine of the instance that a table's machine stands for.
func (b *builder) only(machine, job int) (int, error) {
	first, found := slices.BinarySearch(b.origin, machine)
	if machine == gap.Unassigned {
		return machine, nil
	}
	if !found || first+1 < len(b.origin) && b.origin[first+1] == machine {
		return 0, fmt.Errorf("%s is tied to %s, whose count is not 1: give the one that is meant a row of its own",
			b.loader.jobs.name(job), b.machines.name(machine))
	}
	return first, nil
}

func (b *builder) plan(in *gap.Instance) (start gap.Assignment, err error) {
	l := b.links
	switch {
	case b.extras.Start != nil:
		for _, f := range b.rules[layout.Start] {
			b.declined[f] = "the plan to start from is --start"
		}
		start, unused, err := b.extras.Start(in)
		b.Unused = append(b.Unused, unused...)
		return start, err
	case l.start == nil && l.startByCopy == nil && b.moveCosts.Len() > 0:
		return nil, errors.New("a cost for each move needs a plan to start from: give --start, or a column called current")
	case l.start == nil && l.startByCopy == nil:
		return nil, nil
	case l.start == nil && len(l.startByCopy) != in.Jobs():
		return nil, fmt.Errorf("the plan to start from lists %d jobs, but the instance has %d", len(l.startByCopy), in.Jobs())
	case b.moveCosts.Len() == 0 && b.Limits == nil && b.Goals == nil && b.extras.Stated.Given == nil && b.extras.Stated.Goals == nil:
		b.Notef("the current plan is only a place to start from: --move-cost gives a move its cost")
	}
	start = gap.NewAssignment(in.Jobs())
	for job, nth := 0, 0; job < len(start) && err == nil; job++ {
		given := in.Origin(job)
		nth++
		if job == 0 || in.Origin(job-1) != given {
			nth = 0
		}
		isLast := job+1 == len(start) || in.Origin(job+1) != given
		switch perJob := b.spec.Rules.MachinesPerJob; {
		case l.start == nil:
			start[job], err = b.only(l.startByCopy[job], given)
		case isLast && len(l.start[given]) > nth+1:
			err = fmt.Errorf("the current plan has %s on %d machines, but it needs %d", b.loader.jobs.name(given), len(l.start[given]), nth+1)
		case nth < len(l.start[given]):
			start[job], err = b.only(l.start[given][nth], given)
		case len(l.start[given]) == 1 && (perJob == nil || perJob[given] == 1):
			start[job] = start[job-1]
		}
	}
	return start, err
}

// boundCapacities writes a capacity without limit as the sum of its machine's weights, in
// plain GAP, whose hashes were made that way.
func (b *builder) boundCapacities(in *gap.Instance) (*gap.Instance, error) {
	isInfinite := func(n decimal.Number) bool { return n.Kind == decimal.Infinite }
	main := b.resources[0]
	if b.capacities[0].IndexFunc(isInfinite) < 0 || in.Uses() != nil || b.value == nil || main.weight == nil || main.capacities == nil || b.Problem == gap.Makespan {
		return in, nil
	}
	spec := b.scale(false)
	for machine, own := range b.origin {
		if isInfinite(b.capacities[0].At(own)) {
			spec.Capacities[machine] = 0
			for pair := range in.Pairs(machine) {
				spec.Capacities[machine] += pair.Weight
			}
		}
	}
	return gap.New(spec)
}
