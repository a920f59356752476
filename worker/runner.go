package worker

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/worker/internal/slot"
)

const (
	pullWait   = 250 * time.Millisecond
	errorPause = 100 * time.Millisecond
)

// A runner keeps one slot busy.
type runner struct {
	*worker
	slot    *slot.Slot
	current atomic.Pointer[activity]
	// instance is the encoded one at place, which may have left the cache.
	instance []byte
	place    queue.Place
	// concluding counts the batches whose results are held back.
	concluding sync.WaitGroup
}

type activity struct {
	sweep   string
	task    queue.Task
	started time.Time
	// fetching is true until the slot has the instance.
	fetching atomic.Bool
}

// serve returns an error only if the worker cannot go on.
func (r *runner) serve(ctx context.Context) error {
	defer r.slot.Close()
	defer r.concluding.Wait()
	for r.taking.Err() == nil && ctx.Err() == nil {
		if r.health.fault() != nil {
			queue.Pause(r.taking, errorPause)
			continue
		}
		if from, delivery := r.pull(ctx); delivery != nil {
			if err := r.runBatch(from, delivery); err != nil {
				return err
			}
		}
	}
	return nil
}

// pull waits on one lane only, since waiting on several could bring several batches.
// The client keeps the errors.
func (r *runner) pull(ctx context.Context) (*sweep, *queue.Delivery) {
	lanes, joined := r.sweeps.lanes()
	if len(lanes) == 0 {
		select {
		case <-joined:
		case <-r.taking.Done():
		case <-ctx.Done():
		}
		return nil, nil
	}
	if len(lanes) > 1 {
		for _, l := range lanes {
			if delivery, _ := l.sweep.source.Pull(l.sweep.ctx, l.name, 0); delivery != nil {
				return l.sweep, delivery
			}
		}
	}
	l := lanes[rand.IntN(len(lanes))]
	delivery, err := l.sweep.source.Pull(l.sweep.ctx, l.name, pullWait)
	if err != nil {
		queue.Pause(ctx, errorPause)
	}
	return l.sweep, delivery
}

// errUnreadable marks a failure to fetch an instance, which is no fault of the task.
var errUnreadable = errors.New("cannot fetch an instance")

func (r *runner) solve(from *sweep, task queue.Task) (queue.Result, error) {
	started := time.Now()
	now := &activity{sweep: from.ID, task: task, started: started}
	r.current.Store(now)
	r.metrics.running.Inc()
	defer r.metrics.running.Dec()
	defer r.current.Store(nil)

	if place := placeOf(task); r.instance == nil || r.place != place {
		now.fetching.Store(true)
		object, err := r.objects.get(from.ctx, from.source, place.Object)
		now.fetching.Store(false)
		if err != nil {
			return queue.Result{}, fmt.Errorf("%w: %w", errUnreadable, err)
		}
		if r.instance, err = instanceAt(object, place); err != nil {
			return queue.Result{Ticket: task.Ticket, Outcome: outcome.Failure(gap.StatusError, err.Error())}, nil
		}
		r.place = place
	}
	result, err := r.run(from, task)
	if err != nil {
		return queue.Result{}, err
	}
	result.Finished = time.Now()
	result.Ticket, result.Busy = task.Ticket, result.Finished.Sub(started)
	r.metrics.count(result)
	return result, nil
}

// run solves a task on the runner's instance, and says with which build.
func (r *runner) run(from *sweep, task queue.Task) (result queue.Result, err error) {
	solver, build, err := r.sweeps.buildFor(from, task)
	if err != nil {
		return result, err
	}
	job := newJob(from.Description, task, r.instance)
	job.MayStop = r.disturbances.mayStop(from, task)
	if solver == nil {
		if result.Build = noBuild; slices.ContainsFunc(r.own, func(s queue.Solver) bool { return s.Name == strings.TrimSuffix(task.Algorithm, "+polish") }) {
			result.Program = ownProgram()
		}
		result.Outcome, err = r.slot.Solve(from.ctx, job)
		return result, err
	}
	job.Algorithm, result.Build = task.Algorithm, &build.digest
	if job.Command, result.Program, err = solver.command(build, task.Parameters); err != nil {
		result.Outcome = outcome.Failure(gap.StatusError, err.Error())
	} else if result.Outcome, err = r.slot.Solve(from.ctx, job); err != nil {
		return result, err
	}
	return result, r.sweeps.confirm(solver, build)
}

// newJob leaves out the command, if there is one. A registered algorithm takes its parameters from its name.
func newJob(sweep queue.Description, task queue.Task, instance []byte) slot.Job {
	job := slot.Job{
		Instance: instance, Algorithm: task.Algorithm, Seed: task.Seed, Piece: task.Piece, Problem: sweep.Problem, Epsilon: sweep.Epsilon,
		TimeLimit: task.TimeLimit, CPULimit: task.CPULimit, MemoryLimit: sweep.MemoryLimit, Grace: sweep.Grace, KeepLogs: sweep.KeepLogs,
	}
	if len(task.Parameters) > 0 {
		job.Algorithm = parameter.FullName(task.Algorithm, task.Parameters)
	}
	return job
}

func placeOf(task queue.Task) queue.Place {
	if task.Compact != nil {
		return *task.Compact
	}
	return task.Place
}

func instanceAt(object []byte, place queue.Place) ([]byte, error) {
	if place.Offset < 0 || place.Size <= 0 || place.Size > len(object)-place.Offset {
		return nil, errors.New("the task's instance lies outside its object")
	}
	return object[place.Offset : place.Offset+place.Size], nil
}
