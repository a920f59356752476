// Package coordinator runs sweeps: it plans tasks, hands them to workers through a
// broker, checks and journals the results, and reports on them. Tune, Hunt and Prove use the
// same workers to race settings, to search for worst cases, and to share one proof.
package coordinator

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/rs/zerolog"

	"github.com/gapsweep/gapsweep/coordinator/internal/catalog"
	"github.com/gapsweep/gapsweep/coordinator/internal/dispatch"
	"github.com/gapsweep/gapsweep/coordinator/internal/live"
	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/coordinator/internal/record"
	"github.com/gapsweep/gapsweep/coordinator/internal/reference"
	"github.com/gapsweep/gapsweep/coordinator/internal/report"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
)

// A sweep is one call of Run, Tune, Hunt or Prove.
type sweep struct {
	Config
	log     zerolog.Logger
	demands demands
	// solvers has those that were asked for, by name.
	solvers  map[string]*solver
	link     *link
	recorder *record.Recorder
	// begun is when the folder was first used.
	begun time.Time
	// page is nil without Config.HTTP.
	page *live.Server
}

// Run runs the tasks that the run folder lacks, and writes the folder's reports. If ctx
// ends it stops at once, and the same call resumes later. It logs to zerolog.Ctx(ctx).
//
// A task that crashed, was invalid or gave an error makes Run return an error after the
// reports are written, and so does a claim that a checked solution contradicts.
func Run(ctx context.Context, config Config) error {
	s := &sweep{Config: config.withDefaults(), log: *zerolog.Ctx(ctx)}
	if err := s.validate(); err != nil {
		return badinput.Mark(err)
	}
	if err := s.runAndReport(ctx, s.runTasks); err != nil {
		return err
	}
	return s.recorder.Verdict()
}

// runAndReport gives work an empty catalog. Work opens the recorder, and fills the run folder.
func (s *sweep) runAndReport(ctx context.Context, work func(context.Context, *catalog.Catalog) error) (err error) {
	if s.HTTP != "" {
		if s.page, err = live.Listen(ctx, s.HTTP, s.Out); err != nil {
			return err
		}
		defer s.page.Close()
		s.log.Info().Str("url", s.page.URL()).Msg("serving the live page")
	}
	defer func() {
		if s.recorder != nil {
			err = errors.Join(err, s.recorder.Close())
		}
	}()
	instances, err := catalog.New()
	if err != nil {
		return err
	}
	switch err := cmp.Or(work(ctx, instances), instances.Close(), s.disconnect()); {
	case errors.Is(err, dispatch.ErrDrained):
		if len(s.Redo) > 0 {
			s.log.Warn().Msg("interrupted; the same command, without --redo, resumes the sweep")
		} else {
			s.log.Warn().Msg("interrupted; the same command resumes the sweep")
		}
		return context.Canceled
	case err != nil:
		return err
	}
	ctx, cancel := queue.UntilDrain(ctx, s.Drain)
	defer cancel()
	return report.Write(ctx, s.Out, s.Stdout)
}

func (s *sweep) runTasks(ctx context.Context, instances *catalog.Catalog) (err error) {
	// Until tasks are published there is nothing to drain.
	preparing, cancel := queue.UntilDrain(ctx, s.Drain)
	defer cancel()
	tasks, missing, err := s.prepare(preparing, instances)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, s.recorder.Finish()) }()
	if missing == 0 && s.Worker != nil {
		return nil
	}
	if missing == 0 {
		return s.clearEarlierSweeps(preparing)
	}
	started := time.Now()
	if err := s.dispatchPlan(ctx, tasks, missing); err != nil {
		return err
	}
	s.log.Info().Int("tasks", missing).Stringer("took", time.Since(started).Round(time.Millisecond)).Msg("finished the tasks")
	return nil
}

func (s *sweep) prepare(ctx context.Context, instances *catalog.Catalog) (tasks *plan.Plan, missing int, err error) {
	if s.demands, err = loadInstances(ctx, s.Config, instances); err != nil {
		return nil, 0, err
	}
	s.Problem = s.demands.problem
	with, err := s.additions(instances)
	if err != nil {
		return nil, 0, err
	}
	steps, err := s.planSteps(ctx)
	if err != nil {
		return nil, 0, err
	}
	if tasks, err = plan.New(instances, steps); err != nil {
		return nil, 0, badinput.Mark(err)
	}
	s.recorder, err = record.Open(s.Out, s.settings(), s.log)
	if err != nil {
		return nil, 0, err
	}
	s.begun = s.recorder.Started()
	missing, err = s.recorder.Resume(tasks, with)
	return tasks, missing, err
}

func (s *sweep) additions(instances *catalog.Catalog) (with record.Additions, err error) {
	with = record.Additions{RetryFailed: s.RetryFailed, Redo: s.Redo, Config: s.Text}
	if s.Reference != "" {
		with.Table, err = reference.Read(s.Reference, s.Problem, instances)
	}
	return with, err
}
