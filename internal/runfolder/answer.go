package runfolder

import (
	"encoding/json"
	"math"

	"github.com/gapsweep/gapsweep/internal/outcome"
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
	for _, point := range answer.Trace {
		r.Trace = append(r.Trace, TracePoint{
			Seconds:   float64(point.Elapsed.Microseconds()) / 1e6,
			Objective: inUserUnits(decimals, point.Objective),
			Bound:     inUserUnits(decimals, point.Bound),
		})
	}
}

func inUserUnits[T int64 | float64](decimals int, scaled *T) *float64 {
	if scaled == nil {
		return nil
	}
	return new(float64(*scaled) / math.Pow10(decimals))
}
