package dispatch

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/gapsweep/gapsweep/coordinator/internal/catalog"
	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/coordinator/internal/progress"
	"github.com/gapsweep/gapsweep/coordinator/internal/record"
	"github.com/gapsweep/gapsweep/internal/cluster/broker"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

const (
	patience = time.Minute
	tinyJobs = 4
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for", what)
		}
	}
}

func newPlan(t *testing.T, steps []*plan.Step, specs ...generate.Spec) *plan.Plan {
	t.Helper()
	instances, err := catalog.New()
	must(t, err)
	t.Cleanup(func() { must(t, instances.Close()) })
	for _, spec := range specs {
		for in, err := range spec.Instances() {
			must(t, err)
			must(t, instances.Add(in, spec.Family()))
		}
	}
	must(t, instances.Seal())
	p, err := plan.New(instances, steps)
	must(t, err)
	return p
}

func naiveStep(seeds int) []*plan.Step {
	return []*plan.Step{{Algorithm: "naive", Lane: queue.BuiltinLane, Seeds: seeds}}
}

var tiny = generate.Spec{Type: "c", Machines: 2, Jobs: tinyJobs}

// A rig is a dispatcher on a real broker, whose workers the test plays.
type rig struct {
	t        *testing.T
	config   Config
	plan     *plan.Plan
	recorder *record.Recorder
	dir      string
	drain    chan struct{}
	ended    chan error
	stalled  atomic.Pointer[string]
}

// newRig has so many tasks, on a tiny instance.
func newRig(t *testing.T, tasks int) *rig { return rigFor(t, newPlan(t, naiveStep(tasks), tiny)) }

func rigFor(t *testing.T, p *plan.Plan) *rig {
	t.Helper()
	log := zerolog.Nop()
	server, err := broker.StartPrivate(log)
	must(t, err)
	t.Cleanup(func() { must(t, server.Close()) })
	r := &rig{t: t, plan: p, dir: t.TempDir(), drain: make(chan struct{}), ended: make(chan error, 1)}
	r.stalled.Store(new(""))
	c := Config{Lanes: Lanes(p, gap.Max), Problem: gap.Max, Drain: r.drain, Log: log, StallAfter: patience, OnStall: func(cause string) { r.stalled.Store(&cause) }}
	c.Client, err = queue.Dial(queue.Connection{InProcess: server}, nil, log)
	must(t, err)
	t.Cleanup(c.Client.Close)
	c.Roster, err = c.Client.WatchWorkers()
	must(t, err)
	r.recorder, err = record.Open(r.dir, runfolder.Settings{Problem: c.Problem}, log)
	must(t, err)
	t.Cleanup(func() { must(t, r.recorder.Close()) })
	missing, err := r.recorder.Resume(p, record.Additions{})
	must(t, err)
	c.Recorder, c.Meter = r.recorder, progress.New(missing, nil, log)
	c.Sweep, err = c.Client.CreateSweep(t.Context(), queue.Description{ID: "test", AckWait: time.Hour, Lanes: c.Lanes}, queue.Needs{Replicas: 1})
	must(t, err)
	r.config = c
	return r
}

func (r *rig) start() {
	stopped := make(chan struct{})
	r.t.Cleanup(func() { <-stopped })
	go func() {
		defer close(stopped)
		source := NewPlanned(r.plan, r.config.Problem, func(s Settled) error { return r.recorder.Record(s.Task, s.Name, s.Instance, s.Result, s.Host) })
		defer source.Close()
		config := r.config
		config.Source = source
		err := Run(r.t.Context(), config)
		r.ended <- errors.Join(err, r.recorder.Finish())
	}()
}

func (r *rig) end() error {
	r.t.Helper()
	select {
	case err := <-r.ended:
		return err
	case <-time.After(patience):
		r.t.Fatal("the run did not end")
		return nil
	}
}

// results waits for the run to end well.
func (r *rig) results() []runfolder.Result {
	r.t.Helper()
	must(r.t, r.end())
	return r.journal()
}

func (r *rig) journal() (results []runfolder.Result) {
	r.t.Helper()
	_, err := runfolder.ReadResults(filepath.Join(r.dir, runfolder.ResultsFile), func(result runfolder.Result) error {
		results = append(results, result)
		return nil
	})
	must(r.t, err)
	return results
}

func (r *rig) events(kind runfolder.EventKind) (events []runfolder.Event) {
	r.t.Helper()
	_, err := runfolder.ReadEvents(filepath.Join(r.dir, runfolder.EventsFile), func(event runfolder.Event) error {
		if event.Kind == kind {
			events = append(events, event)
		}
		return nil
	})
	must(r.t, err)
	return events
}

// A puppet is a worker that does what the test says.
type puppet struct {
	*rig
	name     string
	source   *queue.Source
	presence atomic.Pointer[queue.Presence]
}

func (r *rig) worker(name string) *puppet {
	r.t.Helper()
	source, err := r.config.Client.Join(r.t.Context(), "test")
	must(r.t, err)
	p := &puppet{rig: r, name: name, source: source}
	p.presence.Store(&queue.Presence{Host: outcome.Host{Worker: name, Slots: 1}, Extended: true, Sweeps: []string{"test"}})
	go func(ctx context.Context) {
		for ok := true; ok; ok = queue.Pause(ctx, tickInterval) {
			r.config.Client.Announce(*p.presence.Load())
		}
	}(r.t.Context())
	eventually(r.t, name, func() bool {
		return slices.ContainsFunc(r.config.Roster.Members(), func(m queue.Member) bool { return m.Host.Worker == name })
	})
	return p
}

func (p *puppet) announce(change func(*queue.Presence)) {
	presence := *p.presence.Load()
	change(&presence)
	p.presence.Store(&presence)
}

func (p *puppet) pull() *queue.Delivery {
	p.t.Helper()
	delivery, err := p.source.Pull(p.t.Context(), queue.BuiltinLane, patience)
	if delivery == nil {
		p.t.Fatal("no batch came:", err)
	}
	return delivery
}

// each calls handle with every batch, until the run ends.
func (p *puppet) each(handle func(*queue.Delivery)) {
	p.t.Helper()
	eventually(p.t, "the end of the run", func() bool {
		for {
			delivery, err := p.source.Pull(p.t.Context(), queue.BuiltinLane, 0)
			must(p.t, err)
			if delivery == nil {
				return len(p.ended) > 0
			}
			handle(delivery)
		}
	})
}

func (p *puppet) send(report queue.Report) {
	p.t.Helper()
	report.Host = p.presence.Load().Host
	must(p.t, p.source.Send(p.t.Context(), report))
}

// answer gives each task of a batch the same outcome.
func (p *puppet) answer(delivery *queue.Delivery, answer outcome.Outcome) {
	p.t.Helper()
	var report queue.Report
	for _, task := range delivery.Tasks {
		report.Results = append(report.Results, queue.Result{Ticket: task.Ticket, Outcome: answer, Busy: time.Millisecond})
	}
	p.send(report)
	delivery.Done()
}

func (p *puppet) handBack(delivery *queue.Delivery, unreadable string) {
	p.t.Helper()
	report := queue.Report{Unreadable: unreadable}
	for _, task := range delivery.Tasks {
		report.Returned = append(report.Returned, task.Ticket)
	}
	p.send(report)
	delivery.Done()
}

var (
	solved = outcome.Outcome{Status: gap.StatusFeasible, Assignment: gap.NewAssignment(tinyJobs), Objective: new(int64(0))}
	lie    = outcome.Outcome{Status: gap.StatusFeasible, Assignment: gap.NewAssignment(tinyJobs), Objective: new(int64(1))}
	failed = outcome.Failure(gap.StatusError, "no such module")
)
