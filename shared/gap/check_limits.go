package gap

import (
	"fmt"
	"slices"
)

// Excess is a soft limit that an assignment does not keep.
type Excess struct {
	// Limit is its place in Rules.Limits. Machine is Unassigned unless it binds each machine.
	Limit, Machine int
	// Sum is what the limit sums, and Amount is how far that is outside. Cost is in the objective's units.
	Sum, Amount, Cost int64
	// Text says all that in a sentence.
	Text string
}

// checkLimits notes each broken limit, and returns what the soft ones cost.
func (c *checker) checkLimits() (penalties int64) {
	sums := make([]int64, c.in.Machines())
	for k, l := range c.in.rules.Limits {
		used, total := c.sumLimit(l, sums)
		if l.EachMachine {
			for _, machine := range orAll(l.Machines, c.in.Machines()) {
				penalties += c.judgeLimit(k, machine, sums[machine])
			}
		} else {
			penalties += c.judgeLimit(k, Unassigned, total)
		}
		for _, machine := range used {
			sums[machine] = 0
		}
	}
	return penalties
}

// sumLimit adds each machine's part to sums, and returns the machines that have one.
func (c *checker) sumLimit(l Limit, sums []int64) (used []int, total int64) {
	for _, job := range orAll(l.Jobs, c.in.jobs) {
		machine := c.assignment[job]
		if machine == Unassigned && l.Of == OfMoves && l.Machines == nil && c.moved(job) {
			total++
		}
		if _, listed := slices.BinarySearch(l.Machines, machine); c.places[job] < 0 || !listed && l.Machines != nil {
			continue
		}
		var part int64
		switch weights := c.in.limitWeights(l.Of, machine); {
		case weights != nil:
			part = weights[c.places[job]]
		case l.Of == OfJobs, l.Of == OfMoves && c.moved(job), l.Of == OfMachines && sums[machine] == 0:
			part = 1
		}
		used, sums[machine], total = append(used, machine), sums[machine]+part, total+part
	}
	return used, total
}

func (c *checker) judgeLimit(limit, machine int, sum int64) (cost int64) {
	in, l := c.in, &c.in.rules.Limits[limit]
	var amount, edge int64
	var side string
	switch {
	case l.Max != nil && sum > *l.Max:
		amount, edge, side = sum-*l.Max, *l.Max, "over its max"
	case l.Min != nil && sum < *l.Min:
		amount, edge, side = *l.Min-sum, *l.Min, "under its min"
	default:
		return 0
	}
	where, decimals := "", in.LimitDecimals(l.Of)
	if machine != Unassigned {
		where = fmt.Sprintf(" on machine %q", in.MachineName(machine))
	}
	text := fmt.Sprintf("the limit %q sums %s to %s%s, which is %s %s of %s", in.LimitName(limit), l.Of,
		formatDecimal(sum, decimals), where, formatDecimal(amount, decimals), side, formatDecimal(edge, decimals))
	if l.Penalty == nil {
		c.Violations = append(c.Violations, text)
		return 0
	}
	cost = amount * *l.Penalty
	c.Exceeded = append(c.Exceeded, Excess{
		Limit: limit, Machine: machine, Sum: sum, Amount: amount, Cost: cost,
		Text: text + ", at a cost of " + in.FormatObjective(c.problem, cost),
	})
	return cost
}

// goal measures a goal, once the objective is settled.
func (c *checker) goal(goal Goal) (value int64) {
	count := func(n int, holds func(int) bool) (count int64) {
		for k := range n {
			if holds(k) {
				count++
			}
		}
		return count
	}
	switch goal {
	case GoalAssigned:
		return count(c.in.jobs, func(job int) bool { return c.places[job] >= 0 })
	case GoalMoves:
		return count(c.in.jobs, c.moved)
	case GoalMachines:
		return count(len(c.counts), func(machine int) bool { return c.counts[machine] > 0 })
	case GoalMakespan:
		return slices.Max(c.Loads)
	case GoalWorst:
		return c.worstValue()
	}
	return c.Objective
}

func (c *checker) worstValue() (worst int64) {
	if c.in.valueless && !c.problem.Maximizes() {
		return 0
	}
	seen := false
	for job, k := range c.places {
		if k < 0 {
			continue
		}
		if value := c.in.rows[c.assignment[job]].values[k]; !seen || value < worst == c.problem.Maximizes() {
			worst, seen = value, true
		}
	}
	return worst
}
