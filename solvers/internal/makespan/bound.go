package makespan

import (
	"context"
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/restate"
)

// A Relaxation reports whether it has a solution on a model. Where it has none, it gives
// the recorder the proof, if it can.
type Relaxation func(m *model.Model, recorder *model.Recorder) (solvable bool, err error)

// Bound bisects for the least limit on loads at which the relaxation is solvable, and gives
// the recorder what that proves. Of the calls that were solvable, the last is at that limit.
func Bound(ctx context.Context, in *gap.Instance, recorder *model.Recorder, relaxation Relaxation) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	low, top := loadRange(in)
	refuted := func(limit int64) {
		if limit >= top {
			recorder.ProveInfeasible()
		} else {
			recorder.RaiseBound(float64(limit + 1))
		}
	}
	refuted(low - 1)
	for high := top; low <= high && ctx.Err() == nil; {
		limit, solvable := between(low, high), false
		q := restate.Question{
			Instance: in, Problem: gap.Makespan, LoadLimit: limit,
			OnSolution: func(gap.Assignment) { solvable = true },
			OnBound: func(bound float64) {
				if math.IsInf(bound, 1) {
					refuted(limit)
				}
			},
		}
		if err := q.Solve(func(m *model.Model, recorder *model.Recorder) (err error) {
			solvable, err = relaxation(m, recorder)
			return err
		}); err != nil {
			return err
		}
		if solvable {
			high = limit - 1
		} else {
			low = limit + 1
		}
	}
	return ctx.Err()
}

// between halves a range, but goes at most a quarter above its low end, which is most
// often near the optimum while the high end is far off.
func between(low, high int64) int64 { return low + min((high-low)/2, low/4+1) }

// loadRange returns limits between which the largest load of any solution lies. With each
// job at its lightest, it is at least the heaviest job and the mean load. The range is empty
// if a job fits nowhere.
func loadRange(in *gap.Instance) (low, high int64) {
	lightest, totals := slices.Repeat([]int64{gap.Forbidden}, in.Jobs()), make([]int64, in.Machines())
	for i := range in.Machines() {
		if in.FirstAlike(i) == i {
			for pair := range in.Pairs(i) {
				lightest[pair.Job] = min(lightest[pair.Job], pair.Weight)
				totals[i] += pair.Weight
			}
		}
		high = max(high, min(totals[in.FirstAlike(i)], in.Capacity(i)))
	}
	for job := range lightest {
		if _, mayStayOut := in.UnassignedCost(gap.Makespan, job); mayStayOut {
			lightest[job] = 0
		}
	}
	low = slices.Max(lightest)
	if low > high {
		return high + 1, high
	}
	// The mean is summed as a quotient and a remainder, since the sum itself could overflow.
	var quotient, remainder int64
	machines := int64(in.Machines())
	for _, weight := range lightest {
		quotient, remainder = quotient+weight/machines, remainder+weight%machines
	}
	return max(low, quotient+(remainder+machines-1)/machines), high
}
