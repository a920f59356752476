package solvers

import (
	"context"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
)

var exactSearch = Algorithm{
	Name:      "exact",
	Summary:   "Lagrangian branch and bound",
	Problems:  everyProblem(),
	Rules:     gap.AllRules(),
	Guarantee: "the optimum or infeasibility, proved; if stopped, the best solution so far and a bound",
	searches:  true,
	certifies: true,
	Run: func(ctx context.Context, task *Task) error {
		return task.search(ctx, exactOptions(task))
	},
}

// exactOptions leave a little of one thread to the searches, which give the proof solutions to
// prune with, and a good answer if it is stopped.
func exactOptions(task *Task) schedule.Options {
	const emphasis = 40
	options := task.scheduling(emphasis * float64(task.Threads))
	options.Seed = 0 // it is not a randomized algorithm
	return options
}
