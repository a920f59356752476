package worker

import (
	"context"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/worker/internal/slot"
)

// Replay runs one task as a worker would. It serves coordinator.Replay, which is the one to call.
func Replay(ctx context.Context, replay ownsolvers.Replay) (outcome.Outcome, error) {
	cores, err := coresOfSlots(1, replay.CoresPerTask)
	if err != nil {
		return outcome.Outcome{}, err
	}
	job := newJob(replay.Sweep, replay.Task, replay.Instance)
	job.MayStop = true
	if replay.Solver != nil {
		solver, err := newSentSolver(replay.Task.Algorithm, *replay.Solver, replay.Scope)
		if err == nil {
			job.Command, _, err = solver.command(solver.latest.Load(), replay.Task.Parameters)
		}
		if err != nil {
			return outcome.Outcome{}, badinput.Errorf("solver %q: %w", replay.Task.Algorithm, err)
		}
		job.Algorithm, job.Scratch = replay.Task.Algorithm, replay.Scratch
		replay.Show(job.CommandLine())
	}
	s := &slot.Slot{Cores: cores[0], Stdout: replay.Stdout, Stderr: replay.Stderr}
	defer s.Close()
	return s.Solve(ctx, job)
}
