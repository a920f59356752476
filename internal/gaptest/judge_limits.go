package gaptest

import (
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// outside returns the units by which a limit is not kept, over all its machines.
func (j *Judge) outside(l gap.Limit, assignment gap.Assignment) (units int64) {
	var sums []int64
	for i := range j.spec.Capacities {
		if l.Machines == nil || slices.Contains(l.Machines, i) {
			sums = append(sums, j.part(l, i, assignment))
		}
	}
	if !l.EachMachine {
		var total int64
		if l.Of == gap.OfMoves && l.Machines == nil {
			total = j.part(l, gap.Unassigned, assignment)
		}
		for _, sum := range sums {
			total += sum
		}
		sums = []int64{total}
	}
	for _, sum := range sums {
		if l.Min != nil {
			units += max(0, *l.Min-sum)
		}
		if l.Max != nil {
			units += max(0, sum-*l.Max)
		}
	}
	return units
}

// part returns what one machine adds to a limit's sum.
func (j *Judge) part(l gap.Limit, i int, assignment gap.Assignment) (sum int64) {
	r := &j.spec.Rules
	for job, home := range assignment {
		if home != i || l.Jobs != nil && !slices.Contains(l.Jobs, j.origins[job]) {
			continue
		}
		switch l.Of {
		case gap.OfJobs:
			sum++
		case gap.OfMachines:
			sum = 1
		case gap.OfWeight:
			sum += j.weights[i][job]
		case gap.OfMoves:
			if r.Start[job] != gap.Unassigned && r.Start[job] != home {
				sum++
			}
		default:
			sum += j.resources[slices.IndexFunc(r.Resources, func(r gap.Resource) bool { return r.Name == l.Of })][i][job]
		}
	}
	return sum
}

// Goal returns a goal's value for an assignment that uses no forbidden pair.
func (j *Judge) Goal(goal gap.Goal, assignment gap.Assignment) (value int64) {
	counting := func(of string) int64 { return j.outside(gap.Limit{Of: of, Max: new(int64(0))}, assignment) }
	switch goal {
	case gap.GoalAssigned:
		return counting(gap.OfJobs)
	case gap.GoalMoves:
		return counting(gap.OfMoves)
	case gap.GoalMachines:
		return counting(gap.OfMachines)
	case gap.GoalMakespan:
		for i := range j.spec.Capacities {
			value = max(value, sumOn(i, j.weights, assignment))
		}
		return value
	case gap.GoalWorst:
		return j.worst(assignment)
	}
	return j.Objective(assignment)
}

func (j *Judge) worst(assignment gap.Assignment) int64 {
	var values []int64
	for job, home := range assignment {
		if home != gap.Unassigned {
			values = append(values, j.values[home][job])
		}
	}
	switch {
	case values == nil:
		return 0
	case j.problem.Maximizes():
		return slices.Min(values)
	}
	return slices.Max(values)
}
