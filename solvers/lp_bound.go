package solvers

import (
	"context"
	"errors"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/clp"
	"github.com/gapsweep/gapsweep/solvers/internal/lagrange"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/relax"
)

var lpBound = Algorithm{
	Name:      "lp-bound",
	Summary:   "the value of the compact linear relaxation",
	Problems:  everyProblem(),
	Rules:     gap.AllRules(),
	Guarantee: "a bound on the optimum",
	BoundOnly: true,
	Run: func(ctx context.Context, task *Task) error {
		return task.bound(ctx, func(m *model.Model, recorder *model.Recorder) error { return boundByLP(ctx, m, recorder) })
	},
}

// slowLPPairs is the size from which the simplex method may take longer than a time limit.
const slowLPPairs = 10_000

func boundByLP(ctx context.Context, m *model.Model, recorder *model.Recorder) error {
	if m.Pairs() >= slowLPPairs && !m.HasStrandedJob() {
		recorder.RaiseBound(relax.Bound(m, lagrange.CapacityPrices(ctx, m)))
	}
	if _, err := relax.Solve(ctx, m, recorder); !errors.Is(err, clp.ErrInfeasible) {
		return err
	}
	return nil
}
