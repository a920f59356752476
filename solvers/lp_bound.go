package solvers

import (
	"context"
	"errors"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/clp"
	"github.com/gapsweep/gapsweep/solvers/internal/relax"
)

var lpBound = Algorithm{
	Name:      "lp-bound",
	Summary:   "the value of the compact linear relaxation",
	Problems:  gap.Problems(),
	Guarantee: "a bound on the optimum",
	BoundOnly: true,
	Run: func(ctx context.Context, task *Task) error {
		if _, err := relax.Solve(ctx, task.model(), task.recorder); !errors.Is(err, clp.ErrInfeasible) {
			return err
		}
		return nil
	},
}
