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
	// Only the last solution travels. No step may claim more than that one, which was checked here.
	result.Trace = slices.DeleteFunc(result.Trace, func(step outcome.Point) bool {
		return step.Elapsed < 0 || step.Objective != nil &&
			(result.Objective == nil || *step.Objective != *result.Objective && *step.Objective > *result.Objective == problem.Maximizes())
	})
	return result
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
	if err := checkObjective(in, problem, verdict, result); err != nil || result.Bound == nil {
		return err
	}
	if beats(score(problem, float64(verdict.Objective)), score(problem, *result.Bound), 1) {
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
func score(problem gap.Problem, value float64) float64 {
	if problem.Maximizes() {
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
