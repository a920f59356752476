// Package dispatch moves a source's tasks through the queue until each has exactly
// one result. It trusts neither the broker to keep a task nor a worker to answer truly.
package dispatch

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/rs/zerolog"

	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

const (
	tickInterval  = 100 * time.Millisecond
	auditInterval = time.Second
)

// ErrDrained ends a run that was asked to drain and has tasks left.
var ErrDrained = errors.New("drained")

// Recorder keeps the events of a run, and makes its results last.
type Recorder interface {
	Note(runfolder.Event) error
	// Flush comes before the broker is told that results are safe, and Tick several times a second.
	Flush() error
	Tick() error
}

// Meter counts the tasks that are begun and those that are finished, and is told when to show them.
type Meter interface {
	Begin()
	Add()
	Show()
}

// Config is what a run needs.
type Config struct {
	// Lanes are those that the sweep was made with.
	Lanes []string
	// Solvers has those of the steps, by name.
	Solvers map[string]*runfolder.Solver
	Problem gap.Problem
	Client  *queue.Client
	Sweep   *queue.Sweep
	Roster  *queue.Roster
	Source  Source
	// Recorder may be nil.
	Recorder Recorder
	Meter    Meter
	// Drain, once closed, lets running tasks finish and starts no others.
	Drain <-chan struct{}
	// OnStall is told, about once a second, why no task has run for StallAfter, or else "".
	OnStall    func(cause string)
	StallAfter time.Duration
	// Alone is true if no worker can come but the one that is there.
	Alone bool
	Log   zerolog.Logger
}

type dispatcher struct {
	Config
	feeds   []*feed
	pending map[uint64]*flight
	batches map[uint64]*batch
	// resting are failed tasks that wait for a worker which has not failed them.
	resting []*flight
	objects *objectPool
	// claimed is the bytes set aside on the broker for the pending tasks and their results.
	claimed int64
	// denseWanted is set once a worker of the first release has asked for dense forms.
	denseWanted bool
	crew        *crew
	diary       diary
	// cost estimates how long each step's next task holds a slot.
	cost      map[*plan.Step]time.Duration
	published uint64
	// blocked holds back publishing from a failure until the next good audit.
	blocked bool
	// reconnects is the client's count at the last audit.
	reconnects                   uint64
	audited, notified, drainedAt time.Time
	// advanced is set by each result, until it has moved progressedAt.
	advanced     bool
	progressedAt time.Time
	// cannotFetch is a worker that has found an object unreadable since then.
	cannotFetch string
	// warned has the time of each warning that should not be repeated at once.
	warned map[string]time.Time
}

// unrecorded is for a source that keeps what it needs itself.
type unrecorded struct{}

func (unrecorded) Note(runfolder.Event) error { return nil }
func (unrecorded) Flush() error               { return nil }
func (unrecorded) Tick() error                { return nil }

// Run returns nil once the source is done.
func Run(ctx context.Context, config Config) error {
	if config.Recorder == nil {
		config.Recorder = unrecorded{}
	}
	now := time.Now()
	d := &dispatcher{
		Config: config, pending: map[uint64]*flight{}, batches: map[uint64]*batch{},
		objects: newObjectPool(config.Sweep), crew: newCrew(config.Sweep.ID()), diary: diary{recorder: config.Recorder},
		cost: map[*plan.Step]time.Duration{}, audited: now, progressedAt: now, warned: map[string]time.Time{},
	}
	for _, lane := range d.Lanes {
		d.feeds = append(d.feeds, &feed{lane: lane, servedAt: now})
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	if err := errors.Join(d.diary.note(runfolder.EventStarted, "", ""), d.countWorkers()); err != nil {
		return err
	}
	receipts, ticker := d.Sweep.Reports(ctx), time.NewTicker(tickInterval)
	defer ticker.Stop()
	err := d.loop(ctx, receipts, ticker.C)
	return cmp.Or(err, d.diary.flush(), d.diary.note(runfolder.EventStopped, "", ""))
}

func (d *dispatcher) loop(ctx context.Context, receipts <-chan queue.Receipt, ticks <-chan time.Time) error {
	for {
		done, err := d.Source.Advance()
		if err != nil || done {
			return err
		}
		if err := d.fill(ctx); err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-d.Drain:
			err = d.startDrain(ctx)
		case receipt := <-receipts:
			err = d.receive(ctx, receipt)
		case <-ticks:
			err = d.tick(ctx)
		}
		if err != nil {
			return err
		}
	}
}

func (d *dispatcher) tick(ctx context.Context) error {
	d.Meter.Show()
	if err := errors.Join(d.countWorkers(), d.Recorder.Tick()); err != nil {
		return err
	}
	if d.draining() {
		return d.checkDrained(ctx)
	}
	d.wakeRested()
	if time.Since(d.notified) >= queue.PresenceInterval {
		d.notify()
	}
	// After an outage the broker may be empty, and every worker is waiting.
	reconnects := d.Client.Reconnects()
	if time.Since(d.audited) < auditInterval && reconnects == d.reconnects {
		return nil
	}
	if d.Client.Connected() {
		d.audit(ctx)
	}
	d.audited, d.reconnects = time.Now(), reconnects
	return errors.Join(d.diary.flush(), d.watchProgress(ctx), d.checkOwnBuilds())
}

// warn returns a log event, or nil (which logs nothing) if the topic came up lately.
func (d *dispatcher) warn(topic string) *zerolog.Event {
	const repeatAfter = 30 * time.Second
	if last, seen := d.warned[topic]; seen && time.Since(last) < repeatAfter {
		return nil
	}
	d.warned[topic] = time.Now()
	return d.Log.Warn()
}
