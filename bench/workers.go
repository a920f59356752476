package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
	"github.com/gapsweep/gapsweep/worker"
)

const taskWait = 500 * time.Millisecond

var waitAlgorithm = solvers.Algorithm{
	Name: "wait", Problems: []gap.Problem{gap.Max}, Randomized: true,
	Run: func(_ context.Context, task *solvers.Task) error {
		time.Sleep(taskWait)
		task.Offer(gap.NewAssignment(task.Instance.Jobs()))
		return nil
	},
}

// benchWorkers simulates a cluster. The workers share this process, but each has its own
// connection and its own solver process, which only sleeps.
func benchWorkers(ctx context.Context, s *suite) (err error) {
	const workers, tasksEach, leastEfficiency = 64, 60, 0.9
	c, err := s.startBroker(ctx)
	if err != nil {
		return err
	}
	defer c.stop()
	drain := make(chan struct{})
	group, ctx := errgroup.WithContext(ctx)
	for range workers {
		group.Go(func() error {
			return worker.Run(ctx, worker.Config{Broker: worker.Connection{URL: c.url}, Slots: 1, Drain: drain})
		})
	}
	defer func() {
		close(drain)
		err = errors.Join(err, group.Wait())
	}()
	if err := c.await(ctx, s.binary, workers); err != nil {
		return err
	}
	var m measurement
	// The short sweep starts the solver processes, which here compete for a few cores.
	for _, rounds := range []int{2, tasksEach} {
		sweep := fmt.Sprintf("{algorithms: wait, seeds: %d, generate: [{type: c, machines: 2, jobs: 8, count: %d}]}", workers, rounds)
		if m, err = s.timeSweep(ctx, sweep, workers*rounds, "coordinator", "--nats", c.url); err != nil {
			return err
		}
	}
	ideal := tasksEach * taskWait
	efficiency := ideal.Seconds() / m.wall.Seconds()
	s.printTable(row{
		work:   fmt.Sprintf("a simulation: %d tasks that only wait %s, on %d warm workers; report included", workers*tasksEach, taskWait, workers),
		figure: fmt.Sprintf("%.1f s, %.1f%% efficiency", m.wall.Seconds(), 100*efficiency), peer: fmt.Sprint("with no overhead: ", ideal),
		target: fmt.Sprintf("at least %g%%", 100*leastEfficiency), met: efficiency >= leastEfficiency,
	})
	return nil
}
