package dispatch

import (
	"context"
	"slices"
	"time"

	"github.com/gapsweep/gapsweep/coordinator/internal/verify"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/shared/gap"
)

const (
	// maxTries is how often a task must crash or fail the check, on whichever workers. The
	// fault may be chance, or a stray message's. A solver's own error needs no second try there.
	maxTries = 3
	// mostWorkers bounds the workers that one task fails on, however many there are.
	mostWorkers = 16
	// A task that comes back from a worker which has failed it rests for twice as long each
	// time, up to this long, while the others are busy.
	longestRest = time.Second
)

// failures is what went wrong with a task so far.
type failures struct {
	count int
	// workers are those that it failed on, and avoid is set while it waits for another.
	workers []string
	avoid   bool
	// last and host make the result, if the failure stands.
	last queue.Result
	host outcome.Host
	rest time.Duration
	due  time.Time
}

// fail counts a failure once for each try.
func (d *dispatcher) fail(ctx context.Context, t *flight, result queue.Result, host outcome.Host) error {
	if !t.answeredBy(result.Ticket) {
		return nil
	}
	if t.failures == nil {
		t.failures = &failures{}
	}
	f := t.failures
	// A worker that only tells of those who were lost before it has not run the task.
	ran := result.Busy > 0 || result.Status != gap.StatusCrashed
	again := slices.Contains(f.workers, host.Worker)
	if ran {
		d.crew.noteFailure(host.Worker, t.Step, result)
	}
	if ran && !again {
		f.workers = append(f.workers, host.Worker)
	}
	if !d.crew.isAside(host.Worker, t.feed.lane) {
		in, err := t.Catalog.Instance(t.Instance)
		if err != nil {
			return err
		}
		// The try that left the best solution behind is the one to keep.
		if f.count++; !verify.Better(in, d.Problem, f.last.Outcome, result.Outcome) {
			f.last, f.host = result, host
		}
	}
	if d.failureStands(t) {
		return d.settle(ctx, t, f.last, f.host)
	}
	d.warn("retry "+t.Step.Algorithm).Str("instance", t.name).Str("algorithm", t.Step.Algorithm).
		Str("worker", host.Worker).Str("status", string(result.Status)).Str("reason", result.Message).
		Msg("a task failed; trying it again")
	d.diary.noteRepeat(host.Worker, reasonFailed, result.Busy)
	d.retry(t, again && f.avoid)
	return nil
}

// takeBack handles a task that a worker did not run. If it has failed before, the other
// workers that it was waiting for may have left.
func (d *dispatcher) takeBack(ctx context.Context, t *flight) error {
	if t.failures != nil && d.failureStands(t) {
		return d.settle(ctx, t, t.failures.last, t.failures.host)
	}
	d.retry(t, t.failures != nil)
	return nil
}

// failureStands also decides whether the next try avoids the workers that have failed.
func (d *dispatcher) failureStands(t *flight) bool {
	f := t.failures
	witnesses := slices.DeleteFunc(slices.Clone(f.workers), func(w string) bool { return d.crew.isAside(w, t.feed.lane) })
	f.avoid = len(f.workers) > 0 && (len(witnesses) == 0 || !d.isConfirmed(t, witnesses))
	return !f.avoid && (f.last.Status == gap.StatusError || f.count >= maxTries)
}

// isConfirmed reports whether no further worker need try a task. Two failures are not
// enough while neither worker has ever solved a task of the algorithm: both may be sick.
func (d *dispatcher) isConfirmed(t *flight, witnesses []string) bool {
	others := d.crew.others(t.feed.lane, t.failures.workers)
	if len(others) == 0 || len(t.failures.workers) >= mostWorkers {
		return true
	}
	proven := func(worker string) bool { return d.crew.track(worker, t.Step).solved > 0 }
	promising := func(worker string) bool { return proven(worker) || d.crew.track(worker, t.Step).streak == 0 }
	return len(witnesses) >= 2 && (slices.ContainsFunc(witnesses, proven) || !slices.ContainsFunc(others, promising))
}

// retry has the task published again by itself, at once or after a rest.
func (d *dispatcher) retry(t *flight, rests bool) {
	t.alone = true
	if !rests {
		d.requeue(t)
		return
	}
	d.leaveBatch(t)
	f := t.failures
	f.due, f.rest = time.Now().Add(f.rest), min(2*f.rest+tickInterval, longestRest)
	d.resting = append(d.resting, t)
}

func (d *dispatcher) wakeRested() {
	now := time.Now()
	d.resting = slices.DeleteFunc(d.resting, func(t *flight) bool {
		due := !now.Before(t.failures.due)
		if due {
			d.requeue(t)
		}
		return due
	})
}
