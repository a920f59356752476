package explain

import (
	"fmt"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// advice says what to try when there is no solution.
func (a Answer) advice() string {
	// Leaving jobs out does not help against these.
	drawsJobsIn := slices.ContainsFunc(a.Instance.Uses(), func(rule gap.Rule) bool {
		return rule == gap.RulePinned || rule == gap.RuleMinJobs || rule == gap.RuleMinLoad
	})
	switch status := a.Result.Status; {
	case status == gap.StatusUnknown || status == gap.StatusTimeout:
		return "Try a longer --time-limit, or --algorithm exact, which finds a solution or proves that there is none."
	case status != gap.StatusInfeasible || drawsJobsIn || a.Result.Problem == gap.Makespan:
		return ""
	case slices.Contains(a.Instance.Uses(), gap.RuleGoals) || slices.Contains(a.Instance.Uses(), gap.RuleLimits):
		return a.adviceByGoals()
	case a.Result.Problem.Maximizes():
		return "For the best partial assignment, add --problem max, which lets jobs stay unassigned."
	}
	return fmt.Sprintf("For the best partial assignment, add --unassigned-cost %s, which places as many jobs as fit, at the least cost. "+
		"(--problem max would maximize these costs.)", a.Instance.FormatValue(decisiveCost(a.Instance.For(gap.Min))))
}

func (a Answer) adviceByGoals() string {
	goals := a.Instance.Goals()
	if slices.Contains(goals, gap.GoalAssigned) || a.Result.Problem == gap.Max {
		return ""
	}
	flag := string(gap.GoalAssigned)
	for _, goal := range goals {
		flag += "," + string(goal)
	}
	return "For the best partial assignment, use --goals " + flag + ", which places as many jobs as the rules allow."
}

// decisiveCost is a cost of leaving a job out at which placing one more job always
// pays: a round number above anything that moving the other jobs could cost.
func decisiveCost(in *gap.Instance) int64 {
	// 0 is in each job's range, as other jobs may come in and drop out.
	low, high := make([]int64, in.Jobs()), make([]int64, in.Jobs())
	for machine := range in.Machines() {
		if in.FirstAlike(machine) != machine {
			continue
		}
		for pair := range in.Pairs(machine) {
			low[pair.Job], high[pair.Job] = min(low[pair.Job], pair.Value), max(high[pair.Job], pair.Value)
		}
	}
	rules := in.Rules()
	var spreads int64
	for job := range low {
		spreads += high[job] - low[job] + in.MoveCost(job)
	}
	for _, opening := range rules.OpeningCosts {
		spreads += opening
	}
	cost := int64(1)
	for cost <= spreads && cost <= gap.MaxValueSum/10/int64(in.Jobs()) {
		cost *= 10
	}
	return cost
}
