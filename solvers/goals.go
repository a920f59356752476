package solvers

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/goals"
)

// GoalResult is how far a solve got with one of an instance's goals.
type GoalResult struct {
	Goal gap.Goal
	// Value is nil when there is no solution.
	Value *int64
	// Bound is a proved limit on the value among the plans that do as well on the earlier goals, or nil.
	Bound *int64
}

// A solveFunc solves an instance whose options are valid.
type solveFunc func(context.Context, *gap.Instance, Options) (Result, error)

// byGoals makes successive solves of an instance with goals, and one of any other.
func byGoals(solve solveFunc) solveFunc {
	return func(ctx context.Context, in *gap.Instance, options Options) (Result, error) {
		if !slices.Contains(in.Uses(), gap.RuleGoals) {
			return solve(ctx, in, options)
		}
		first := gap.Min
		if in.Goals()[0].Maximizes(options.Problem) {
			first = gap.Max
		}
		trace := newTrace(first, options.OnProgress)
		outcome, err := goals.Pursue(ctx, in, options.Problem, options.Start, stageSolver(solve, options), func(cost, bound int64) {
			trace.note(cost, boundOfGoal(bound))
		})
		result := resultOfGoals(in, options.Problem, outcome)
		result.Trace = trace.points
		return result, err
	}
}

func boundOfGoal(bound int64) float64 {
	if bound == goals.NoBound {
		return math.Inf(-1)
	}
	return float64(bound)
}

func stageSolver(solve solveFunc, options Options) goals.Solver {
	return func(ctx context.Context, stage goals.Stage) (goals.Answer, error) {
		options.Problem, options.Start, options.Cache = stage.Problem, stage.Start, nil
		options.OnProgress = func(p Progress) { stage.OnProgress(p.Objective, p.Bound) }
		if deadline, limited := ctx.Deadline(); limited {
			options.TimeLimit = max(time.Until(deadline), time.Nanosecond)
		}
		result, err := solve(ctx, stage.Instance, options)
		answer := goals.Answer{Bound: result.Bound, Infeasible: result.Status == gap.StatusInfeasible, Stopped: result.Stopped}
		if result.Status.Solved() {
			answer.Plan = result.Assignment
		}
		return answer, err
	}
}

func resultOfGoals(in *gap.Instance, problem gap.Problem, outcome goals.Outcome) Result {
	result := Result{Assignment: outcome.Plan, Stopped: outcome.Stopped}
	for k, goal := range in.Goals() {
		sign, standing := int64(1), GoalResult{Goal: goal}
		if goal.Maximizes(problem) {
			sign = -1
		}
		if outcome.Plan != nil {
			standing.Value = new(sign * outcome.Costs[k])
		}
		if outcome.Bounds[k] != goals.NoBound && !outcome.Infeasible {
			if standing.Bound = new(sign * outcome.Bounds[k]); goal == gap.GoalObjective {
				result.Bound = new(float64(*standing.Bound))
			}
		}
		result.Goals = append(result.Goals, standing)
	}
	switch {
	case outcome.Infeasible:
		result.Status = gap.StatusInfeasible
	case outcome.Plan == nil:
		result.Status = gap.StatusUnknown
	case slices.Equal(outcome.Costs, outcome.Bounds):
		result.Status = gap.StatusOptimal
	default:
		result.Status = gap.StatusFeasible
	}
	if outcome.Plan != nil {
		result.Objective = new(gap.Check(in, problem, outcome.Plan).Objective)
	}
	return result
}
