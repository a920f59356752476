package solvers

import (
	"context"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/colgen"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/portfolio"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

var configBound = Algorithm{
	Name:      "config-bound",
	Summary:   "the value of the configuration LP",
	Problems:  everyProblem(),
	Rules:     gap.AllRules(),
	Guarantee: "a bound on the optimum, even if stopped",
	BoundOnly: true,
	Run: func(ctx context.Context, task *Task) error {
		if task.Instance.Uses() == nil && task.Problem != gap.Makespan {
			_, err := task.configurationLP(ctx) // which config-lp can then take from the cache
			return err
		}
		return task.bound(ctx, func(m *model.Model, recorder *model.Recorder) error {
			_, err := solveConfigurationLP(ctx, m, recorder)
			return err
		})
	},
}

// solveConfigurationLP lets the searches look for a whole solution of the LP, where it has many ties.
func solveConfigurationLP(ctx context.Context, m *model.Model, recorder *model.Recorder) (colgen.Solution, error) {
	return colgen.Solve(ctx, m, recorder, func(budget work.Units) (gap.Assignment, int64) {
		found := model.NewRecorder(nil)
		schedule.Solve(ctx, m, found, schedule.Options{Methods: portfolio.Searches()}, budget)
		return found.Best()
	})
}
