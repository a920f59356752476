//go:build unix

package slot

import (
	"context"
	"os"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/outcome/fromsolver"
	"github.com/gapsweep/gapsweep/internal/spread/piece"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

// runAlgorithm runs a registered algorithm, or a piece of a proof, in the child itself.
func (c *child) runAlgorithm(next *request, ending *reply) outcome.Outcome {
	ctx := context.Background()
	before, start := totalCPU(), time.Now()
	var limit *cpuLimit
	if next.CPULimit > 0 {
		ctx, limit = withCPULimit(ctx, before, next.CPULimit)
		defer limit.stop()
	}
	result, answered, err := c.solve(ctx, next.Piece, solvers.Options{
		Algorithm: next.Algorithm, Problem: next.Problem, Seed: next.Seed,
		Epsilon: next.Epsilon, TimeLimit: next.TimeLimit, Cache: &c.cache,
	})
	ending.Wall, ending.TotalCPU = time.Since(start), totalCPU()
	answer := fromsolver.Outcome(result, ending.TotalCPU-before, ending.Wall)
	answer.PeakMemory = c.peakMemory(start, ending.Wall > briefSolve || next.SlowToLoad)
	deadline := next.TimeLimit
	if limit != nil {
		if at := limit.reached.last.Load(); at != nil && (deadline == 0 || at.Sub(start) < deadline) {
			deadline = at.Sub(start)
		}
	}
	if err != nil {
		answer.Status, answer.Message = gap.StatusError, err.Error()
	} else if answer.Piece = answered; deadline > 0 && ending.Wall > deadline {
		answer.Overrun = max(0, foundAt(result.Trace)-deadline)
	}
	return answer
}

// solve does the piece of a proof, or without one a whole solve.
func (c *child) solve(ctx context.Context, task *piece.Task, options solvers.Options) (solvers.Result, *piece.Answer, error) {
	if task == nil {
		result, err := solvers.Solve(ctx, c.instance, options)
		return result, nil, err
	}
	result, answer, err := solvers.SolvePiece(ctx, c.instance, *task, options)
	return result, &answer, err
}

// foundAt is when an algorithm offered its best solution, or 0.
func foundAt(trace []solvers.Progress) (at time.Duration) {
	var best *int64
	for _, point := range trace {
		if point.Objective != nil && (best == nil || *point.Objective != *best) {
			best, at = point.Objective, point.Elapsed
		}
	}
	return at
}

// peakMemory returns the child's peak since the reading before. Brief solves share a reading.
func (c *child) peakMemory(start time.Time, worthALook bool) int64 {
	const readingLifetime = 250 * time.Millisecond
	if worthALook || start.Sub(c.memoryRead) > readingLifetime {
		now := readMemory(os.Getpid())
		const tolerance = 50
		if now.peak > now.total+now.total/tolerance {
			resetPeakMemory()
		}
		c.resident, c.memoryRead = now.total, start
		return now.peak
	}
	return c.resident
}

// A cpuLimit ends a context once the child has used so much CPU time.
type cpuLimit struct {
	reached moment
	stop    context.CancelFunc
}

func withCPULimit(parent context.Context, before, most time.Duration) (context.Context, *cpuLimit) {
	ctx, cancel := context.WithCancel(parent)
	limit := &cpuLimit{}
	// It sleeps for as long as the limit cannot be reached.
	sleep := func(left time.Duration) time.Duration {
		return max(time.Millisecond, left/time.Duration(runtime.GOMAXPROCS(0)))
	}
	var timer atomic.Pointer[time.Timer]
	var look func()
	look = func() {
		if left := most - (totalCPU() - before); left <= 0 {
			limit.reached.note()
			cancel()
		} else if ctx.Err() == nil {
			timer.Store(time.AfterFunc(sleep(left), look))
		}
	}
	timer.Store(time.AfterFunc(sleep(most), look))
	limit.stop = func() {
		cancel()
		timer.Load().Stop()
	}
	return ctx, limit
}
