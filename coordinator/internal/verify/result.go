// Package verify judges what workers claim: each result alone, and all results of an
// instance against each other.
package verify

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Checked returns a result as it may stand. One that cannot be right becomes invalid, and keeps
// only its measures and its log. Steps of a trace that cannot be right are dropped.
func Checked(in *gap.Instance, problem gap.Problem, relaxes bool, result outcome.Outcome) outcome.Outcome {
	if !bytes.HasPrefix(result.Stats, []byte("{")) {
		result.Stats = nil
	}
	result.PeakMemory, result.Overrun = max(result.PeakMemory, 0), max(result.Overrun, 0)
	if flaw := Result(in, problem, relaxes, result); flaw != nil {
		return outcome.Outcome{
			Status: gap.StatusInvalid, Message: flaw.Error(), CPU: max(result.CPU, 0), Wall: max(result.Wall, 0),
			PeakMemory: result.PeakMemory, Stats: result.Stats, Log: result.Log,
		}
	}
	if len(result.Trace) > 0 {
		result.Trace = possibleSteps(in, problem, result)
	}
	return result
}

// possibleSteps drops each step that claims more than the last solution, which alone travels and is checked here.
func possibleSteps(in *gap.Instance, problem gap.Problem, result outcome.Outcome) []outcome.Point {
	last, maximizes := goalValues(in, problem, result), in.Goals()[0].Maximizes(problem)
	return slices.DeleteFunc(result.Trace, func(step outcome.Point) bool {
		return step.Elapsed < 0 || step.Objective != nil && (last == nil || *step.Objective != last[0] && *step.Objective > last[0] == maximizes)
	})
}

// goalValues has a value for each goal, or is nil without a solution. The result must have been checked.
func goalValues(in *gap.Instance, problem gap.Problem, result outcome.Outcome) []int64 {
	switch {
	case result.Objective == nil:
		return nil
	case slices.Equal(in.Goals(), []gap.Goal{gap.GoalObjective}):
		return []int64{*result.Objective}
	}
	return gap.Check(in, problem, result.Assignment).Goals
}

// Better reports whether one checked result has a better solution than another, goal by goal.
func Better(in *gap.Instance, problem gap.Problem, one, other outcome.Outcome) bool {
	ours, theirs := goalValues(in, problem, one), goalValues(in, problem, other)
	if ours == nil || theirs == nil {
		return ours != nil
	}
	for k, goal := range in.Goals() {
		if ours[k] != theirs[k] {
			return ours[k] > theirs[k] == goal.Maximizes(problem)
		}
	}
	return false
}

// Result returns the reason that a result cannot be right, or nil. It recomputes
// feasibility and objective in integers. Relaxes says whether the algorithm may overload.
func Result(in *gap.Instance, problem gap.Problem, relaxes bool, result outcome.Outcome) error {
	if result.CPU < 0 || result.Wall < 0 {
		return errors.New("it took a negative time")
	}
	switch result.Status {
	case gap.StatusOptimal, gap.StatusFeasible:
		return checkSolution(in, problem, result)
	case gap.StatusRelaxed:
		if !relaxes || problem.Maximizes() {
			return errors.New("it is over capacity, which this algorithm does not allow")
		}
		return checkRelaxed(in, problem, result)
	case gap.StatusInvalid, gap.StatusCrashed, gap.StatusError, gap.StatusMemory:
		if result.Assignment != nil { // an own solver had found it before it failed
			return checkSolution(in, problem, result)
		}
		if result.Status == gap.StatusInvalid {
			return errors.New(result.Message)
		}
	}
	return checkUnsolved(in, problem, result)
}

func checkSolution(in *gap.Instance, problem gap.Problem, result outcome.Outcome) error {
	verdict := gap.Check(in, problem, result.Assignment)
	if !verdict.Feasible() {
		return errors.New(verdict.Violations[0])
	}
	if err := checkObjective(in, problem, verdict, result); err != nil {
		return err
	}
	if len(verdict.Goals) > 0 && len(result.GoalBounds) > 0 && result.GoalBounds[0] != nil {
		first, value, bound := in.Goals()[0], verdict.Goals[0], *result.GoalBounds[0]
		if value != bound && value > bound == first.Maximizes(problem) {
			return fmt.Errorf("its value %s of the goal %s contradicts its own bound", in.FormatGoal(problem, first, value), first)
		}
	}
	if maximizes := problem.Maximizes(); result.Bound != nil && beats(score(maximizes, float64(verdict.Objective)), score(maximizes, *result.Bound), 1) {
		return fmt.Errorf("its objective %s contradicts its own bound", in.FormatObjective(problem, verdict.Objective))
	}
	return nil
}

func checkRelaxed(in *gap.Instance, problem gap.Problem, result outcome.Outcome) error {
	verdict := gap.Check(in, problem, result.Assignment)
	switch {
	case verdict.Feasible():
		return errors.New("it is called relaxed, but is within every capacity")
	case !verdict.WithinOneJob:
		return fmt.Errorf("it breaks more than a capacity by one job: %s", verdict.Violations[0])
	}
	return checkObjective(in, problem, verdict, result)
}

func checkObjective(in *gap.Instance, problem gap.Problem, verdict gap.Verdict, result outcome.Outcome) error {
	if result.Objective == nil {
		return errors.New("it has no objective")
	}
	if *result.Objective != verdict.Objective {
		return fmt.Errorf("it claims the objective %s, but its assignment gives %s",
			in.FormatObjective(problem, *result.Objective), in.FormatObjective(problem, verdict.Objective))
	}
	return nil
}

func checkUnsolved(in *gap.Instance, problem gap.Problem, result outcome.Outcome) error {
	switch result.Status {
	case gap.StatusBound:
		if result.Bound == nil {
			return errors.New("it has the status bound, but no bound")
		}
	case gap.StatusInfeasible:
		// Under max, only a pin or a minimum can rule it out.
		if !problem.AssignsAll() && gap.Check(in, problem, gap.NewAssignment(in.Jobs())).Feasible() {
			return errors.New("it claims infeasibility, but the empty assignment is a solution")
		}
	case gap.StatusUnknown, gap.StatusTimeout, gap.StatusMemory, gap.StatusCrashed, gap.StatusError:
	default:
		return fmt.Errorf("it has the unknown status %.40q", result.Status)
	}
	if result.Assignment != nil || result.Objective != nil {
		return fmt.Errorf("it has the status %s, and yet a solution", result.Status)
	}
	return nil
}

// score turns an objective or a bound so that more is better.
func score(maximizes bool, value float64) float64 {
	if maximizes {
		return value
	}
	return -value
}

// Objectives are whole units, so passing a bound by less than this is only rounding.
const (
	unitTolerance     = 0.01
	relativeTolerance = 0x1p-52
)

// beats reports whether a score passes a limit, where objectives come in steps of unit.
func beats(score, limit, unit float64) bool {
	return score-limit > unitTolerance*unit+relativeTolerance*math.Abs(score)
}
