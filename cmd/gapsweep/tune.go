package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/gapsweep/gapsweep/coordinator"
)

func tuneCommand() *cli.Command {
	ofSweeps := slices.DeleteFunc(sweepFlags(), func(flag cli.Flag) bool {
		return slices.Contains([]string{"algorithms", "polish"}, flag.Names()[0])
	})
	for _, flag := range ofSweeps {
		if text, ok := flag.(*cli.StringFlag); ok && text.Name == "reference-algorithm" {
			text.DefaultText = "none"
		}
		if number, ok := flag.(*cli.IntFlag); ok && number.Name == "seeds" {
			number.Usage = "run a randomized algorithm on each test instance with the seeds 1 to `N`"
		}
	}
	return &cli.Command{
		Name:      "tune",
		Usage:     "race settings of an algorithm's parameters, and test the winner",
		ArgsUsage: "[PATH…]",
		Description: "Drops the settings that lose, draws new ones near the rest, and writes the winner to DIR/best.json.\n" +
			"It runs on this machine, or with --nats on a broker's workers.\n\n" +
			"Example:\n\n   gapsweep tune train/ --config anneal.yaml --algorithm anneal --budget 1000 --test test/ --out runs/race",
		Flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "algorithm", Usage: "the `NAME` of the algorithm, or of a solver in the config file; NAME[a=1] keeps a fixed"},
			&cli.IntFlag{Name: "budget", Usage: "run at most so many `TASKS`, apart from those of --test; a larger one goes on with the race", DefaultText: "none"},
			&cli.StringSliceFlag{Name: "test", TakesFile: true, Usage: "run the winner and the default on the instances at `PATH`, which the race never sees"},
			&cli.StringFlag{Name: "target", Usage: "race for the least time to this `GAP` to the best known value, such as 1%", DefaultText: "the best mean α"},
			&cli.Int64Flag{Name: "seed", Usage: "draw settings from seed `N`", DefaultText: "0"},
			&cli.IntFlag{Name: "ahead", Usage: "choose `N` tasks ahead of their results, which is the most that run at once", DefaultText: "4√budget"},
			slotsFlag(), coresFlag(),
		}, ofSweeps, connectionFlags(), queueFlags(), sendingFlags()),
		Action: runTune,
	}
}

func runTune(c *cli.Context) error {
	file, err := applyConfig(c)
	if err != nil {
		return err
	}
	tune := coordinator.TuneConfig{
		Algorithm: c.String("algorithm"), Budget: c.Int("budget"), Test: c.StringSlice("test"),
		Target: c.String("target"), Seed: c.Int64("seed"), Ahead: c.Int("ahead"),
	}
	if connection(c).URL == "" {
		tune.Worker = new(workerConfig(c, file))
	} else if tune.Config, err = clusterConfig(c, file); err != nil {
		return err
	}
	if tune.Config, err = sweepConfig(c, file, tune.Config); err != nil {
		return err
	}
	ctx, drain, release := drainThenStop(c.Context)
	defer release()
	tune.Drain = drain
	return coordinator.Tune(ctx, tune)
}
