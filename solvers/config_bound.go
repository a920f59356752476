package solvers

import (
	"context"

	"github.com/gapsweep/gapsweep/shared/gap"
)

var configBound = Algorithm{
	Name:      "config-bound",
	Summary:   "the value of the configuration LP",
	Problems:  gap.Problems(),
	Guarantee: "a bound on the optimum, even if stopped",
	BoundOnly: true,
	Run: func(ctx context.Context, task *Task) error {
		_, err := task.configurationLP(ctx)
		return err
	},
}
