package gap

import (
	"errors"
	"fmt"
	"slices"
)

// MoveCost returns what it costs if the job leaves its machine in Rules.Start.
func (in *Instance) MoveCost(job int) int64 {
	return entryOr(in.rules.MoveCosts, job, in.rules.MoveCost)
}

// UnassignedCost returns what it costs under the problem if the job stays out, and whether it may.
// Under GoalAssigned, any job may.
func (in *Instance) UnassignedCost(problem Problem, job int) (cost int64, allowed bool) {
	if cost := entryOr(in.rules.UnassignedCosts, job, Forbidden); cost != Forbidden && problem == Min {
		return cost, true
	}
	return 0, !problem.AssignsAll() || slices.Contains(in.rules.Goals, GoalAssigned)
}

// tidyJobCosts copies the costs by job, and brings them to the one form that has their hash.
func (r *Rules) tidyJobCosts(jobs int) (err error) {
	if r.MoveCosts, err = spread(r.MoveCosts, jobs); err != nil {
		return fmt.Errorf("%s: %w", RuleMoveCost, err)
	}
	if r.MoveCosts != nil {
		if r.MoveCost = 0; slices.Min(r.MoveCosts) == slices.Max(r.MoveCosts) {
			r.MoveCost, r.MoveCosts = r.MoveCosts[0], nil
		}
	}
	switch costs := r.UnassignedCosts; {
	case len(costs) > 1 && len(costs) != jobs:
		return fmt.Errorf("%s: %d entries, where %d are needed, or one for all", RuleUnassignedCosts, len(costs), jobs)
	case len(costs) == 0 || slices.Min(costs) == Forbidden:
		r.UnassignedCosts = nil
	default:
		r.UnassignedCosts = slices.Repeat(costs, jobs/len(costs))
	}
	return nil
}

// whoCountsMoves names a rule that needs Start, or is "".
func (r *Rules) whoCountsMoves() string {
	switch {
	case r.MoveCost != 0 || r.MoveCosts != nil:
		return "a cost for each move"
	case slices.Contains(r.Goals, GoalMoves):
		return "the goal moves"
	case slices.ContainsFunc(r.Limits, func(l Limit) bool { return l.Of == OfMoves }):
		return "a limit on moves"
	}
	return ""
}

func (in *Instance) checkStart() error {
	r := &in.rules
	switch {
	case r.whoCountsMoves() == "":
		return nil
	case r.MoveCost < 0:
		return errors.New("the cost of a move is negative")
	case len(r.Start) == 0:
		return fmt.Errorf("%s needs a plan to start from", r.whoCountsMoves())
	case len(r.Start) != in.jobs:
		return fmt.Errorf("the plan to start from lists %d jobs, but the instance has %d", len(r.Start), in.jobs)
	}
	for job, machine := range r.Start {
		if machine < Unassigned || machine >= in.Machines() {
			return fmt.Errorf("the plan to start from has job %q on machine %d, but machines go from 0 to %d",
				in.JobName(job), machine, in.Machines()-1)
		}
	}
	return nil
}
