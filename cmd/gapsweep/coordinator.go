package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/config"
	"github.com/gapsweep/gapsweep/coordinator"
)

func coordinatorCommand() *cli.Command {
	return &cli.Command{
		Name:        "coordinator",
		Usage:       "run a sweep on a broker's workers, and report on it",
		ArgsUsage:   "[PATH…]",
		Description: "Example:\n\n   gapsweep coordinator --nats nats://127.0.0.1:4222 --config configs/paper.yaml --out runs/study",
		Flags:       slices.Concat(sweepFlags(), connectionFlags(), queueFlags(), sendingFlags()),
		Action: func(c *cli.Context) error {
			file, err := applyConfig(c)
			if err != nil {
				return err
			}
			sweep, err := clusterConfig(c, file)
			if err != nil {
				return err
			}
			return runSweep(c, file, sweep)
		},
	}
}

// clusterConfig fills a Config from the connectionFlags, the queueFlags and the sendingFlags.
func clusterConfig(c *cli.Context, file config.File) (coordinator.Config, error) {
	limit, err := size(c, "solver-size-limit")
	return coordinator.Config{
		Broker: connection(c), Replicas: c.Int("replicas"), AckWait: c.Duration("ack-wait"),
		Solvers: file.Solvers, SolverScopes: file.SolverScopes, SolversDir: file.Dir, SignKey: c.String("sign-key"), SolverSizeLimit: limit,
	}, err
}

func sendingFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "sign-key", TakesFile: true, Usage: "send the config's solvers to the workers, signed with the secret key in `FILE` (see keygen)"},
		solverSizeFlag(),
	}
}

func queueFlags() []cli.Flag {
	return []cli.Flag{
		&cli.IntFlag{Name: "replicas", Usage: "keep the queue on `N` nodes of a JetStream cluster", DefaultText: "1"},
		&cli.DurationFlag{Name: "ack-wait", Usage: "give a worker's tasks to another after this `TIME` of silence", DefaultText: "15s"},
	}
}
