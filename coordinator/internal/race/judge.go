package race

import (
	"math"

	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Run is a task's solutions, the best last. It is empty for a task that failed or found none.
type Run []Solution

// Solution is a cost, and when it was found. A cost is the objective, or the value of the
// instance's first goal, negated where more is better.
type Solution struct{ Seconds, Cost float64 }

func costOf(value float64, maximizes bool) float64 {
	if maximizes {
		return -value
	}
	return value
}

// RunOf takes nothing from a task that failed, even if it had a solution before that.
func RunOf(result runfolder.Result) (run Run) {
	result, maximizes := result.OnFirstGoal()
	if !result.Status.Solved() || result.Objective == nil {
		return nil
	}
	last, err := result.Objective.Float64()
	if err != nil {
		return nil
	}
	add := func(seconds, value float64) {
		if cost := costOf(value, maximizes); run == nil || cost < run[len(run)-1].Cost {
			run = append(run, Solution{seconds, cost})
		}
	}
	tracesValue := len(result.Goals) == 0 || result.Goals[0].Name == gap.GoalObjective
	for _, point := range result.Trace {
		// No step counts as better than the answer, which alone was surely checked.
		if tracesValue && point.Objective != nil && costOf(*point.Objective, maximizes) >= costOf(last, maximizes) {
			add(point.Seconds, *point.Objective)
		}
	}
	add(result.WallSeconds, last)
	return run
}

// A Judge gives each run a loss. It needs no optimum, as it goes by the least cost so far.
type Judge struct {
	// Best has each instance's least known cost, or +Inf.
	Best []float64
	// Target, if set, is a gap to the best, and a loss is then the time to reach it.
	Target *float64
	// Limit is the time limit, in seconds.
	Limit float64
}

// MissFactor times the time limit is the time of a run that misses the target.
const MissFactor = 10

// failure is the loss of a run with no solution.
func (j Judge) failure() float64 { return j.Loss(0, nil) }

// Note takes a run's cost if it is the instance's least.
func (j Judge) Note(instance int, run Run) {
	if len(run) > 0 {
		j.Best[instance] = min(j.Best[instance], run[len(run)-1].Cost)
	}
}

// Loss is for a run that was noted. Without a target, it is
//
//	|cost − best| / max(|cost|, |best|),
//
// which is 1 − α, and at most 1; a run with no solution has 1. With a target, a miss
// takes longer by that part, so that settings which all miss can still be told apart.
func (j Judge) Loss(instance int, run Run) float64 {
	best, shortfall := j.Best[instance], 1.0
	if len(run) > 0 {
		cost := run[len(run)-1].Cost
		shortfall = min(1, (cost-best)/max(math.Abs(cost), math.Abs(best), math.SmallestNonzeroFloat64))
	}
	if j.Target == nil {
		return shortfall
	}
	const rounding = 1e-12
	for _, solution := range run {
		if solution.Cost-best <= (*j.Target+rounding)*math.Abs(best) {
			return solution.Seconds
		}
	}
	return MissFactor * j.Limit * (1 + shortfall)
}
