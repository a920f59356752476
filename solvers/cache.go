package solvers

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/gapsweep/gapsweep/internal/cputime"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/colgen"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/relax"
)

// Cache lets solves of one *gap.Instance share the LPs, which depend on neither algorithm nor seed.
// It holds the latest instance only, never changes an answer, and serves one solve
// at a time. The zero value is ready to use.
type Cache struct {
	key           cacheKey
	compact       *solvedLP[relax.Vertex]
	configuration *solvedLP[colgen.Solution]
}

type cacheKey struct {
	instance  *gap.Instance
	problem   gap.Problem
	timeLimit time.Duration
}

type solvedLP[S relax.Vertex | colgen.Solution] struct {
	solution S
	// stop is nil, or the error with which the time limit ended the solve.
	stop      error
	bound     float64
	wall, cpu time.Duration
}

// compactLP is relax.Solve, through the task's cache. The caller may change the edges.
func (t *Task) compactLP(ctx context.Context) (relax.Vertex, error) {
	vertex, err := solveOnce(ctx, t, &t.ownCache().compact, relax.Solve)
	vertex.Edges = slices.Clone(vertex.Edges)
	return vertex, err
}

// configurationLP is colgen.Solve, through the task's cache.
func (t *Task) configurationLP(ctx context.Context) (colgen.Solution, error) {
	return solveOnce(ctx, t, &t.ownCache().configuration, solveConfigurationLP)
}

// ownCache returns a cache that holds nothing of another instance.
func (t *Task) ownCache() *Cache {
	if t.cache == nil {
		return &Cache{}
	}
	if key := (cacheKey{t.Instance, t.Problem, t.timeLimit}); t.cache.key != key {
		*t.cache = Cache{key: key}
	}
	return t.cache
}

// solveOnce also keeps a solve that ran into the time limit, since the next one would only run into it again.
func solveOnce[S relax.Vertex | colgen.Solution](
	ctx context.Context, t *Task, kept **solvedLP[S], solve func(context.Context, *model.Model, *model.Recorder) (S, error),
) (S, error) {
	if lp := *kept; lp != nil {
		t.recorder.RaiseBound(lp.bound)
		t.reusedWall, t.reusedCPU, t.reusedStopped = lp.wall, lp.cpu, lp.stop != nil
		return lp.solution, lp.stop
	}
	start, startCPU := time.Now(), cputime.Self()
	solution, err := solve(ctx, t.model(), t.recorder)
	if err == nil || errors.Is(err, context.DeadlineExceeded) && errors.Is(context.Cause(ctx), errTimeLimit) {
		*kept = &solvedLP[S]{solution, err, t.recorder.Bound(), time.Since(start), cputime.Self() - startCPU}
	}
	return solution, err
}
