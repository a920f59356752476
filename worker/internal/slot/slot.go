// Package slot runs solves in a long-lived child process. That gives true CPU time
// for each solve and limits that hold, and a crash costs one solve.
package slot

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/spread/piece"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Job is one solve.
type Job struct {
	// Instance is encoded, and not empty. Only the child decodes it, and only if it differs
	// from that of the job before.
	Instance  []byte
	Algorithm string
	// Command, if set, runs in place of a registered algorithm.
	Command *Command
	// Piece, if set, is a piece of a proof to do in place of a whole solve.
	Piece   *piece.Task
	Problem gap.Problem
	Seed    int64
	Epsilon float64
	// TimeLimit is wall time, and MemoryLimit is resident bytes beyond an idle child's. Zero is no limit.
	TimeLimit   time.Duration
	MemoryLimit int64
	// CPULimit is the CPU time of all the job's processes. Zero is no limit.
	CPULimit time.Duration
	// Grace is how long a solver has to stop after either time limit. Nil is outcome.DefaultGrace.
	Grace *time.Duration

	KeepLogs outcome.KeepLogs
	// Scratch, if set, is the absolute path of an empty folder for the command, which is then kept.
	Scratch string
	// MayStop takes a stop signal to the solver alone for the solver's own doing.
	MayStop bool
}

func (j *Job) grace() time.Duration {
	if j.Grace == nil {
		return outcome.DefaultGrace
	}
	return *j.Grace
}

// CommandLine returns the arguments of a job that has a Command and a Scratch, as they will run.
func (j *Job) CommandLine() []string {
	return substitute(j.Command.Args, placeholderValues(newRequest(j)))
}

// Command is a solver of the user's own.
type Command struct {
	// Args begin with the path of a program, and may hold placeholders.
	Args  []string
	Scope ownsolvers.Scope
	// ExitCodes are those that are no error. Default: 0.
	ExitCodes []int
}

// Slot solves one job at a time. It is not safe for concurrent use.
// Its fields are set before the first job.
type Slot struct {
	// Cores, if set, are the only ones that its processes run on.
	Cores []int
	// Stdout and Stderr, if set, get the solver's output as it comes.
	Stdout, Stderr io.Writer
	// IsDraining, if set, reports whether the worker starts no more tasks, as in a shutdown.
	// It may change between jobs.
	IsDraining func() bool

	child *process
	doubt *Doubt
	// quickRuns counts the commands since the last long one.
	quickRuns uint
}

// New returns a slot, which starts its child when it first needs one.
func New() *Slot { return &Slot{} }

// Close ends the child, and all that the child started.
func (s *Slot) Close() {
	if s.child != nil {
		s.child.stop()
		s.child = nil
	}
}

// Solve runs a job. It returns an error if ctx ends, if the run was disturbed, or for a fault
// of the host. None of these says anything of the job. An outcome may come with a Doubt.
func (s *Slot) Solve(ctx context.Context, job Job) (outcome.Outcome, error) {
	s.doubt = nil
	if err := ctx.Err(); err != nil {
		return outcome.Outcome{}, err
	}
	if s.child != nil && job.Command == nil && s.child.watch.crowded(job.MemoryLimit) {
		s.Close()
	}
	fresh := s.child == nil
	if fresh {
		var err error
		if s.child, err = s.startProcess(ctx); err != nil {
			return outcome.Outcome{}, fmt.Errorf("starting a solver process: %w", err)
		}
	}
	child := s.child
	if child.watch.draining = s.IsDraining; s.IsDraining == nil {
		child.watch.draining = func() bool { return false }
	}
	answer, how, err := child.solve(ctx, &job)
	if err == nil {
		if job.Command != nil {
			s.doubt = s.newDoubt(&child.watch, how)
		}
		return answer, nil
	}
	wall := time.Since(child.watch.started)
	s.Close()
	switch {
	case ctx.Err() != nil:
		return outcome.Outcome{}, ctx.Err()
	case errors.As(err, new(hostFault)) || errors.Is(err, ErrSuspended) || errors.Is(err, ErrShutdown):
		return outcome.Outcome{}, err
	case errors.Is(err, errUndelivered) && !fresh: // it died while idle, which is not this job's fault
		return s.Solve(ctx, job)
	}
	answer = postMortem(child, &job, err, wall)
	if answer.Status == gap.StatusCrashed && endedByShutdownSignal(child.cmd.ProcessState) {
		s.doubt = s.newDoubt(&child.watch, killed)
	}
	return answer, nil
}

func postMortem(child *process, job *Job, cause error, wall time.Duration) outcome.Outcome {
	state := child.cmd.ProcessState
	answer := outcome.Outcome{Wall: wall, CPU: max(0, state.UserTime()+state.SystemTime()-child.watch.cpuBefore)}
	if job.Command == nil {
		answer.PeakMemory = child.watch.peak
	}
	switch {
	case errors.Is(cause, errOverTime):
		answer.Status, answer.Stopped = gap.StatusTimeout, true
		answer.Message = fmt.Sprintf("killed: it did not stop at its time limit of %s", job.TimeLimit)
		if child.watch.overCPU {
			answer.Message = fmt.Sprintf("killed: it did not stop at its CPU limit of %s", job.CPULimit)
		}
	case errors.Is(cause, errOverMemory):
		answer.Status, answer.Message = gap.StatusMemory, overMemoryMessage(job.MemoryLimit)
	default:
		answer.Status = gap.StatusCrashed
		answer.Message = child.output.after(fmt.Sprintf("the solver process died (%s)", state))
	}
	return answer
}

func overMemoryMessage(limit int64) string {
	return fmt.Sprintf("killed: it passed its memory limit of %.4g MiB", float64(limit)/(1<<20))
}

// newScratchPath names a folder for a command. The child makes and removes it, but
// the worker must know it too, in case the child is killed.
func newScratchPath() string {
	return filepath.Join(os.TempDir(), "gapsweep-solver-"+rand.Text())
}
