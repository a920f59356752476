package solvers

import (
	"context"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/exact"
)

var exactSearch = Algorithm{
	Name:      "exact",
	Summary:   "Lagrangian branch and bound",
	Problems:  gap.Problems(),
	Guarantee: "the optimum or infeasibility, proved; if stopped, the best solution so far and a bound",
	Run: func(ctx context.Context, task *Task) error {
		exact.New(ctx, task.model(), task.recorder, nil).Run()
		return nil
	},
}
