package gap

import (
	"fmt"
	"slices"
)

// Goal is something to make as good as it can be, without harming the goals before it.
type Goal string

// The goals.
const (
	// GoalAssigned is the most jobs assigned. It lets jobs stay out under any problem.
	GoalAssigned Goal = "assigned"
	// GoalWorst is the best value for the assigned job that gets the worst; 0 if none is assigned.
	GoalWorst Goal = "worst"
	// GoalObjective is the problem's own objective.
	GoalObjective Goal = "objective"
	// GoalMoves is the fewest jobs that have a machine in Rules.Start, and are not on it.
	GoalMoves Goal = "moves"
	// GoalMachines is the fewest machines in use.
	GoalMachines Goal = "machines"
	// GoalMakespan is the least largest load.
	GoalMakespan Goal = "makespan"
)

// AllGoals lists the goals.
func AllGoals() []Goal {
	return []Goal{GoalAssigned, GoalWorst, GoalObjective, GoalMoves, GoalMachines, GoalMakespan}
}

// Maximizes reports whether a larger value of the goal is better.
func (g Goal) Maximizes(problem Problem) bool {
	return g == GoalAssigned || (g == GoalWorst || g == GoalObjective) && problem.Maximizes()
}

// Goals returns the instance's goals in order. Without any, that is GoalObjective alone.
func (in *Instance) Goals() []Goal {
	if in.rules.Goals == nil {
		return []Goal{GoalObjective}
	}
	return slices.Clone(in.rules.Goals)
}

// GoalDecimals returns the number of decimal places that a goal's value stands for.
func (in *Instance) GoalDecimals(problem Problem, goal Goal) int {
	switch goal {
	case GoalObjective:
		return in.ObjectiveDecimals(problem)
	case GoalWorst:
		return in.valueDecimals
	case GoalMakespan:
		return in.weightDecimals
	}
	return 0
}

// FormatGoal writes a goal's value exactly, in the user's units.
func (in *Instance) FormatGoal(problem Problem, goal Goal, value int64) string {
	return formatDecimal(value, in.GoalDecimals(problem, goal))
}

func tidyGoals(goals []Goal) ([]Goal, error) {
	for k, goal := range goals {
		if !slices.Contains(AllGoals(), goal) {
			return nil, fmt.Errorf("unknown goal %q: use assigned, worst, objective, moves, machines or makespan", goal)
		}
		if slices.Contains(goals[:k], goal) {
			return nil, fmt.Errorf("the goal %s is listed twice", goal)
		}
	}
	if len(goals) == 0 || len(goals) == 1 && goals[0] == GoalObjective {
		return nil, nil
	}
	return slices.Clone(goals), nil
}
