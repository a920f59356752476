package worker

import (
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/worker/internal/slot"
)

const (
	// A solver that was stopped alone in this many runs of a task stops itself.
	mostStops = 3
	// A task that was suspended this often may never get the time that it needs, and fails.
	mostSuspensions = 10
)

// disturbances counts the suspensions of each task on this worker, so that no task goes
// back to the queue for ever. The zero value is ready to use.
type disturbances struct {
	lock   sync.RWMutex
	counts map[taskKey]suspensionCount
}

type taskKey struct {
	sweep string
	id    uint64
}

type suspensionCount struct{ all, stops int }

// note reports whether it is time to give the task up.
func (d *disturbances) note(from *sweep, task queue.Task, cause error) (hopeless bool) {
	if !errors.Is(cause, slot.ErrSuspended) {
		return false
	}
	d.lock.Lock()
	defer d.lock.Unlock()
	if d.counts == nil {
		d.counts = map[taskKey]suspensionCount{}
	}
	key := taskKey{from.ID, task.ID}
	count := d.counts[key]
	if count.all++; errors.Is(cause, slot.ErrStopped) {
		count.stops++
	}
	d.counts[key] = count
	return count.all >= mostSuspensions
}

// mayStop gives slot.Job.MayStop.
func (d *disturbances) mayStop(from *sweep, task queue.Task) bool {
	d.lock.RLock()
	defer d.lock.RUnlock()
	return d.counts[taskKey{from.ID, task.ID}].stops >= mostStops
}

// keep holds back a result that a shutdown may have caused, while the slot goes on.
func (b *batch) keep(task queue.Task, result queue.Result) {
	if b.disturbances.mayStop(b.sweep, task) {
		remark := fmt.Sprintf("the solver seems to stop itself: it was stopped in %d runs before, so this one stands", mostStops)
		result.Message = strings.TrimSuffix(remark+"; "+result.Message, "; ")
	}
	doubt := b.slot.TakeDoubt()
	if doubt == nil {
		b.note(queue.Report{Results: []queue.Result{result}})
		return
	}
	b.doubtful = true
	b.doubts.Go(func() {
		switch {
		case doubt.Stands(b.sweep.ctx):
			b.note(queue.Report{Results: []queue.Result{result}})
		case b.sweep.ctx.Err() == nil:
			b.noteDisturbed(task, slot.ErrShutdown)
		default:
			b.note(queue.Report{Returned: []queue.Ticket{task.Ticket}})
		}
	})
}

func (b *batch) noteDisturbed(task queue.Task, cause error) {
	if b.disturbances.note(b.sweep, task, cause) {
		reason := fmt.Sprintf("%v in each of %d runs on this worker", cause, mostSuspensions)
		b.note(queue.Report{Results: []queue.Result{{Ticket: task.Ticket, Outcome: outcome.Failure(gap.StatusError, reason)}}})
		return
	}
	b.log.Warn().Str("instance", task.Instance).Str("algorithm", task.Algorithm).
		Msgf("a task goes back to the queue: %v", cause)
	b.note(queue.Report{Returned: []queue.Ticket{task.Ticket}})
}
