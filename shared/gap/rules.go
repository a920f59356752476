package gap

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

// Rules are what an instance may ask beyond plain GAP. The zero value asks nothing. A list
// by machine or by job may have a single entry, which then holds for all.
type Rules struct {
	// Resources are further capacities, each of which must hold too.
	Resources []Resource
	// MaxJobs and MinJobs limit the number of jobs on each machine. MinLoad is the least
	// sum of their weights. With MinimumsIfUsed, a machine without a job is exempt.
	MaxJobs, MinJobs, MinLoad []int64
	MinimumsIfUsed            bool
	// OpeningCosts are paid for each machine that has a job: added under Min, and
	// subtracted when maximizing. They are in the values' units.
	OpeningCosts []int64
	// Pinned maps a job to the machine that it must be on, under Max too.
	Pinned map[int]int
	// The jobs of a list in Together are all on one machine, or all unassigned. No two of
	// a list in Apart are on one machine.
	Together, Apart [][]int
	// Quantities makes so many copies of each job, each placed on its own. MachinesPerJob
	// makes so many of each of those, no two on one machine. A job's number in Pinned,
	// Together or Apart stands for all its copies.
	Quantities, MachinesPerJob []int64
	// MoveCost is paid, in the objective's units, for each job that leaves its machine in
	// Start. MoveCosts, by job, takes its place. Start has an entry for each copy, and is
	// kept only if a cost, a limit or a goal counts moves.
	Start     Assignment
	MoveCost  int64
	MoveCosts []int64
	// UnassignedCosts, by job, lets jobs stay out under Min at those costs, in the values'
	// units. A job whose entry is Forbidden may not.
	UnassignedCosts []int64
	// Limits must all hold, but for the soft ones, which are paid for.
	Limits []Limit
	// Goals, if any, take the objective's place.
	Goals []Goal
}

// Resource is a further kind of weight and capacity, such as memory beside hours.
type Resource struct {
	Name string
	// Weights has the form of Spec.Weights.
	Weights    [][]int64
	Capacities []int64
	// Decimals gives the user's units, as Spec.WeightDecimals does.
	Decimals int
}

// Format writes a weight, a load or a capacity of the resource exactly, in the user's units.
func (r Resource) Format(weight int64) string { return formatDecimal(weight, r.Decimals) }

// Rule is a kind of rule, named by its JSON key.
type Rule string

// The kinds of rules. Whoever honours a minimum also honours Rules.MinimumsIfUsed.
const (
	RuleResources      Rule = "resources"
	RuleMaxJobs        Rule = "max_jobs"
	RuleMinJobs        Rule = "min_jobs"
	RuleMinLoad        Rule = "min_load"
	RuleOpeningCosts   Rule = "opening_costs"
	RulePinned         Rule = "pinned"
	RuleTogether       Rule = "together"
	RuleApart          Rule = "apart"
	RuleQuantities     Rule = "quantities"
	RuleMachinesPerJob Rule = "machines_per_job"
	RuleMoveCost       Rule = "move_cost"
	// RuleMoveCostPerJob is the key move_cost, where it is a list.
	RuleMoveCostPerJob  Rule = "move_cost_per_job"
	RuleUnassignedCosts Rule = "unassigned_costs"
	RuleLimits          Rule = "limits"
	RuleGoals           Rule = "goals"
)

// AllRules lists the kinds of rules. Later releases may add to it.
func AllRules() []Rule {
	return []Rule{
		RuleResources, RuleMaxJobs, RuleMinJobs, RuleMinLoad, RuleOpeningCosts, RulePinned,
		RuleTogether, RuleApart, RuleQuantities, RuleMachinesPerJob, RuleMoveCost,
		RuleMoveCostPerJob, RuleUnassignedCosts, RuleLimits, RuleGoals,
	}
}

// Uses lists the kinds of rules that the instance has, in the order of AllRules. It is
// nil for plain GAP.
func (in *Instance) Uses() []Rule {
	r := &cmp.Or(in.given, in).rules
	var used []Rule
	note := func(rule Rule, size int) {
		if size > 0 {
			used = append(used, rule)
		}
	}
	note(RuleResources, len(r.Resources))
	note(RuleMaxJobs, len(r.MaxJobs))
	note(RuleMinJobs, len(r.MinJobs))
	note(RuleMinLoad, len(r.MinLoad))
	note(RuleOpeningCosts, len(r.OpeningCosts))
	note(RulePinned, len(r.Pinned))
	note(RuleTogether, len(r.Together))
	note(RuleApart, len(r.Apart))
	note(RuleQuantities, len(r.Quantities))
	note(RuleMachinesPerJob, len(r.MachinesPerJob))
	note(RuleMoveCost, int(min(r.MoveCost, 1)))
	note(RuleMoveCostPerJob, len(r.MoveCosts))
	note(RuleUnassignedCosts, len(r.UnassignedCosts))
	note(RuleLimits, len(r.Limits))
	note(RuleGoals, len(r.Goals))
	return used
}

// Rules returns a copy of the rules as they bind the instance's jobs. Copies are laid
// out, so Quantities is nil, and MachinesPerJob has become the last lists of Apart. A list
// by machine or by job is nil or has an entry for each, and a resource's rows follow Pairs.
func (in *Instance) Rules() Rules {
	r := in.rules
	r.Resources = slices.Clone(r.Resources)
	for k := range r.Resources {
		resource := &r.Resources[k]
		resource.Weights, resource.Capacities = cloneRows(resource.Weights), slices.Clone(resource.Capacities)
	}
	for _, list := range r.lists(0, 0) {
		*list.entries = slices.Clone(*list.entries)
	}
	r.Pinned, r.Start = maps.Clone(r.Pinned), slices.Clone(r.Start)
	r.Together, r.Apart = tidyGroups(r.Together, 1), tidyGroups(r.Apart, 1)
	r.MoveCosts, r.UnassignedCosts = slices.Clone(r.MoveCosts), slices.Clone(r.UnassignedCosts)
	r.Limits, r.Goals = cloneLimits(r.Limits), slices.Clone(r.Goals)
	return r
}

// A ruleList is a rule that has a number for each machine, or for each job.
type ruleList struct {
	rule    Rule
	entries *[]int64
	length  int
	neutral int64 // the entry that asks nothing
}

func (r *Rules) lists(machines, jobs int) []ruleList {
	return []ruleList{
		{RuleMaxJobs, &r.MaxJobs, machines, Unlimited},
		{RuleMinJobs, &r.MinJobs, machines, 0},
		{RuleMinLoad, &r.MinLoad, machines, 0},
		{RuleOpeningCosts, &r.OpeningCosts, machines, 0},
		{RuleQuantities, &r.Quantities, jobs, 1},
		{RuleMachinesPerJob, &r.MachinesPerJob, jobs, 1},
	}
}

// setRules checks and copies the rules, and drops those that ask nothing, so that equal
// instances have equal hashes. The resources' weights are left to storeRows.
func (in *Instance) setRules(r Rules) error {
	for _, list := range r.lists(in.Machines(), in.jobs) {
		entries, err := spread(*list.entries, list.length)
		if err != nil {
			return fmt.Errorf("%s: %w", list.rule, err)
		}
		if *list.entries = nil; slices.ContainsFunc(entries, func(n int64) bool { return n != list.neutral }) {
			*list.entries = entries
		}
	}
	r.MinimumsIfUsed = r.MinimumsIfUsed && (r.MinJobs != nil || r.MinLoad != nil)
	if err := in.checkJobNumbers(r); err != nil {
		return err
	}
	fewest := 2
	if r.Quantities != nil || r.MachinesPerJob != nil {
		fewest = 1 // one job may stand for several copies
	}
	r.Together, r.Apart = tidyGroups(r.Together, fewest), tidyGroups(r.Apart, fewest)
	if r.Pinned = maps.Clone(r.Pinned); len(r.Pinned) == 0 {
		r.Pinned = nil
	}
	var errs [4]error
	r.Resources, errs[0] = in.describeResources(r.Resources)
	r.Limits, errs[1] = in.tidyLimits(&r)
	r.Goals, errs[2] = tidyGoals(r.Goals)
	errs[3] = r.tidyJobCosts(in.jobs)
	if r.Start = slices.Clone(r.Start); r.whoCountsMoves() == "" {
		r.Start = nil
	}
	in.rules = r
	return cmp.Or(errs[:]...)
}

func unnamedResource(k int) string { return fmt.Sprintf("resource %d", k+1) }

// describeResources copies the resources without their weights.
func (in *Instance) describeResources(given []Resource) (resources []Resource, err error) {
	named := map[string]bool{}
	for k, resource := range given {
		resource.Name, resource.Weights = cmp.Or(resource.Name, unnamedResource(k)), nil
		if named[resource.Name] {
			return nil, fmt.Errorf("two resources have the name %q", resource.Name)
		}
		named[resource.Name] = true
		if len(resource.Capacities) == 0 {
			return nil, fmt.Errorf("the resource %q has no capacities", resource.Name)
		}
		if resource.Capacities, err = spread(resource.Capacities, in.Machines()); err != nil {
			return nil, fmt.Errorf("the capacities of the resource %q: %w", resource.Name, err)
		}
		resources = append(resources, resource)
	}
	return resources, nil
}

// spread copies a list, and repeats a single entry to the given length.
func spread(entries []int64, length int) ([]int64, error) {
	switch {
	case len(entries) == 0:
		return nil, nil
	case slices.Min(entries) < 0:
		return nil, fmt.Errorf("entry %d is negative", slices.Index(entries, slices.Min(entries)))
	case slices.Max(entries) > Unlimited:
		return nil, fmt.Errorf("entry %d is too large", slices.Index(entries, slices.Max(entries)))
	case len(entries) == 1:
		return slices.Repeat(entries, length), nil
	case len(entries) != length:
		return nil, fmt.Errorf("%d entries, where %d are needed, or one for all", len(entries), length)
	}
	return slices.Clone(entries), nil
}

func (in *Instance) checkJobNumbers(r Rules) error {
	for _, job := range slices.Concat(slices.Sorted(maps.Keys(r.Pinned)), slices.Concat(r.Together...), slices.Concat(r.Apart...)) {
		if job < 0 || job >= in.jobs {
			return fmt.Errorf("a rule names job %d, but jobs go from 0 to %d", job, in.jobs-1)
		}
		if machine := r.Pinned[job]; machine < 0 || machine >= in.Machines() {
			return fmt.Errorf("job %q is pinned to machine %d, but machines go from 0 to %d", in.JobName(job), machine, in.Machines()-1)
		}
	}
	return nil
}

// tidyGroups copies the lists that have at least so many different jobs, each in increasing order.
func tidyGroups(groups [][]int, fewest int) (tidy [][]int) {
	for _, group := range groups {
		if group = slices.Compact(slices.Sorted(slices.Values(group))); len(group) >= fewest {
			tidy = append(tidy, group)
		}
	}
	return tidy
}
