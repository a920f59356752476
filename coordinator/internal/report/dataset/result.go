package dataset

import (
	"math"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

// Result is a row, judged.
type Result struct {
	*Row
	On *Instance
	By *Algorithm
	// Alpha is the row's α, or NaN.
	Alpha float64
	// Failed is true if the task did not give what its algorithm is for.
	Failed bool
	// Score is what statistics use: α, or 0 for a failure on an instance where α can be
	// taken. For a bound-only algorithm it is α's ratio with the bound for the objective.
	// NaN leaves the task out.
	Score float64
	// ChargedSeconds is the CPU time, raised to the time limit for a failure, so that
	// failing fast is no advantage.
	ChargedSeconds float64
	// Gap is the shortfall from the best known value, as a fraction of it. Hit is true if there is none.
	Gap float64
	Hit bool
	// SecondsToTarget is NaN if the view's target was not reached, and PrimalIntegral if
	// there is no best known value. Both are in wall time.
	SecondsToTarget, PrimalIntegral float64
}

// BreaksGuarantee reports whether a result is further from a known solution than its algorithm
// allows. A randomized algorithm promises only its mean, and one that was stopped nothing.
func (d *Dataset) BreaksGuarantee(r Result) bool {
	const rounding = 1e-9
	if r.By.Guarantee == 0 || r.Seeded || r.Stopped || r.On.Reference.Kind() == Bound {
		return false
	}
	// Local search's guarantee is stated for the default ε.
	slack := max(0, d.Folders[r.Folder].Manifest.Settings.Epsilon-solvers.DefaultEpsilon)
	return r.Alpha < r.By.Guarantee-slack-rounding
}

// Judge scores a row of a loaded Dataset.
func (d *Dataset) Judge(row *Row) Result {
	return d.judge(row, d.Folders[row.Folder].Manifest.Settings.TimeLimitSeconds, d.Horizon)
}

func (d *Dataset) judge(row *Row, limit, horizon float64) Result {
	r := Result{
		Row: row, On: d.Instances[row.Instance], By: d.Algorithms[row.Algorithm],
		Alpha: math.NaN(), Score: math.NaN(), ChargedSeconds: row.CPUSeconds,
	}
	switch {
	case row.Assigned():
		r.Alpha = r.On.Alpha(row.Objective)
		r.Score = r.Alpha
	case row.Status == gap.StatusBound && r.By.BoundOnly():
		r.Score = r.On.Alpha(row.Bound)
	case r.On.Infeasible() && (row.Status == gap.StatusInfeasible || row.Status == gap.StatusUnknown):
		// There was nothing to find.
	default:
		r.Failed = true
		r.ChargedSeconds = max(row.CPUSeconds, limit)
		if r.On.Reference.Value() >= 0 && !r.By.BoundOnly() {
			r.Score = 0
		}
	}
	d.measureGap(&r, horizon)
	return r
}
