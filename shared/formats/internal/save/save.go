// Package save writes an instance as JSON, as tables or as OR-Library text, in forms that
// are read back as the same instance.
package save

import (
	"cmp"
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// A shape is a way to write the pairs.
type shape int

const (
	everyPair    shape = iota // forbidden ones too: the plainest form for other programs
	allowedPairs              // of a large, sparse instance
	onceForAll                // one row by job, where all machines are alike
)

// Past this many machines × jobs, a file must follow what the instance stores.
const plainPairs = 1_000_000

// An instance is what was given to gap.New, with its copies folded.
type instance struct {
	gap.Spec
	problem        gap.Problem
	shape          shape
	hasRules       bool
	jobs, machines []string
	limitDecimals  func(of string) int
}

// A quantity is values, weights, or the weights of a resource, with what limits it.
type quantity struct {
	name       string
	rows       [][]int64
	capacities []int64
	format     func(int64) string
}

func newInstance(in *gap.Instance, problem gap.Problem) instance {
	s := instance{Spec: in.Spec(), problem: problem, hasRules: in.Uses() != nil, limitDecimals: in.LimitDecimals}
	s.jobs, s.machines = namesOrNumbers(s.JobNames, s.Jobs), namesOrNumbers(s.MachineNames, in.Machines())
	allowed, alike := 0, in.Machines() > 1
	for machine, weights := range s.Weights {
		allowed, alike = allowed+len(weights), alike && in.FirstAlike(machine) == 0
	}
	const sparseShare = 4
	switch all := s.Jobs * in.Machines(); {
	case all <= plainPairs:
	case alike:
		s.shape = onceForAll
	case sparseShare*allowed < all:
		s.shape = allowedPairs
	}
	return s
}

// withValues is newInstance with the values written out, if the instance leaves them to the problem.
func withValues(in *gap.Instance, problem gap.Problem) instance {
	s := newInstance(in.For(cmp.Or(problem, gap.Max)), problem)
	if s.Values == nil {
		ones := slices.Repeat([]int64{int64(math.Pow10(s.ValueDecimals))}, s.Jobs)
		for _, weights := range s.Weights {
			s.Values = append(s.Values, ones[:len(weights)])
		}
	}
	return s
}

func namesOrNumbers(names []string, count int) []string {
	for k := len(names); k < count; k++ {
		names = append(names, whole(int64(k)))
	}
	return names
}

func inUnits(decimals int) func(int64) string { return gap.Resource{Decimals: decimals}.Format }

var whole = inUnits(0)

func (s instance) values() quantity {
	return quantity{rows: s.Values, format: inUnits(s.ValueDecimals)}
}

func (s instance) weights() quantity {
	return quantity{rows: s.Weights, capacities: s.Capacities, format: inUnits(s.WeightDecimals)}
}

func (s instance) resources() (all []quantity) {
	for _, r := range s.Rules.Resources {
		all = append(all, quantity{r.Name, r.Weights, r.Capacities, r.Format})
	}
	return all
}

// job returns the job of a machine's kth allowed pair.
func (s instance) job(machine, k int) int {
	if s.Listed == nil {
		return k
	}
	return int(s.Listed[machine][k])
}

// row returns a machine's numbers by job, in the user's units.
func (s instance) row(q quantity, machine int, forbidden string) []string {
	row := slices.Repeat([]string{forbidden}, s.Jobs)
	for k, number := range q.rows[machine] {
		row[s.job(machine, k)] = q.format(number)
	}
	return row
}

// limits returns a list in the user's units, with a word for gap.Unlimited.
func limits(list []int64, format func(int64) string, unlimited string) []string {
	texts := make([]string, len(list))
	for k, number := range list {
		if texts[k] = unlimited; number != gap.Unlimited {
			texts[k] = format(number)
		}
	}
	return texts
}

// capacities keeps gap.Unlimited a number in plain GAP, where inf is read as the sum of the weights.
func (s instance) capacities(inf string) []string {
	format := inUnits(s.WeightDecimals)
	if !s.hasRules && s.Values != nil && s.problem != gap.Makespan {
		inf = format(gap.Unlimited)
	}
	return limits(s.Capacities, format, inf)
}

// A ruleList is a rule with a number for each machine or for each job, under its JSON key.
type ruleList struct {
	key     gap.Rule
	entries []string
}

func usedLists(lists ...ruleList) []ruleList {
	return slices.DeleteFunc(lists, func(list ruleList) bool { return len(list.entries) == 0 })
}

func (s instance) machineRules(none string) []ruleList {
	return usedLists(
		ruleList{gap.RuleMaxJobs, limits(s.Rules.MaxJobs, whole, none)},
		ruleList{gap.RuleMinJobs, limits(s.Rules.MinJobs, whole, whole(gap.Unlimited))},
		ruleList{gap.RuleMinLoad, limits(s.Rules.MinLoad, s.weights().format, s.weights().format(gap.Unlimited))},
		ruleList{gap.RuleOpeningCosts, limits(s.Rules.OpeningCosts, s.values().format, none)})
}

func (s instance) jobRules(none string) []ruleList {
	unassigned := make([]string, len(s.Rules.UnassignedCosts))
	for job, cost := range s.Rules.UnassignedCosts {
		if unassigned[job] = none; cost != gap.Forbidden {
			unassigned[job] = s.values().format(cost)
		}
	}
	return usedLists(
		ruleList{gap.RuleQuantities, limits(s.Rules.Quantities, whole, "")},
		ruleList{gap.RuleMachinesPerJob, limits(s.Rules.MachinesPerJob, whole, "")},
		ruleList{gap.RuleMoveCost, limits(s.Rules.MoveCosts, s.objectiveFormat(), "")},
		ruleList{gap.RuleUnassignedCosts, unassigned})
}

func (s instance) objectiveFormat() func(int64) string {
	if s.problem == gap.Makespan {
		return s.weights().format
	}
	return s.values().format
}

func (s instance) moveCost() string { return s.objectiveFormat()(s.Rules.MoveCost) }
