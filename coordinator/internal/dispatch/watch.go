package dispatch

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/gapsweep/gapsweep/internal/cluster/queue"
)

// audit publishes again whatever the broker has lost or never got. A worker stores its
// report before it removes the batch, so a batch is lost if neither is on the broker.
func (d *dispatcher) audit(ctx context.Context) {
	inventory, err := d.Sweep.Audit(ctx)
	if inventory.Rebuilt {
		d.objects.doubtAll()
	}
	if d.blocked = err != nil; d.blocked {
		return
	}
	d.objects.tidy(ctx)
	lost := 0
	for _, number := range slices.Sorted(maps.Keys(d.batches)) {
		b := d.batches[number]
		if inventory.Batches[number] {
			b.missed = 0
			continue
		}
		// One miss proves nothing: the batch may have been on its way.
		if b.missed++; inventory.Rebuilt || b.missed > 1 && inventory.Reports == 0 {
			lost += d.requeueBatch(b)
		}
	}
	if lost > 0 {
		d.Log.Warn().Int("tasks", lost).Msg("the broker lost tasks; publishing them again")
	}
}

func (d *dispatcher) requeueBatch(b *batch) (tasks int) {
	tasks = b.open
	for _, t := range b.flights {
		if t.batch == b {
			d.requeue(t)
		}
	}
	return tasks
}

// countWorkers sizes each window, and says what the sweep is waiting for.
func (d *dispatcher) countWorkers() error {
	d.crew.members = d.Roster.Members()
	d.matchBuilds()
	for _, member := range d.crew.members {
		if member.Err != nil {
			d.warn("protocol").Err(member.Err).Str("worker", member.Host.Worker).Msg("a worker cannot take part")
		}
	}
	for _, f := range d.feeds {
		f.slots = 0
		for _, member := range d.crew.members {
			if d.crew.serves(member, f.lane) {
				f.slots += member.Host.Slots
				f.servedAt = time.Now()
			}
		}
		if time.Since(f.servedAt) >= queue.PresenceInterval && d.Client.Connected() {
			d.warnOfLack(f)
		}
	}
	fallen, err := d.diary.noteMembers(slices.DeleteFunc(slices.Clone(d.crew.members), d.isStranger))
	for _, member := range fallen {
		d.warn("sick "+member.Host.Worker).Str("worker", member.Host.Worker).Str("reason", member.Sick).Msg("a worker is sick, and takes no tasks")
	}
	return err
}

// isStranger reports whether the worker could run no task of this sweep even when well.
func (d *dispatcher) isStranger(m queue.Member) bool {
	m.Sick, m.Leaving = "", false
	return !slices.ContainsFunc(d.feeds, func(f *feed) bool { return m.Serves(f.lane) })
}

func (d *dispatcher) warnOfLack(f *feed) {
	if slices.ContainsFunc(d.crew.members, d.isReceiving) || d.Alone && len(d.crew.unfit) > 0 {
		return
	}
	lack := d.lack(f)
	solver, _ := queue.SplitLane(f.lane)
	unowned := solver != queue.BuiltinLane && !slices.ContainsFunc(d.crew.members, func(m queue.Member) bool { return queue.HasLane(m.Solvers, solver) })
	if lack != "" && (lack == noWorkers || !unowned) {
		d.warn(lack).Msg(lack)
	}
	if lack != "" && unowned && len(d.crew.unfit) == 0 {
		d.warn("lane "+solver).Str("solver", solver).Msg("no worker has this solver; its tasks wait for one that does")
	}
}

func (d *dispatcher) notify() {
	d.Sweep.Notify(d.crew.aside)
	d.notified = time.Now()
}

func (d *dispatcher) draining() bool { return !d.drainedAt.IsZero() }

func (d *dispatcher) startDrain(ctx context.Context) error {
	d.Drain, d.drainedAt = nil, time.Now()
	d.OnStall("")
	if err := d.Sweep.Drain(ctx); err != nil {
		d.Log.Warn().Err(err).Msg("cannot wait for the running tasks")
		return ErrDrained // with no broker, no result can come
	}
	d.Log.Info().Msg("waiting for the running tasks")
	return nil
}

// checkDrained returns ErrDrained once no further result is to be expected.
func (d *dispatcher) checkDrained(ctx context.Context) error {
	held, err := d.Sweep.Held(ctx)
	if err != nil {
		d.Log.Warn().Err(err).Msg("cannot wait for the running tasks")
		return ErrDrained
	}
	// A dead worker's batch stays held for good, as nobody pulls any more.
	abandoned := time.Since(d.drainedAt) > queue.PresenceLifetime &&
		!slices.ContainsFunc(d.crew.members, func(m queue.Member) bool { return m.Runs(d.Sweep.ID()) })
	if held > 0 && !abandoned {
		return nil
	}
	if inventory, err := d.Sweep.Audit(ctx); err == nil && inventory.Reports > 0 {
		return nil
	}
	return ErrDrained
}
