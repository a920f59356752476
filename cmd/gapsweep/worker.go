package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/config"
	"github.com/gapsweep/gapsweep/worker"
)

func workerCommand() *cli.Command {
	return &cli.Command{
		Name:        "worker",
		Usage:       "solve the tasks of every sweep on a broker",
		Description: "Example:\n\n   gapsweep worker --nats nats://127.0.0.1:4222 --slots 8",
		Flags: append(connectionFlags(), configFlag(), slotsFlag(), coresFlag(),
			&cli.StringSliceFlag{
				Name: "trust-key", TakesFile: true,
				Usage: "run the solvers that a coordinator sends, if signed for this public `KEY`, or for one in this file",
			},
			&cli.StringFlag{Name: "solver-cache", TakesFile: true, Usage: "put those solvers' files in `DIR`", DefaultText: "the temporary folder"},
			solverSizeFlag(),
			&cli.StringFlag{Name: "http", Usage: "offer /healthz and /metrics on `HOST:PORT`"},
			&cli.DurationFlag{Name: "exit-when-idle", Usage: "exit once no task has come for this `TIME`", DefaultText: "never"},
			&cli.DurationFlag{Name: "wall-time", Usage: "drain and exit within this `TIME`, as under a batch system", DefaultText: "no limit"}),
		Action: runWorker,
	}
}

func slotsFlag() cli.Flag {
	return &cli.IntFlag{Name: "slots", Usage: "run `N` tasks at once", DefaultText: "the cores that may be used"}
}

func coresFlag() cli.Flag {
	return &cli.IntFlag{Name: "cores-per-task", Usage: "pin each slot to `N` cores of its own", DefaultText: "not pinned"}
}

func solverSizeFlag() cli.Flag {
	return &cli.StringFlag{Name: "solver-size-limit", Usage: "the most that the files of solvers which are sent may take: a `SIZE`", DefaultText: "256MiB"}
}

func workerConfig(c *cli.Context, file config.File) worker.Config {
	return worker.Config{
		Slots: c.Int("slots"), CoresPerTask: c.Int("cores-per-task"), Solvers: file.Solvers, SolverScopes: file.SolverScopes, SolversDir: file.Dir,
	}
}

func runWorker(c *cli.Context) error {
	if err := refuseArguments(c); err != nil {
		return err
	}
	file, err := applyConfig(c)
	if err != nil {
		return err
	}
	ctx, drain, release := drainThenStop(c.Context)
	defer release()
	settings := workerConfig(c, file)
	settings.Broker, settings.HTTP, settings.Drain = connection(c), c.String("http"), drain
	settings.ExitWhenIdle, settings.WallTime = c.Duration("exit-when-idle"), c.Duration("wall-time")
	settings.TrustedKeys = slices.DeleteFunc(c.StringSlice("trust-key"), func(key string) bool { return key == "" })
	settings.SolverCache = c.String("solver-cache")
	if settings.SolverSizeLimit, err = size(c, "solver-size-limit"); err != nil {
		return err
	}
	return worker.Run(ctx, settings)
}
