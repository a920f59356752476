package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
	"github.com/gapsweep/gapsweep/worker"
)

const taskWait = 500 * time.Millisecond

// waitAlgorithm takes each job with a chance that is highest at x = 0.3 and y = 0.8.
var waitAlgorithm = solvers.Algorithm{
	Name: "wait", Problems: []gap.Problem{gap.Max}, Randomized: true,
	Parameters: []solvers.Parameter{
		{Name: "x", Max: 1, Default: "0.5"}, {Name: "y", Max: 1, Default: "0.5"},
		{Name: "jitter", Summary: "the share by which its time varies, either way", Max: 1, Default: "0"},
	},
	Run: func(_ context.Context, task *solvers.Task) error {
		x, y := task.Parameter("x").Float(), task.Parameter("y").Float()
		random := rand.New(rand.NewPCG(uint64(task.Seed), math.Float64bits(x+y)))
		time.Sleep(time.Duration(float64(taskWait) * (1 + task.Parameter("jitter").Float()*(2*random.Float64()-1))))
		in := task.Instance
		assignment, room := gap.NewAssignment(in.Jobs()), in.Capacity(0)
		for j := range assignment {
			if 2*random.Float64() > 1+math.Hypot(x-0.3, y-0.8) && in.Weight(0, j) <= room {
				assignment[j], room = 0, room-in.Weight(0, j)
			}
		}
		task.Offer(assignment)
		return nil
	},
}

const simulatedWorkers = 64

// withSimulatedWorkers gives use a broker's address. The workers share this process, but each has
// its own connection and its own solver process, which only sleeps.
func (s *suite) withSimulatedWorkers(ctx context.Context, use func(url string) error) (err error) {
	c, err := s.startBroker(ctx)
	if err != nil {
		return err
	}
	defer c.stop()
	drain := make(chan struct{})
	group, ctx := errgroup.WithContext(ctx)
	for range simulatedWorkers {
		group.Go(func() error {
			return worker.Run(ctx, worker.Config{Broker: worker.Connection{URL: c.url}, Slots: 1, Drain: drain})
		})
	}
	defer func() {
		close(drain)
		err = errors.Join(err, group.Wait())
	}()
	if err := c.await(ctx, s.binary, simulatedWorkers); err != nil {
		return err
	}
	// A short sweep starts the solver processes, which here compete for a few cores.
	if _, err := s.waitingSweep(ctx, c.url, 2); err != nil {
		return err
	}
	return use(c.url)
}

func (s *suite) waitingSweep(ctx context.Context, url string, tasksEach int) (measurement, error) {
	sweep := fmt.Sprintf("{algorithms: wait, seeds: %d, generate: [{type: c, machines: 2, jobs: 8, count: %d}]}", simulatedWorkers, tasksEach)
	return s.timeSweep(ctx, sweep, simulatedWorkers*tasksEach, "coordinator", "--nats", url)
}

// benchWorkers runs a sweep on a simulated cluster.
func benchWorkers(ctx context.Context, s *suite) error {
	const tasksEach, leastEfficiency = 60, 0.9
	return s.withSimulatedWorkers(ctx, func(url string) error {
		m, err := s.waitingSweep(ctx, url, tasksEach)
		if err != nil {
			return err
		}
		ideal := tasksEach * taskWait
		efficiency := ideal.Seconds() / m.wall.Seconds()
		s.printTable(row{
			work: fmt.Sprintf("a simulation: %d tasks that only wait %s, on %d warm workers; report included",
				simulatedWorkers*tasksEach, taskWait, simulatedWorkers),
			figure: fmt.Sprintf("%.1f s, %.1f%% efficiency", m.wall.Seconds(), 100*efficiency), peer: fmt.Sprint("with no overhead: ", ideal),
			target: fmt.Sprintf("at least %g%%", 100*leastEfficiency), met: efficiency >= leastEfficiency,
		})
		return nil
	})
}

// benchRacingWorkers runs a race on a simulated cluster.
func benchRacingWorkers(ctx context.Context, s *suite) error {
	const budget, leastBusy = 2000, 0.8
	instance, err := s.generated(ctx, "c", 2, 60)
	if err != nil {
		return err
	}
	out := filepath.Join(s.scratch, "racing-workers")
	return s.withSimulatedWorkers(ctx, func(url string) error {
		m, err := measure(ctx, s.binary, "tune", instance, "--algorithm", "wait[jitter=0.5]", "--budget", strconv.Itoa(budget), "--nats", url, "--out", out)
		if err != nil {
			return err
		}
		busy := 0.0
		_, err = runfolder.ReadResults(filepath.Join(out, runfolder.ResultsFile), func(result runfolder.Result) error {
			busy += result.WallSeconds / (simulatedWorkers * m.wall.Seconds())
			return nil
		})
		s.printTable(row{
			work: fmt.Sprintf("a simulation: a race of %d tasks that wait %s to %s, on %d warm workers; report included",
				budget, taskWait/2, 3*taskWait/2, simulatedWorkers),
			figure: fmt.Sprintf("%.1f s, %.1f%% busy", m.wall.Seconds(), 100*busy), target: fmt.Sprintf("at least %g%%", 100*leastBusy), met: busy >= leastBusy,
		})
		return err
	})
}
