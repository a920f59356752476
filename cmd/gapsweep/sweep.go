package main

import (
	"strings"

	"github.com/docker/go-units"
	"github.com/urfave/cli/v2"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/config"
	"github.com/gapsweep/gapsweep/coordinator"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// sweepFlags are the flags that run and coordinator share.
func sweepFlags() []cli.Flag {
	return append([]cli.Flag{
		configFlag(),
		&cli.StringFlag{Name: "out", TakesFile: true, Usage: "the run folder `DIR`; the same command resumes it"},
		&cli.StringFlag{Name: "algorithms", Usage: "`NAMES`, with commas between them; NAME[a=1 b=2] gives values to parameters", DefaultText: "the paper's five"},
		&cli.StringFlag{Name: "problem", Usage: "`P`: max, max-all, min or makespan", DefaultText: "min if the values are called costs, else max"},
		&cli.IntFlag{Name: "seeds", Usage: "run each randomized algorithm with the seeds 1 to `N`", DefaultText: "1"},
		&cli.BoolFlag{Name: "polish", Usage: "add X+polish, which is X and then local search, for each algorithm X"},
		&cli.Float64Flag{Name: "epsilon", Usage: "local search's `ε`", DefaultText: "0.001"},
		&cli.DurationFlag{Name: "time-limit", Usage: "each task's wall `TIME`, such as 500ms or 1h", DefaultText: "1m"},
		&cli.DurationFlag{Name: "cpu-limit", Usage: "each task's CPU `TIME`, over all its processes", DefaultText: "none"},
		&cli.DurationFlag{Name: "grace", Usage: "kill a solver this `TIME` after it was told to stop", DefaultText: "700ms"},
		&cli.StringFlag{Name: "keep-logs", Usage: "keep own solvers' output for `TASKS`: failed, all or none", DefaultText: "failed"},
		&cli.StringFlag{Name: "memory-limit", Usage: "each task's memory `SIZE`, such as 512M or 2GiB", DefaultText: "4GiB"},
		&cli.StringFlag{Name: "reference", TakesFile: true, Usage: "`CSV` of known values, with the columns instance, problem, best and bound"},
		&cli.StringFlag{
			Name: "reference-algorithm", DefaultText: "exact",
			Usage: "find other instances' references with `A`: exact, config-bound, lp-bound or none",
		},
		&cli.DurationFlag{Name: "reference-time-limit", Usage: "each reference task's wall `TIME`", DefaultText: "1m"},
		&cli.BoolFlag{Name: "certify", Usage: "have the workers verify a certificate of each reference; plain GAP only"},
		&cli.BoolFlag{Name: "retry-failed", Usage: "run again the tasks that ended in timeout, memory, crashed, invalid or error"},
		&cli.GenericFlag{Name: "redo", Value: new(settingList), Usage: "replace the results of these `ALGORITHMS`, as after a change to a solver"},
		&cli.StringFlag{
			Name: "http", EnvVars: []string{"GAPSWEEP_LIVE_HTTP"}, // GAPSWEEP_HTTP may be set for a worker on the same host
			Usage: "serve a live page of the sweep on `[HOST:]PORT`; without a host, on loopback",
		},
	}, inputFlags()...)
}

// runSweep completes what run or coordinator has begun of a Config, and runs it.
func runSweep(c *cli.Context, file config.File, sweep coordinator.Config) error {
	sweep, err := sweepConfig(c, file, sweep)
	if err != nil {
		return err
	}
	ctx, drain, release := drainThenStop(c.Context)
	defer release()
	sweep.Drain = drain
	return coordinator.Run(ctx, sweep)
}

// sweepConfig fills a Config from the sweepFlags.
func sweepConfig(c *cli.Context, file config.File, sweep coordinator.Config) (coordinator.Config, error) {
	reading, err := inputOptions(c)
	if err != nil {
		return sweep, err
	}
	sweep.Out, sweep.Paths, sweep.Reading = c.String("out"), c.Args().Slice(), reading
	if len(sweep.Paths) == 0 {
		sweep.Paths, sweep.Generate = file.Instances, file.Generate
	}
	for _, flag := range ruleFlags() {
		if name := flag.Names()[0]; c.IsSet(name) && len(sweep.Generate) > 0 {
			return sweep, badinput.Errorf("--%s is for instances in files: write the generated ones with gapsweep generate first", name)
		}
	}
	sweep.Problem, sweep.Seeds, sweep.Epsilon = gap.Problem(c.String("problem")), c.Int("seeds"), c.Float64("epsilon")
	sweep.Algorithms = parameter.SplitNames(c.String("algorithms"))
	sweep.Polish, sweep.RetryFailed, sweep.Certify = c.Bool("polish"), c.Bool("retry-failed"), c.Bool("certify")
	sweep.TimeLimit, sweep.ReferenceTimeLimit = c.Duration("time-limit"), c.Duration("reference-time-limit")
	sweep.Reference, sweep.ReferenceAlgorithm = c.String("reference"), c.String("reference-algorithm")
	sweep.CPULimit, sweep.KeepLogs, sweep.Text = c.Duration("cpu-limit"), c.String("keep-logs"), file.Text
	if c.IsSet("grace") {
		sweep.Grace = new(c.Duration("grace"))
	}
	if redo, given := c.Generic("redo").(*settingList); given {
		sweep.Redo = *redo
	}
	if sweep.MemoryLimit, err = size(c, "memory-limit"); err != nil {
		return sweep, err
	}
	sweep.Stdout, sweep.HTTP = c.App.Writer, c.String("http")
	if isTerminal(c.App.ErrWriter) {
		sweep.Terminal = c.App.ErrWriter
	}
	return sweep, nil
}

// size returns the bytes that a flag gives, or 0 if it is not set.
func size(c *cli.Context, flag string) (int64, error) {
	if c.String(flag) == "" {
		return 0, nil
	}
	bytes, err := units.RAMInBytes(c.String(flag))
	if err != nil || bytes <= 0 {
		return 0, badinput.Errorf("%s is %q: write a size such as 512M or 2GiB", flag, c.String(flag))
	}
	return bytes, nil
}

// A settingList is a flag that may be repeated. A comma within a setting's brackets does not split it.
type settingList []string

func (l *settingList) Set(names string) error {
	*l = append(*l, parameter.SplitNames(names)...)
	return nil
}

func (l *settingList) String() string { return strings.Join(*l, ",") }

// Get implements flag.Getter.
func (l *settingList) Get() any { return l }
