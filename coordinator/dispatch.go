package coordinator

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/gapsweep/gapsweep/coordinator/internal/dispatch"
	"github.com/gapsweep/gapsweep/coordinator/internal/live"
	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/coordinator/internal/progress"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/outcome"
)

var errCancelled = errors.New("the sweep was cancelled; the same command resumes it")

// folderKey starts the ID of every sweep on this run folder, so that a coordinator can
// find what a killed one left on the broker.
func (s *sweep) folderKey() string {
	sum := sha256.Sum256(fmt.Append(nil, s.absoluteOut(), s.begun.UnixNano()))
	return fmt.Sprintf("%x-", sum[:5])
}

func (s *sweep) absoluteOut() string {
	if path, err := filepath.Abs(s.Out); err == nil {
		return path
	}
	return s.Out
}

func (s *sweep) clearEarlierSweeps(ctx context.Context) error {
	if _, err := s.connect(ctx); err != nil {
		return err
	}
	listings, err := s.link.client.AwaitSweeps(ctx)
	if err != nil {
		return err
	}
	for _, listing := range listings {
		if !strings.HasPrefix(listing.ID, s.folderKey()) {
			continue
		}
		// File locks do not reach across every shared file system.
		if _, alive := s.link.client.AskProgress(ctx, listing.ID); alive {
			return badinput.Errorf("another coordinator is using the run folder %s, as the sweep %s", s.Out, listing.ID)
		}
		if err := s.link.client.DeleteSweep(ctx, listing.ID); err != nil {
			return err
		}
	}
	return nil
}

// A session is the work of one sweep on the broker.
type session struct {
	// sample has the lanes, and the largest task, of all that the source gives.
	sample *plan.Plan
	source dispatch.Source
	// recorder and meter are nil for a source that keeps its own folder, and logs its own progress.
	recorder dispatch.Recorder
	meter    *progress.Meter
	log      zerolog.Logger
}

func (s *sweep) dispatchPlan(ctx context.Context, tasks *plan.Plan, missing int) error {
	source := dispatch.NewPlanned(tasks, s.Problem, s.record)
	defer source.Close()
	return s.dispatchRecorded(ctx, tasks, source, missing)
}

func (s *sweep) record(settled dispatch.Settled) error {
	return s.recorder.Record(settled.Task, settled.Name, settled.Instance, settled.Result, settled.Host)
}

// dispatchRecorded runs a source of so many tasks, whose results go to the run folder.
func (s *sweep) dispatchRecorded(ctx context.Context, sample *plan.Plan, source dispatch.Source, tasks int) error {
	meter := progress.New(tasks, s.Terminal, s.log)
	defer meter.Clear()
	s.recorder.Log = s.log.Hook(meter)
	return s.dispatch(ctx, session{sample: sample, source: source, recorder: s.recorder, meter: meter, log: s.recorder.Log})
}

// dispatch keeps a sweep on the broker until the source is done. s.begun must be set.
func (s *sweep) dispatch(ctx context.Context, session session) error {
	preparing, prepared := queue.UntilDrain(ctx, s.Drain)
	defer prepared()
	if err := s.clearEarlierSweeps(preparing); err != nil {
		return err
	}
	sent, err := s.sealSolvers()
	if err != nil {
		return err
	}
	if session.meter == nil {
		session.meter = progress.New(0, nil, zerolog.Nop())
	}
	client, meter, log, lanes := s.link.client, session.meter, session.log, dispatch.Lanes(session.sample, s.Problem)
	ctx, cancel := client.Guard(ctx)
	defer cancel(nil)
	id := s.folderKey() + strings.ToLower(rand.Text()[:6])
	var stalled atomic.Pointer[string]
	stalled.Store(new(""))
	if s.page != nil {
		s.page.Follow(live.Sweep{ID: id, Count: meter.Count, Members: s.link.roster.Members, Stalled: func() string { return *stalled.Load() }})
	}
	if s.Worker == nil { // an embedded broker is thrown away whole
		defer s.deleteSweep(ctx, id)
		log.Info().Str("sweep", id).Msg("publishing tasks")
	}
	err = client.Serve(id, func() queue.Progress {
		done, total := meter.Count()
		return queue.Progress{Done: done, Total: total, Stalled: *stalled.Load()}
	}, func() { cancel(errCancelled) })
	if err != nil {
		return err
	}
	keepLogs := outcome.KeepLogs(s.KeepLogs)
	if session.recorder == nil {
		keepLogs = outcome.KeepNone // there is no run folder to keep them in
	}
	stream, err := client.CreateSweep(ctx, queue.Description{
		ID: id, Name: filepath.Base(s.absoluteOut()), Problem: s.Problem, Epsilon: s.Epsilon,
		MemoryLimit: s.MemoryLimit, AckWait: s.AckWait, Lanes: lanes, Grace: s.Grace, KeepLogs: keepLogs,
	}, queue.Needs{Replicas: s.Replicas, Parcel: sent, LargestTask: dispatch.LargestTask(session.sample, s.Problem)})
	if err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	if session.recorder != nil {
		s.sayWorstCase(session) // by now the workers have answered the roll call
	}
	if s.Worker != nil {
		defer s.startWorker(ctx, log, cancel)()
	}
	return dispatch.Run(ctx, dispatch.Config{
		Lanes: lanes, Solvers: session.sample.Solvers(), Problem: s.Problem, Client: client, Sweep: stream, Roster: s.link.roster,
		Source: session.source, Recorder: session.recorder, Meter: meter, Drain: s.Drain, Log: log, Alone: s.Worker != nil,
		OnStall: func(cause string) { stalled.Store(&cause) }, StallAfter: dispatch.DefaultStallAfter,
	})
}

// deleteSweep tries for longer if the sweep ended by itself than if the user wants out.
func (s *sweep) deleteSweep(ctx context.Context, id string) {
	patience := 20 * time.Second
	if ctx.Err() != nil || !s.link.client.Connected() {
		patience = 2 * time.Second
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), patience)
	defer cancel()
	if err := s.link.client.DeleteSweep(ctx, id); err != nil {
		s.log.Warn().Err(err).Str("sweep", id).Msg("the sweep is still on the broker: gapsweep cancel removes it")
	}
}
