package main

import (
	"github.com/urfave/cli/v2"

	"github.com/gapsweep/gapsweep/coordinator"
)

func runCommand() *cli.Command {
	return &cli.Command{
		Name:      "run",
		Usage:     "run a sweep on this machine, and report on it",
		ArgsUsage: "[PATH…]",
		Description: "Runs each algorithm on each instance, with an embedded broker that opens no port.\n" +
			"Paths take the place of the config file's instances.\n\n" +
			"Examples:\n\n   gapsweep run --config configs/paper.yaml --out runs/study\n" +
			"   gapsweep run instances/ --algorithms local-search,config-lp --seeds 20 --out runs/mine",
		Flags: append(sweepFlags(), slotsFlag(), coresFlag()),
		Action: func(c *cli.Context) error {
			file, err := applyConfig(c)
			if err != nil {
				return err
			}
			return runSweep(c, file, coordinator.Config{Worker: new(workerConfig(c, file))})
		},
	}
}
