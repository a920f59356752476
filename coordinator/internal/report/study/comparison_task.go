package study

import (
	"cmp"
	"math"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// TaskChange is one task's results in the two runs, judged against one reference.
type TaskChange struct{ Old, New dataset.Result }

// alphas returns the two scores, turned for bounds so that higher is better there too.
// They are NaN if either is, or if only one answer is over capacity.
func (t TaskChange) alphas() (before, after float64) {
	before, after = t.Old.Score, t.New.Score
	if t.New.By.BoundOnly() {
		before, after = 1/before, 1/after
	}
	unlike := t.Old.Assigned() && t.New.Assigned() && t.Old.Feasible() != t.New.Feasible()
	if sum := before + after; math.IsNaN(sum) || math.IsInf(sum, 0) || unlike {
		return math.NaN(), math.NaN()
	}
	return before, after
}

// Gain is the rise in α, or NaN.
func (t TaskChange) Gain() float64 {
	before, after := t.alphas()
	return Difference(after, before)
}

// standingGain is negative if the task now fails, or now overloads a machine; positive
// for the reverse; and else 0.
func (t TaskChange) standingGain() int {
	standing := func(r dataset.Result) int {
		switch {
		case r.Failed:
			return 0
		case r.Status == gap.StatusRelaxed:
			return 1
		case r.FailedLater():
			return 2
		}
		return 3
	}
	return standing(t.New) - standing(t.Old)
}

// outcome is positive if the new answer is better, and negative if it is worse.
func (t TaskChange) outcome() int {
	if t.standingGain() != 0 || t.New.Failed {
		return t.standingGain()
	}
	rise := cmp.Compare(t.New.Objective, t.Old.Objective)
	if t.New.By.BoundOnly() {
		// An LP's value varies in its last digits.
		const tolerance = 1e-9
		if rise = 0; math.Abs(t.New.Bound-t.Old.Bound) > tolerance*max(1, math.Abs(t.Old.Bound)) {
			rise = cmp.Compare(t.Old.Bound, t.New.Bound)
		}
	}
	if t.New.On.Maximizes {
		return rise
	}
	return -rise
}
