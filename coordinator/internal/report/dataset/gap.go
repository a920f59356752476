package dataset

import (
	"iter"
	"math"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// BestKnown returns the value that gaps are taken against: the reference if that is a
// solution's, and else the best solution in the folders. It is NaN if there is none.
func (in *Instance) BestKnown() (float64, Kind) {
	switch kind := in.Reference.Kind(); {
	case kind != "" && kind != Bound:
		return in.Reference.value, kind
	case math.IsNaN(in.found):
		return in.found, ""
	case in.foundIsOptimal || in.found == in.Reference.Value():
		return in.found, Optimal
	}
	return in.found, Found
}

// Shortfall is how much worse a value is than another, and negative if it is better.
func (in *Instance) Shortfall(value, other float64) float64 {
	if in.Maximizes {
		return other - value
	}
	return value - other
}

// primalGap is Berthold's (2013): |best − value| / max(|best|, |value|), and 1 if their
// signs differ. Here it is 0 for a value that beats the best known.
func (in *Instance) primalGap(value, best float64) float64 {
	shortfall := in.Shortfall(value, best)
	if shortfall <= 0 {
		return 0
	}
	return min(1, shortfall/max(math.Abs(value), math.Abs(best)))
}

// solutions yields a row's solutions as they came. Only the last was surely checked, so
// none counts as better than it; and if the trace lacks it, it came when the task ended.
func (r *Row) solutions(in *Instance) iter.Seq[Improvement] {
	return func(yield func(Improvement) bool) {
		if !r.Feasible() {
			return
		}
		last := Improvement{r.WallSeconds, r.Objective}
		for _, step := range r.Trace {
			if in.Shortfall(step.Objective, r.Objective) <= 0 {
				last.Seconds = step.Seconds
				break
			}
			if !yield(step) {
				return
			}
		}
		yield(last)
	}
}

// measureGap holds a result against the best known value. The primal integral is the area
// under the primal gap from 0 to the horizon, where the gap is 1 until the first solution.
func (d *Dataset) measureGap(r *Result, horizon float64) {
	r.Gap, r.SecondsToTarget, r.PrimalIntegral = math.NaN(), math.NaN(), math.NaN()
	best, _ := r.On.BestKnown()
	if math.IsNaN(best) || r.Status == gap.StatusRelaxed || r.By.BoundOnly() {
		return
	}
	if r.Feasible() {
		shortfall := r.On.Shortfall(r.Objective, best)
		if r.Hit = shortfall <= 0; best != 0 {
			r.Gap = shortfall / math.Abs(best)
		}
	}
	const rounding = 1e-9
	allowed := d.View.Target * (1 + rounding) * math.Abs(best)
	area, since, current := 0.0, 0.0, 1.0
	for step := range r.solutions(r.On) {
		if math.IsNaN(r.SecondsToTarget) && r.On.Shortfall(step.Objective, best) <= allowed {
			r.SecondsToTarget = step.Seconds
		}
		until := max(since, min(step.Seconds, horizon))
		area += current * (until - since)
		since, current = until, min(current, r.On.primalGap(step.Objective, best))
	}
	r.PrimalIntegral = area + current*(horizon-since)
}

// JudgeAt scores a row as if its time limit had been the given one. A task that ended
// sooner, or had no more time than that, stays as it is.
func (d *Dataset) JudgeAt(row *Row, limit float64) Result {
	own := d.Folders[row.Folder].Manifest.Settings.TimeLimitSeconds
	if row.WallSeconds <= limit || own > 0 && own <= limit && d.ScaledTo == "" {
		return d.judge(row, limit, limit)
	}
	cut, in := *row, d.Instances[row.Instance]
	cut.Status, cut.Objective, cut.Trace = gap.StatusTimeout, math.NaN(), nil
	cut.WallSeconds, cut.CPUSeconds = limit, row.CPUSeconds*limit/row.WallSeconds
	for step := range row.solutions(in) {
		if step.Seconds <= limit && !(in.Shortfall(step.Objective, cut.Objective) > 0) {
			cut.Status, cut.Objective, cut.Trace = gap.StatusFeasible, step.Objective, append(cut.Trace, step)
		}
	}
	return d.judge(&cut, limit, limit)
}
