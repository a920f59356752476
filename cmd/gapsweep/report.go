package main

import (
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/gapsweep/gapsweep/coordinator"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/parameter"
)

func reportCommand() *cli.Command {
	return &cli.Command{
		Name:      "report",
		Usage:     "rebuild the tables, figures and report.html of one or more run folders",
		ArgsUsage: "DIR…",
		Description: "Works on an unfinished run, and needs no broker. Besides what a sweep writes, it puts LaTeX\n" +
			"and Markdown tables in tables/, and PDF figures in figures/.\n\n" +
			"Examples:\n\n   gapsweep report runs/study\n   gapsweep report runs/study runs/mine --out runs/both\n" +
			"   gapsweep report runs/grid --algorithms anneal,auto --baseline auto --at 1s,10s\n" +
			"   gapsweep report --scaling runs/1-slot runs/2-slots runs/4-slots --out runs/scaling",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "out", Usage: "write to `DIR`; needed to merge several runs", DefaultText: "the run folder"},
			&cli.StringFlag{
				Name: "algorithms", Usage: "show only these `NAMES`; one without parameters stands for all its settings", DefaultText: "all",
				// A script may have set GAPSWEEP_ALGORITHMS for one of its sweeps.
				EnvVars: []string{"GAPSWEEP_REPORT_ALGORITHMS"},
			},
			&cli.StringFlag{Name: "baseline", Usage: "test the others only against this `ALGORITHM`"},
			&cli.StringFlag{Name: "at", Usage: "also rank as if the time limit had been each of these `TIMES`, such as 1s,10s"},
			&cli.StringFlag{Name: "target", Usage: "time the runs to this `GAP` from the best known value, such as 0.5%", DefaultText: "0%"},
			&cli.StringFlag{Name: "labels", Usage: "set the runs side by side under these `NAMES`, one a folder", DefaultText: "the folders' names, if limits or builds differ"},
			&cli.StringFlag{Name: "scale-to", Usage: "scale every result's times to the speed of `HOST`, one of the runs' hosts"},
			&cli.BoolFlag{Name: "scaling", Usage: "plot speed-up and efficiency: the runs are of one sweep, on several numbers of slots"},
		},
		Action: func(c *cli.Context) error {
			limits, err := parseTimes(c.String("at"))
			if err != nil {
				return err
			}
			ctx, stop := signal.NotifyContext(c.Context, os.Interrupt, syscall.SIGTERM)
			defer stop()
			return coordinator.Report(ctx, coordinator.ReportConfig{
				Runs: c.Args().Slice(), Out: c.String("out"), ScaleTo: c.String("scale-to"), Scaling: c.Bool("scaling"),
				Algorithms: parameter.SplitNames(c.String("algorithms")), Baseline: strings.TrimSpace(c.String("baseline")),
				At: limits, Target: c.String("target"), Labels: splitAtCommas(c.String("labels")),
			}, c.App.Writer)
		},
	}
}

func splitAtCommas(list string) (items []string) {
	for item := range strings.SplitSeq(list, ",") {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}

func parseTimes(list string) (times []time.Duration, err error) {
	for _, item := range splitAtCommas(list) {
		parsed, err := time.ParseDuration(strings.ReplaceAll(item, " ", ""))
		if err != nil {
			return nil, badinput.Errorf("--at %q is not a time: give each with its unit, such as 500ms,1s,2m", item)
		}
		times = append(times, parsed)
	}
	return times, nil
}
