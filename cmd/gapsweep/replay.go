package main

import (
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/config"
	"github.com/gapsweep/gapsweep/coordinator"
	"github.com/gapsweep/gapsweep/internal/badinput"
)

func replayCommand() *cli.Command {
	return &cli.Command{
		Name:      "replay",
		Usage:     "run one task of a run folder again, and say whether the answer is the same",
		ArgsUsage: "DIR [PATH…]",
		Description: "Shows the command and the solver's output, and keeps the scratch folder. Exits with 1 if the answer differs.\n" +
			"The instance is read from where the sweep found it, unless paths or --config say where it is now.\n\n" +
			"Examples:\n\n   gapsweep replay runs/study --instance paper-10x100-s0-1 --algorithm config-lp --seed 3\n" +
			"   gapsweep replay runs/mine --instance c05100 --algorithm 'anneal[cooling=0.9]' --run-stored",
		Flags: append([]cli.Flag{
			&cli.StringFlag{Name: "instance", Required: true, Usage: "the instance's `NAME` in the run folder"},
			&cli.StringFlag{Name: "algorithm", Required: true, Usage: "the `NAME` of an algorithm, or of one of its settings"},
			&cli.Int64Flag{Name: "seed", Usage: "the task's seed `N`", DefaultText: "the lowest"},
			&cli.BoolFlag{Name: "run-stored", Usage: "run an own solver's command and files from the folder, with your rights"},
			&cli.StringFlag{Name: "config", Usage: "take an own solver from this YAML `FILE`, as it is now"},
		}, inputFlags()...),
		Action: replayTask,
	}
}

func replayTask(c *cli.Context) error {
	if !c.Args().Present() {
		return badinput.Errorf("replay needs a run folder (see gapsweep replay --help)")
	}
	file, err := loadConfig(c)
	if err != nil {
		return err
	}
	// Only the keys for reading apply. Another, such as a hunt's seed, would pick another task.
	file.Settings = slices.DeleteFunc(file.Settings, func(setting config.Setting) bool {
		return !slices.ContainsFunc(inputFlags(), func(flag cli.Flag) bool { return flag.Names()[0] == setting.Flag })
	})
	if err := applySettings(c, file); err != nil {
		return err
	}
	replay := coordinator.ReplayConfig{
		Dir: c.Args().First(), Paths: c.Args().Tail(), Instance: c.String("instance"), Algorithm: c.String("algorithm"),
		Solvers: file.Solvers, SolverScopes: file.SolverScopes, SolversDir: file.Dir, RunStored: c.Bool("run-stored"),
		Stdout: c.App.Writer, Stderr: c.App.ErrWriter,
	}
	if len(replay.Paths) == 0 {
		replay.Paths, replay.Generate = file.Instances, file.Generate
	}
	if c.IsSet("seed") {
		replay.Seed = new(c.Int64("seed"))
	}
	if slices.ContainsFunc(inputFlags(), func(flag cli.Flag) bool { return c.IsSet(flag.Names()[0]) }) {
		reading, err := inputOptions(c)
		if err != nil {
			return err
		}
		replay.Reading = &reading
	}
	ctx, stop := signal.NotifyContext(c.Context, os.Interrupt, syscall.SIGTERM)
	defer stop()
	same, err := coordinator.Replay(ctx, replay)
	if err == nil && !same {
		return cli.Exit("", statusFailed)
	}
	return err
}
