// Package gaptest gives tests small instances with random mixes of rules, and their right
// answers. It reads the rules from the spec, and shares no code with the checker.
package gaptest

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// mostCopies keeps an instance small enough for Optimum.
const mostCopies = 8

// Problems lists every problem, makespan included.
func Problems() []gap.Problem { return append(gap.Problems(), gap.Makespan) }

// WithRules returns the instance that a seed stands for. It has up to 4 machines, up to 8
// jobs, and some of the given rules. If none is given, those are all but costs by job, limits
// and goals. The problem can be posed on it.
func WithRules(tb testing.TB, seed uint64, problem gap.Problem, rules ...gap.Rule) *gap.Instance {
	tb.Helper()
	d := draft{random: rand.New(rand.NewPCG(seed, 1))}
	d.Name = fmt.Sprintf("rules-%d", seed)
	d.drawPlain()
	if len(rules) == 0 {
		rules = gap.AllRules()[:slices.Index(gap.AllRules(), gap.RuleMoveCostPerJob)]
	}
	// Most instances get two or three rules, and some get nearly all.
	chance := []float64{1.5, 2.5, 3, 7}[d.random.IntN(4)] / float64(len(rules))
	for _, rule := range gap.AllRules() {
		if slices.Contains(rules, rule) && d.random.Float64() < chance && suits(rule, problem) {
			d.add(rule)
		}
	}
	in, err := gap.New(d.Spec)
	if err != nil {
		tb.Fatalf("%s: %v", d.Name, err)
	}
	return in
}

func suits(rule gap.Rule, problem gap.Problem) bool {
	return (rule != gap.RuleOpeningCosts || problem != gap.Makespan) && (rule != gap.RuleUnassignedCosts || problem == gap.Min)
}

type draft struct {
	gap.Spec
	random   *rand.Rand
	machines int
	alike    bool
}

func (d *draft) oneIn(n int) bool { return d.random.IntN(n) == 0 }

func (d *draft) list(length int, low, high int64) []int64 {
	list := make([]int64, length)
	for k := range list {
		list[k] = low + d.random.Int64N(high-low+1)
	}
	return list
}

func (d *draft) byMachine(low, high int64) []int64 {
	if d.alike && !d.oneIn(4) {
		return slices.Repeat(d.list(1, low, high), d.machines)
	}
	return d.list(d.machines, low, high)
}

func (d *draft) table(low, high int64) (rows [][]int64) {
	if d.alike || d.oneIn(5) {
		return [][]int64{d.list(d.Jobs, low, high)}
	}
	for range d.machines {
		rows = append(rows, d.list(d.Jobs, low, high))
	}
	return rows
}

// capacities are near a machine's share of jobs of the given mean weight, and mostly above it.
func (d *draft) capacities(meanWeight int64) []int64 {
	share := meanWeight * int64(d.Jobs) / int64(d.machines)
	return d.byMachine(share, 2*share+2*meanWeight)
}

func (d *draft) drawPlain() {
	d.machines, d.Jobs, d.alike = 2+d.random.IntN(3), 3+d.random.IntN(4), d.oneIn(5)
	if d.oneIn(20) {
		d.machines = 1
	}
	switch d.random.IntN(8) {
	case 0: // no values
	case 1:
		d.Values = d.table(-15, 15)
	default:
		d.Values = d.table(0, 30)
	}
	if d.Capacities = d.capacities(1); !d.oneIn(6) {
		d.Weights, d.Capacities = d.table(0, 12), d.capacities(6)
	}
	if d.oneIn(8) {
		d.Capacities = slices.Repeat([]int64{gap.Unlimited}, d.machines)
	}
	if len(d.Weights) > 1 && d.oneIn(3) {
		for range d.Jobs {
			d.Weights[d.random.IntN(d.machines)][d.random.IntN(d.Jobs)] = gap.Forbidden
		}
	}
}

func (d *draft) add(rule gap.Rule) {
	r, share := &d.Rules, int64(d.Jobs/d.machines)
	switch rule {
	case gap.RuleResources:
		for range 1 + d.random.IntN(2) {
			r.Resources = append(r.Resources, gap.Resource{Weights: d.table(0, 8), Capacities: d.capacities(4)})
		}
	case gap.RuleMaxJobs:
		r.MaxJobs = d.byMachine(share, share+3)
	case gap.RuleMinJobs:
		r.MinJobs, r.MinimumsIfUsed = d.byMachine(0, share+1), d.oneIn(2)
	case gap.RuleMinLoad:
		r.MinLoad, r.MinimumsIfUsed = d.byMachine(0, min(6*share+2, slices.Min(d.Capacities))), d.oneIn(2)
	case gap.RuleOpeningCosts:
		r.OpeningCosts = d.byMachine(0, 40)
	case gap.RulePinned:
		r.Pinned = map[int]int{}
		for range 1 + d.random.IntN(2) {
			r.Pinned[d.random.IntN(d.Jobs)] = d.random.IntN(d.machines)
		}
	case gap.RuleTogether:
		r.Together = d.groups(2)
	case gap.RuleApart:
		r.Apart = d.groups(3)
	case gap.RuleQuantities:
		d.addCopies(&r.Quantities)
	case gap.RuleMachinesPerJob:
		d.addCopies(&r.MachinesPerJob)
	case gap.RuleMoveCost:
		r.MoveCost = 1 + d.random.Int64N(10)
		d.addStart()
	case gap.RuleMoveCostPerJob:
		r.MoveCosts = d.list(d.Jobs, 0, 12)
		d.addStart()
	case gap.RuleUnassignedCosts:
		r.UnassignedCosts = d.list(d.Jobs, -2, 45)
		for range d.Jobs / 2 {
			r.UnassignedCosts[d.random.IntN(d.Jobs)] = gap.Forbidden
		}
	case gap.RuleLimits:
		for range 1 + d.random.IntN(3) {
			r.Limits = append(r.Limits, d.limit())
		}
	case gap.RuleGoals:
		for _, k := range d.random.Perm(len(gap.AllGoals()))[:1+d.random.IntN(3)] {
			r.Goals = append(r.Goals, gap.AllGoals()[k])
		}
		d.addStart()
	}
}

func (d *draft) addStart() {
	for range len(origins(d.Spec)) - len(d.Rules.Start) {
		d.Rules.Start = append(d.Rules.Start, d.random.IntN(d.machines+1)-1)
	}
}

// limit draws numbers near the share of the jobs that it covers, so that it often binds and can often be kept.
func (d *draft) limit() gap.Limit {
	some := func(count int) []int {
		if d.oneIn(2) {
			return nil
		}
		return d.random.Perm(count)[:1+d.random.IntN(count)]
	}
	kinds := []string{gap.OfJobs, gap.OfJobs, gap.OfWeight, gap.OfMoves, gap.OfMachines}
	if d.Rules.Resources != nil {
		kinds = append(kinds, "resource 1")
	}
	l := gap.Limit{Jobs: some(d.Jobs), Machines: some(d.machines), Of: kinds[d.random.IntN(len(kinds))], EachMachine: d.oneIn(3)}
	machines := cmp.Or(len(l.Machines), d.machines)
	if l.EachMachine {
		machines = 1
	}
	usual := int64(cmp.Or(len(l.Jobs), d.Jobs)*machines+d.machines-1) / int64(d.machines)
	switch l.Of {
	case gap.OfMoves:
		d.addStart()
	case gap.OfMachines:
		usual = min(usual, int64(machines))
	case gap.OfJobs:
	default:
		usual *= 5
	}
	sides := 1 + d.random.IntN(3)
	if sides&1 != 0 {
		l.Min = new(d.random.Int64N(usual + 1))
	}
	if sides&2 != 0 {
		l.Max = new(max(*cmp.Or(l.Min, new(int64)), usual/2+d.random.Int64N(usual/2+2)))
	}
	if d.oneIn(3) {
		l.Penalty = new(d.random.Int64N(15))
	}
	return l
}

func (d *draft) groups(largest int) (groups [][]int) {
	for range 1 + d.random.IntN(2) {
		groups = append(groups, d.random.Perm(d.Jobs)[:2+d.random.IntN(largest-1)])
	}
	return groups
}

func (d *draft) addCopies(counts *[]int64) {
	*counts = slices.Repeat([]int64{1}, d.Jobs)
	for range 2 {
		job := d.random.IntN(d.Jobs)
		(*counts)[job] = []int64{0, 2, 2, 2, 3}[d.random.IntN(5)]
		if copies := len(origins(d.Spec)); copies == 0 || copies > mostCopies {
			(*counts)[job] = 1
		}
	}
	if len(origins(d.Spec)) > mostCopies {
		*counts = nil
	}
}
