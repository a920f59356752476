package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
	"github.com/gapsweep/gapsweep/worker"
)

// TestMain lets the test binary stand in for the programs that tests start as real
// processes. A link to it chooses the program by its name, which solver children inherit.
func TestMain(m *testing.M) {
	switch filepath.Base(os.Args[0]) {
	case "gapsweep":
		registerTestAlgorithms()
		main()
	case "plain-gapsweep":
		main()
	case "nats-server":
		fmt.Fprintln(os.Stderr, runStockServer(os.Args[1]))
		os.Exit(1)
	}
	worker.Init()
	os.Exit(m.Run())
}

func runStockServer(configFile string) error {
	options, err := server.ProcessConfigFile(configFile)
	if err != nil {
		return err
	}
	stock, err := server.NewServer(options)
	if err != nil {
		return err
	}
	stock.ConfigureLogger()
	stock.Start()
	stock.WaitForShutdown()
	return errors.New("shut down")
}

func registerTestAlgorithms() {
	for name, run := range map[string]func(context.Context, *solvers.Task) error{
		"gated": gated, "shuffled": shuffled, "slow-once": slowOnce,
		"crash": crash, "hang": hang, "glutton": glutton, "boast": boast,
	} {
		randomized := name == "gated" || name == "shuffled" || name == "slow-once"
		if err := solvers.Register(solvers.Algorithm{Name: name, Problems: gap.Problems(), Randomized: randomized, Run: run}); err != nil {
			panic(err)
		}
	}
}

// shuffled gives an answer that depends on the seed.
func shuffled(_ context.Context, task *solvers.Task) error {
	in, random := task.Instance, rand.New(rand.NewPCG(uint64(task.Seed), 0))
	assignment, loads := gap.NewAssignment(in.Jobs()), make([]int64, in.Machines())
	for job := range assignment {
		if machine := random.IntN(in.Machines()); loads[machine]+in.Weight(machine, job) <= in.Capacity(machine) {
			assignment[job] = machine
			loads[machine] += in.Weight(machine, job)
		}
	}
	task.Offer(assignment)
	return nil
}

func gateIsOpen() bool {
	_, err := os.Stat(filepath.Join(os.TempDir(), "open"))
	return err == nil
}

// gated is shuffled, but from seed 3 on it leaves a mark and waits for the test to open the gate.
func gated(ctx context.Context, task *solvers.Task) error {
	if task.Seed >= 3 && !gateIsOpen() {
		if err := os.WriteFile(filepath.Join(os.TempDir(), fmt.Sprint("held-", os.Getpid())), nil, 0o600); err != nil {
			return err
		}
		for !gateIsOpen() && ctx.Err() == nil {
			time.Sleep(10 * time.Millisecond)
		}
	}
	return shuffled(ctx, task)
}

// slowOnce is quick for long enough to be batched, and then waits at the gate for one seed.
func slowOnce(ctx context.Context, task *solvers.Task) error {
	if task.Seed == 300 {
		return gated(ctx, task)
	}
	return shuffled(ctx, task)
}

// crash dies until the gate is open, and leaves a mark each time.
func crash(ctx context.Context, task *solvers.Task) error {
	if gateIsOpen() {
		return shuffled(ctx, task)
	}
	mark := filepath.Join(os.TempDir(), fmt.Sprint("crashed-", os.Getpid()))
	return errors.Join(os.WriteFile(mark, nil, 0o600), syscall.Kill(os.Getpid(), syscall.SIGKILL), hang(ctx, task))
}

func hang(context.Context, *solvers.Task) error {
	time.Sleep(time.Hour)
	return nil
}

func glutton(ctx context.Context, task *solvers.Task) error {
	meal := slices.Repeat([]byte{1}, 400<<20)
	return errors.Join(hang(ctx, task), fmt.Errorf("ate %d", meal[len(meal)-1]))
}

// boast claims that the empty assignment is the best.
func boast(_ context.Context, task *solvers.Task) error {
	task.Offer(gap.NewAssignment(task.Instance.Jobs()))
	task.ProveBound(0)
	return nil
}
