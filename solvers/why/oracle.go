package why

import (
	"context"
	"slices"
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

// An oracle answers questions with the solver.
type oracle struct {
	// patience is the time for one question, so that a hard one leaves time for others.
	patience time.Duration
}

// answer returns a plan, or whether there is proved to be none. It returns neither if time runs out.
func (o oracle) answer(ctx context.Context, q question) (plan gap.Assignment, impossible bool) {
	if q.pose(); slices.Max(q.Rules.Quantities) == 0 {
		return gap.Assignment{}, false
	}
	in, err := gap.New(q.Spec)
	if err != nil {
		return nil, false
	}
	result, err := solvers.Solve(ctx, in, solvers.Options{Problem: gap.Min, TimeLimit: o.patience})
	return result.Assignment, err == nil && result.Status == gap.StatusInfeasible
}

// pose lets the jobs that are not required stay out. Where no rule draws them in, they are dropped.
func (q *question) pose() {
	r := &q.Rules
	r.UnassignedCosts = make([]int64, q.Jobs)
	for _, job := range q.required {
		r.UnassignedCosts[job] = gap.Forbidden
	}
	if q.keepsJobs || len(r.Pinned)+len(r.Together)+len(r.Limits) > 0 || slices.Max(r.MinJobs)+slices.Max(r.MinLoad) > 0 {
		return
	}
	for job, cost := range r.UnassignedCosts {
		if cost == 0 {
			r.Quantities[job] = 0
		}
	}
	r.UnassignedCosts = nil
}
