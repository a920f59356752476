package dispatch

import (
	"context"
	"time"

	"github.com/gapsweep/gapsweep/coordinator/internal/catalog"
	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/parameter"
)

const (
	// A batch aims at this much work: far more than a round trip to the broker, and too
	// little to leave other slots idle for long at the end.
	batchTarget   = 25 * time.Millisecond
	maxBatchTasks = 256
	// The window is a few batches for each slot, so that estimates of cost stay fresh.
	batchesPerSlot = 4
	minWindow      = 16
	maxPending     = 100_000
	// Past this many bytes of instances on the broker, the window is one batch a slot.
	objectBudget = 256 << 20

	// denseOnRequest stands for the object of a dense form that is not stored. Only a worker
	// of the first release looks for it, and reports it unreadable.
	denseOnRequest = "dense-form-on-request"
)

// A feed is the tasks of one lane. Each has its own window, so that a solver which no
// worker has holds up no other.
type feed struct {
	lane string
	// exhausted is true while the source has no task for it.
	exhausted bool
	// drawn, if its Step is set, came from the source and waits for room on the broker.
	drawn   plan.Task
	pending int
	// waiting are pending tasks that are in no batch.
	waiting []*flight
	latest  *flight
	batches int
	slots   int
	// servedAt is when a worker for the lane was last present.
	servedAt time.Time
}

func (f *feed) done() bool { return f.exhausted && f.pending == 0 }

// A flight is a task that was taken from the source and has no result yet.
type flight struct {
	plan.Task
	feed *feed
	name string
	// dense holds the instance for workers that cannot read it in object, if one has asked.
	object, dense *object
	claimed       int64
	batch         *batch
	try           int
	failures      *failures
	// alone keeps a task that may be slow or deadly out of other tasks' batches.
	alone bool
}

// A batch is a message on the queue.
type batch struct {
	number  uint64
	flights []*flight
	open    int
	// missed counts the audits in a row that did not find it.
	missed int
}

func (d *dispatcher) fill(ctx context.Context) error {
	for _, f := range d.feeds {
		for !d.blocked && !d.draining() && d.hasRoom(f) {
			flights, err := d.gather(f)
			if err != nil {
				return err
			}
			if len(flights) == 0 {
				break
			}
			sent, err := d.publish(ctx, f, flights)
			if err != nil {
				return err
			}
			if d.blocked = !sent; d.blocked {
				d.requeueBatch(flights[0].batch)
			}
		}
	}
	return nil
}

func (d *dispatcher) hasRoom(f *feed) bool {
	if d.objects.bytes > objectBudget || len(d.pending) > maxPending {
		return f.batches <= f.slots
	}
	return f.batches < max(minWindow, batchesPerSlot*f.slots)
}

// gather takes the tasks of the next batch.
func (d *dispatcher) gather(f *feed) ([]*flight, error) {
	var flights []*flight
	var work time.Duration
	for bytes := 0; len(flights) < maxBatchTasks; {
		next, err := d.peek(f)
		if next == nil {
			return flights, err
		}
		cost, known := d.cost[next.Step]
		if !known || next.alone {
			cost = batchTarget
		}
		bytes += next.messageBytes()
		if len(flights) > 0 && (bytes > d.Sweep.MessageRoom() || !next.joins(flights[len(flights)-1], work+cost)) {
			break
		}
		flights, f.waiting, work = append(flights, next), f.waiting[1:], work+cost
	}
	return flights, nil
}

// joins reports whether the task may come after another, in a batch with so much work.
func (t *flight) joins(other *flight, work time.Duration) bool {
	return !t.alone && !other.alone && work <= batchTarget || t.follows(other)
}

// follows reports whether the task is all but free right after the other, in one slot.
func (t *flight) follows(other *flight) bool {
	return t.Step.SharedLP != "" && t.Step.SharedLP == other.Step.SharedLP && t.sharesInstance(other) && !t.alone && !other.alone
}

func (t *flight) sharesInstance(other *flight) bool {
	return t.Catalog == other.Catalog && t.Instance == other.Instance
}

// peek returns the first of the feed's waiting tasks, drawing on the source if need be.
func (d *dispatcher) peek(f *feed) (*flight, error) {
	for ; len(f.waiting) > 0; f.waiting = f.waiting[1:] {
		if first := f.waiting[0]; d.pending[first.ID] != nil {
			return first, nil
		}
	}
	if f.drawn.Step == nil {
		task, more := d.Source.Next(f.lane, f.slots)
		if f.exhausted = !more; f.exhausted {
			return nil, nil
		}
		f.drawn = task
	}
	claimed, fits := d.claimRoom(f, f.drawn)
	if !fits {
		return nil, nil
	}
	next := &flight{Task: f.drawn, feed: f, claimed: claimed, alone: f.drawn.Piece != nil}
	if err := d.equip(next); err != nil {
		return nil, err
	}
	d.pending[next.ID], f.latest, f.waiting = next, next, append(f.waiting, next)
	d.Meter.Begin()
	f.drawn, f.pending = plan.Task{}, f.pending+1
	return next, nil
}

// equip gives a new flight its instance's name and object.
func (d *dispatcher) equip(t *flight) (err error) {
	if latest := t.feed.latest; latest != nil && t.sharesInstance(latest) {
		t.name = latest.name
	} else {
		record, err := t.Catalog.Record(t.Instance)
		if err != nil {
			return err
		}
		t.name = record.Name
	}
	t.object, err = d.objects.acquire(bundleOf(t.Task))
	return err
}

// publish makes a batch of the flights. The client keeps the broker's errors, so an error
// here is the catalog's.
func (d *dispatcher) publish(ctx context.Context, f *feed, flights []*flight) (sent bool, err error) {
	d.published++
	b := &batch{number: d.published, flights: flights, open: len(flights)}
	d.batches[b.number] = b
	f.batches++
	for _, t := range flights {
		t.batch = b
	}
	tasks := make([]queue.Task, len(flights))
	for k, t := range flights {
		if stored, err := d.storeInstance(ctx, t); !stored {
			return false, err
		}
		tasks[k] = d.message(t)
		tasks[k].Follows = k > 0 && t.follows(flights[k-1])
	}
	return d.Sweep.Publish(f.lane, b.number, tasks) == nil, nil
}

func (d *dispatcher) storeInstance(ctx context.Context, t *flight) (stored bool, err error) {
	if d.denseWanted && t.dense == nil && t.Catalog.Form(t.Instance) == catalog.Compact {
		if t.dense, err = d.objects.acquire(origin{catalog: t.Catalog, dense: true, index: t.Instance}); err != nil {
			return false, err
		}
	}
	for _, o := range []*object{t.object, t.dense} {
		first := o != nil && !o.sent
		if stored, err = d.objects.store(ctx, o); !stored {
			return false, err
		}
		d.advanced = d.advanced || first // a large instance takes long to store, and that is no stall
	}
	return true, nil
}

func (d *dispatcher) message(t *flight) queue.Task {
	_, offset, size := t.Catalog.Locate(t.Instance)
	task := queue.Task{
		Ticket: queue.Ticket{ID: t.ID, Try: t.try}, Instance: t.label(),
		Place:     queue.Place{Object: t.object.name, Offset: offset, Size: size},
		Algorithm: parameter.Solver(t.Step.Algorithm), Parameters: t.Step.Parameters, Seed: t.Seed,
		TimeLimit: t.Step.TimeLimit, CPULimit: t.Step.CPULimit, Build: t.Step.Build(), Piece: t.Piece,
	}
	if t.Catalog.Form(t.Instance) == catalog.Compact {
		task.Compact, task.Place = new(task.Place), queue.Place{Object: denseOnRequest}
	}
	if t.dense != nil {
		task.Place = queue.Place{Object: t.dense.name, Size: t.dense.size}
	}
	if t.failures != nil && t.failures.avoid {
		task.Avoid = t.failures.workers
	}
	return task
}

// leaveBatch makes room in the window once a batch has no task left.
func (d *dispatcher) leaveBatch(t *flight) {
	b := t.batch
	if b == nil {
		return
	}
	t.batch = nil
	if b.open--; b.open == 0 {
		delete(d.batches, b.number)
		t.feed.batches--
	}
}

// requeue has a published task published again, as a new try.
func (d *dispatcher) requeue(t *flight) {
	d.leaveBatch(t)
	t.try++
	t.feed.waiting = append(t.feed.waiting, t)
}
