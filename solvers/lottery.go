package solvers

import (
	"context"
	"math/rand/v2"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/shuffle"
)

// byLottery solves with the jobs in a random order, if the options ask for that. Whatever the
// solver then prefers, no job gains by its number.
func byLottery(ctx context.Context, in *gap.Instance, options Options, solve solveFunc) (Result, error) {
	if options.Lottery == nil {
		return solve(ctx, in, options)
	}
	shuffled, place, err := shuffle.Jobs(in, rand.New(rand.NewPCG(uint64(*options.Lottery), 0)))
	if err != nil {
		return Result{}, err
	}
	options.Start, options.Cache = place.There(options.Start), nil
	result, err := solve(ctx, shuffled, options)
	result.Assignment = place.Back(result.Assignment)
	return result, err
}
