package runfolder

import (
	"encoding/json"
	"math"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

// SetAnswer fills the fields that come from a solver, turned into the user's units.
func (r *Result) SetAnswer(in *gap.Instance, answer solvers.Result) {
	r.Status, r.Assignment, r.Stopped = answer.Status, answer.Assignment, answer.Stopped
	r.Objective, r.Bound, r.Trace = nil, inUserUnits(in, answer.Bound), nil
	if answer.Objective != nil {
		r.Objective = new(json.Number(in.FormatValue(*answer.Objective)))
	}
	if answer.Status == gap.StatusRelaxed {
		r.LoadRatio = gap.Check(in, r.Problem, answer.Assignment).LoadRatio
	}
	if len(answer.Trace) < 2 {
		return
	}
	for _, point := range answer.Trace {
		r.Trace = append(r.Trace, TracePoint{
			Seconds:   float64(point.Elapsed.Microseconds()) / 1e6,
			Objective: inUserUnits(in, point.Objective),
			Bound:     inUserUnits(in, point.Bound),
		})
	}
}

func inUserUnits[T int64 | float64](in *gap.Instance, scaled *T) *float64 {
	if scaled == nil {
		return nil
	}
	return new(float64(*scaled) / math.Pow10(in.ValueDecimals()))
}
