package worker

import (
	"errors"
	"sync"

	"github.com/gapsweep/gapsweep/internal/cluster/queue"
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
