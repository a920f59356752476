// Package worker pulls the tasks of every sweep on a broker, and solves them in child processes.
package worker

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/worker/internal/slot"
)

type worker struct {
	equipment
	client       *queue.Client
	host         outcome.Host
	own          []queue.Solver
	sweeps       *sweepSet
	objects      objectCache
	metrics      *metrics
	runners      []*runner
	lifetime     *lifetime
	health       *health
	disturbances disturbances
	// taking ends when the worker drains or stops.
	taking context.Context
	log    zerolog.Logger
}

// Run serves the broker until it has drained, and then returns nil. If ctx ends, it stops
// at once, and its tasks go to other workers. It waits out any outage of the broker, and
// logs to zerolog.Ctx(ctx). The program must have called Init.
func Run(ctx context.Context, config Config) error {
	equipment, err := config.equip()
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	taking, stopTaking := queue.UntilDrain(ctx, config.Drain)
	defer stopTaking()
	taking, drain := context.WithCancelCause(taking)
	defer drain(nil)
	w := &worker{
		host: describeHost(len(equipment.cores)), equipment: equipment, own: ownsolvers.List(config.Solvers, config.SolverScopes),
		metrics: newMetrics(), taking: taking, log: *zerolog.Ctx(ctx), lifetime: startLifetime(config, drain, stop),
	}
	defer w.lifetime.close()
	w.host.CoresPerTask = config.CoresPerTask
	w.health = newHealth(len(w.commands)+len(w.cache.trusted) > 0, w.log)
	var connected atomic.Pointer[queue.Client]
	if config.HTTP != "" {
		stop, err := w.serveHTTP(config.HTTP, func() bool { return connected.Load() != nil && connected.Load().Connected() })
		if err != nil {
			return err
		}
		defer stop()
	}
	if w.client, err = queue.Dial(config.Broker, taking.Done(), w.log); err != nil {
		if taking.Err() != nil && !isOver(context.Cause(taking)) {
			return ctx.Err()
		}
		return err
	}
	defer w.client.Close()
	connected.Store(w.client)
	err = w.serve(ctx)
	if cause := context.Cause(taking); isOver(cause) && (err == nil || isOver(err)) {
		w.log.Info().Msg("exiting: " + cause.Error())
		return nil
	}
	return err
}

func (w *worker) serve(ctx context.Context) error {
	ctx, cancel := w.client.Guard(ctx)
	defer cancel(nil)
	w.sweeps = newSweepSet(w)
	for _, cores := range w.cores {
		w.runners = append(w.runners, &runner{worker: w, slot: &slot.Slot{Cores: cores}})
	}
	err := errors.Join(w.health.checkAtStart(ctx),
		w.client.OnChange(w.sweeps.nudge), w.client.OnNotice(w.sweeps.heed), w.client.OnRollCall(w.answerRollCall))
	if err != nil {
		return err
	}
	w.log.Info().Str("worker", w.host.Worker).Int("slots", w.host.Slots).Msg("worker is ready")

	var background, runners sync.WaitGroup
	background.Go(func() { w.sweeps.follow(ctx) })
	background.Go(func() { w.keepAnnouncing(ctx) })
	background.Go(func() { w.health.nurse(ctx, w.announce) })
	for _, r := range w.runners {
		runners.Go(func() {
			if err := r.serve(ctx); err != nil {
				cancel(err)
			}
		})
	}
	runners.Wait()
	err = context.Cause(ctx)
	cancel(nil)
	background.Wait()
	w.client.Announce(queue.Presence{Host: w.host, Leaving: true})
	return err
}

func (w *worker) keepAnnouncing(ctx context.Context) {
	for w.announce(); queue.Pause(ctx, queue.PresenceInterval); {
		w.announce()
	}
}

// answerRollCall looks at the solvers' files first, since a coordinator may go by the answer.
func (w *worker) answerRollCall() {
	for _, solver := range w.commands {
		w.sweeps.refreshBuild(solver)
	}
	w.announce()
}

// longestReason keeps an announcement within the smallest message.
const longestReason = 500

func (w *worker) announce() {
	presence := queue.Presence{
		Host: w.host, Solvers: w.sweeps.describeOwn(), Sent: w.sweeps.describeSent(),
		Leaving: w.taking.Err() != nil, Extended: true, Level: queue.Level3,
	}
	presence.Sweeps, presence.Trouble = w.sweeps.describe()
	if fault := w.health.fault(); fault != nil {
		presence.Sick = fmt.Sprintf("%.*s", longestReason, fault)
	}
	for _, r := range w.runners {
		if now := r.current.Load(); now != nil {
			presence.Running = append(presence.Running, queue.Running{
				Sweep: now.sweep, Instance: now.task.Instance, Algorithm: parameter.FullName(now.task.Algorithm, now.task.Parameters), Seed: now.task.Seed,
				Elapsed: time.Since(now.started), Fetching: now.fetching.Load(),
			})
		}
	}
	w.client.Announce(presence)
}
