package runfolder

import (
	"encoding/json"
	"math"

	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// SetAnswer fills the fields that come from a solver, turned into the user's units.
func (r *Result) SetAnswer(in *gap.Instance, answer outcome.Outcome) {
	decimals := in.ObjectiveDecimals(r.Problem)
	r.Status, r.Assignment, r.Stopped = answer.Status, answer.Assignment, answer.Stopped
	r.Objective, r.Bound, r.Trace = nil, inUserUnits(decimals, answer.Bound), nil
	r.CPUSeconds, r.WallSeconds, r.Message = answer.CPU.Seconds(), answer.Wall.Seconds(), answer.Message
	r.Stats, r.PeakMemoryBytes, r.OverrunSeconds = answer.Stats, answer.PeakMemory, answer.Overrun.Seconds()
	if answer.Objective != nil {
		r.Objective = new(json.Number(in.FormatObjective(r.Problem, *answer.Objective)))
	}
	if answer.Status == gap.StatusRelaxed {
		r.LoadRatio = gap.Check(in, r.Problem, answer.Assignment).LoadRatio
	}
	if r.Goals = nil; hasGoals(in) {
		r.setGoals(in, answer)
		decimals = in.GoalDecimals(r.Problem, r.Goals[0].Name)
	}
	for _, point := range answer.Trace {
		r.Trace = append(r.Trace, TracePoint{
			Seconds:   float64(point.Elapsed.Microseconds()) / 1e6,
			Objective: inUserUnits(decimals, point.Objective),
			Bound:     inUserUnits(decimals, point.Bound),
		})
	}
}

func hasGoals(in *gap.Instance) bool {
	goals := in.Goals()
	return len(goals) > 1 || goals[0] != gap.GoalObjective
}

func (r *Result) setGoals(in *gap.Instance, answer outcome.Outcome) {
	var values []int64
	if answer.Assignment != nil {
		values = gap.Check(in, r.Problem, answer.Assignment).Goals
	}
	for k, name := range in.Goals() {
		goal := Goal{Name: name}
		if k < len(values) {
			goal.Value = new(json.Number(in.FormatGoal(r.Problem, name, values[k])))
		}
		if answer.Status == gap.StatusOptimal {
			goal.Bound = goal.Value
		} else if k < len(answer.GoalBounds) && answer.GoalBounds[k] != nil {
			goal.Bound = new(json.Number(in.FormatGoal(r.Problem, name, *answer.GoalBounds[k])))
		}
		r.Goals = append(r.Goals, goal)
	}
}

// OnFirstGoal returns the result with the value and the bound of its instance's first goal in place of
// the objective's, and whether more of that is better. Without goals, the result stays as it is.
func (r Result) OnFirstGoal() (_ Result, maximizes bool) {
	if len(r.Goals) == 0 {
		return r, r.Problem.Maximizes()
	}
	first := r.Goals[0]
	if r.Objective = first.Value; first.Name != gap.GoalObjective {
		r.Bound = nil
	}
	if first.Bound != nil {
		if bound, err := first.Bound.Float64(); err == nil {
			r.Bound = &bound
		}
	}
	return r, first.Name.Maximizes(r.Problem)
}

// Values returns the setting's parameters, or nil if there are none that can be read.
func (r Result) Values() (values parameter.Values) {
	if json.Unmarshal(r.Parameters, &values) != nil {
		return nil
	}
	return values
}

func inUserUnits[T int64 | float64](decimals int, scaled *T) *float64 {
	if scaled == nil {
		return nil
	}
	return new(float64(*scaled) / math.Pow10(decimals))
}
