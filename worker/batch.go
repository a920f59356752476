package worker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/worker/internal/slot"
)

const (
	// A batch is meant to be far shorter than this. Past it, the worker reports what is
	// done and hands back what waits.
	overdue = 250 * time.Millisecond
	// A batch that has outlived this many holders is likely what ended them.
	maxDeliveries = 3
)

// A batch is a delivery being worked through.
type batch struct {
	*runner
	sweep    *sweep
	delivery *queue.Delivery

	lock    sync.Mutex
	waiting []queue.Task
	unsent  queue.Report
	// lost is set if a report could not be sent, so that the batch must run again.
	lost bool
	// doubts waits for the results that are held back, if doubtful.
	doubts   sync.WaitGroup
	doubtful bool
}

func (r *runner) runBatch(from *sweep, delivery *queue.Delivery) error {
	defer r.sweeps.occupy(from)()
	defer r.lifetime.occupy()()
	b := &batch{runner: r, sweep: from, delivery: delivery, waiting: delivery.Tasks}
	stopHeartbeat := b.startHeartbeat()
	if delivery.Count > maxDeliveries {
		b.giveUp()
	}
	finished := make(chan struct{})
	var supervisor sync.WaitGroup
	if len(b.waiting) > 1 { // a lone task keeps no other waiting
		supervisor.Go(func() { b.supervise(finished) })
	}
	err := b.work()
	close(finished)
	supervisor.Wait()

	b.handBack(nil)
	conclude := func() {
		b.doubts.Wait()
		b.send()
		stopHeartbeat()
		if b.lost || err != nil {
			delivery.Release()
		} else {
			delivery.Done()
		}
	}
	if b.doubtful {
		b.send()
		r.concluding.Go(conclude)
	} else {
		conclude()
	}
	if from.ctx.Err() != nil {
		return nil
	}
	return err
}

// startHeartbeat keeps the batch from going to another worker, until its last report is
// sent. It has a goroutine of its own, since sending may take any time.
func (b *batch) startHeartbeat() (stop func()) {
	const beatsPerWait = 4
	ctx, cancel := context.WithCancel(b.sweep.ctx)
	go func() {
		for queue.Pause(ctx, max(b.sweep.AckWait/beatsPerWait, overdue)) {
			b.delivery.Extend()
		}
	}()
	return cancel
}

// giveUp blames a lone task. Tasks in company are handed back, to come again one by one.
func (b *batch) giveUp() {
	if len(b.waiting) == 1 {
		reason := fmt.Sprintf("%d workers in turn were lost while they held this task", b.delivery.Count-1)
		b.unsent.Results = []queue.Result{{Ticket: b.waiting[0].Ticket, Outcome: outcome.Failure(gap.StatusCrashed, reason)}}
		b.waiting = nil
	}
	b.handBack(nil)
}

func (b *batch) work() error {
	b.slot.IsDraining = b.isDraining
	for !b.isDraining() && b.health.fault() == nil {
		task, more := b.next()
		if !more {
			return nil
		}
		if slices.Contains(task.Avoid, b.host.Worker) {
			b.note(queue.Report{Returned: []queue.Ticket{task.Ticket}})
			continue
		}
		result, err := b.solve(b.sweep, task)
		if err != nil {
			return b.abandon(task, err)
		}
		b.keep(task, result)
	}
	return nil
}

// isDraining asks the sweep too, since the worker of a run hears of a signal only through it.
func (b *batch) isDraining() bool { return b.taking.Err() != nil || b.sweep.draining.Load() }

// abandon hands back a task that failed through no fault of its own. It returns an error
// only if the batch was stopped, or the worker cannot go on.
func (b *batch) abandon(task queue.Task, cause error) error {
	if b.sweep.ctx.Err() != nil || errors.Is(cause, slot.ErrNoInit) {
		return cause
	}
	if errors.Is(cause, slot.ErrSuspended) || errors.Is(cause, slot.ErrShutdown) {
		b.noteDisturbed(task, cause)
		return nil
	}
	part := queue.Report{Returned: []queue.Ticket{task.Ticket}}
	if errors.Is(cause, errUnreadable) && !queue.IsDenial(cause) {
		part.Unreadable = placeOf(task).Object
		queue.Pause(b.sweep.ctx, errorPause)
	} else if !errors.Is(cause, errOtherBuild) {
		b.health.fall(cause)
	}
	b.note(part)
	return nil
}

func (b *batch) next() (task queue.Task, more bool) {
	b.lock.Lock()
	defer b.lock.Unlock()
	more = len(b.waiting) > 0 && b.lifetime.admits(b.waiting[0].TimeLimit+b.extraGrace())
	if more {
		task, b.waiting = b.waiting[0], b.waiting[1:]
	}
	return task, more
}

// extraGrace is what the sweep allows beyond the usual grace.
func (b *batch) extraGrace() time.Duration {
	if b.sweep.Grace == nil {
		return 0
	}
	return max(0, *b.sweep.Grace-outcome.DefaultGrace)
}

func (b *batch) note(part queue.Report) {
	b.lock.Lock()
	defer b.lock.Unlock()
	b.unsent.Results = append(b.unsent.Results, part.Results...)
	b.unsent.Returned = append(b.unsent.Returned, part.Returned...)
	b.unsent.Unreadable = cmp.Or(part.Unreadable, b.unsent.Unreadable)
}

// supervise keeps a long batch from hoarding.
func (b *batch) supervise(finished <-chan struct{}) {
	ticker := time.NewTicker(overdue)
	defer ticker.Stop()
	for {
		select {
		case <-finished:
			return
		case <-ticker.C:
		}
		now := b.current.Load()
		sharingFails := now != nil && now.task.Follows && time.Since(now.started) > overdue
		b.handBack(func(task queue.Task) bool { return task.Follows && !sharingFails })
		b.send()
	}
}

// handBack returns the waiting tasks, from the first one that keep, if given, does not pick.
func (b *batch) handBack(keep func(queue.Task) bool) {
	b.lock.Lock()
	defer b.lock.Unlock()
	kept := 0
	for keep != nil && kept < len(b.waiting) && keep(b.waiting[kept]) {
		kept++
	}
	for _, task := range b.waiting[kept:] {
		b.unsent.Returned = append(b.unsent.Returned, task.Ticket)
	}
	b.waiting = b.waiting[:kept]
}

// send tries until the broker has the report, since a result may have taken an hour.
// A worker that is draining gives up when the batch would have gone to another anyway.
func (b *batch) send() {
	b.lock.Lock()
	report := b.unsent
	b.unsent = queue.Report{}
	b.lock.Unlock()
	if len(report.Results)+len(report.Returned) == 0 {
		return
	}
	report.Host, report.Redelivered = b.host, b.delivery.Count > 1
	for started := time.Now(); ; {
		err := b.sweep.source.Send(b.sweep.ctx, report)
		if err == nil {
			return
		}
		hopeless := b.taking.Err() != nil && time.Since(started) > b.sweep.AckWait
		if queue.IsDenial(err) {
			// Another worker's user may be allowed what this one is not.
			b.health.fall(err)
			hopeless, report = hopeless || len(report.Results) == 0, withoutResults(report)
		}
		if hopeless || !queue.Pause(b.sweep.ctx, errorPause) {
			b.lost = true
			return
		}
	}
}

// withoutResults hands back the tasks that a report has results for.
func withoutResults(report queue.Report) queue.Report {
	for _, result := range report.Results {
		report.Returned = append(report.Returned, result.Ticket)
	}
	report.Results = nil
	return report
}
