package solvers

import (
	"context"
	"errors"
	"syscall"
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/colgen"
)

// Cache lets solves of one *gap.Instance share work that does not depend on the seed.
// It holds the latest instance only, never changes an answer, and serves one solve
// at a time. The zero value is ready to use.
type Cache struct {
	key       cacheKey
	solution  colgen.Solution
	bound     float64
	stopped   bool
	wall, cpu time.Duration
}

type cacheKey struct {
	instance  *gap.Instance
	problem   gap.Problem
	timeLimit time.Duration
}

// configurationLP is colgen.Solve, through the task's cache. A solve that ran into the
// time limit is kept as well, since the next one would only run into it again.
func (t *Task) configurationLP(ctx context.Context) (colgen.Solution, error) {
	key, cache := cacheKey{t.Instance, t.Problem, t.timeLimit}, t.cache
	if cache != nil && cache.key == key {
		t.recorder.RaiseBound(cache.bound)
		t.reusedWall, t.reusedCPU, t.reusedStopped = cache.wall, cache.cpu, cache.stopped
		return cache.solution, nil
	}
	start, startCPU := time.Now(), processCPU()
	solution, err := colgen.Solve(ctx, t.model(), t.recorder)
	stopped := errors.Is(err, context.DeadlineExceeded) && errors.Is(context.Cause(ctx), errTimeLimit)
	if cache != nil && (err == nil || stopped) {
		*cache = Cache{
			key: key, solution: solution, bound: t.recorder.Bound(), stopped: stopped,
			wall: time.Since(start), cpu: processCPU() - startCPU,
		}
	}
	return solution, err
}

func processCPU() time.Duration {
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) != nil {
		return 0
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
