package solvers

import (
	"context"
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// auto is the anytime solver. With one thread, a run that ends in a proof is the same
// for the same seed.
var auto = Algorithm{
	Name:         "auto",
	Summary:      "belief propagation, ejection chains and branch and bound in turns; 10 s by default",
	Problems:     everyProblem(),
	Rules:        gap.AllRules(),
	Guarantee:    "the best solution found in the time, with a bound; stops early on a proof",
	Randomized:   true,
	searches:     true,
	certifies:    true,
	defaultLimit: 10 * time.Second,
	Run: func(ctx context.Context, task *Task) error {
		return task.search(ctx, task.scheduling(1))
	},
}
