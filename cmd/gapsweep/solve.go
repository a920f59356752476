package main

import (
	"context"
	"errors"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/standalone"
	"github.com/gapsweep/gapsweep/coordinator"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

const statusNoSolution = 3

func solveCommand() *cli.Command {
	return &cli.Command{
		Name:      "solve",
		Usage:     "solve an instance, check the answer, and explain it",
		ArgsUsage: "FILE [MORE…]",
		Description: "FILE is a table (CSV, TSV, xlsx), JSON or OR-Library text, plain or gzipped; - is stdin.\n" +
			"MORE are further tables of the same instance, such as a list of machines.\n" +
			"Ctrl-C prints the best answer so far.\n\n" +
			"Examples:\n  gapsweep solve examples/workshop.csv --output plan.xlsx --picture loads.svg\n" +
			"  gapsweep solve examples/workshop.txt --problem min --algorithm exact --json",
		Flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "algorithm", Value: "auto", Usage: "`NAME` from gapsweep algorithms"},
			&cli.DurationFlag{Name: "time-limit", Usage: "stop after this `DURATION`, such as 30s", DefaultText: "10s for auto, else none"},
			&cli.IntFlag{Name: "threads", Value: 1, Usage: "`N` cores for auto or exact", DefaultText: "all for auto, else 1"},
			&cli.Int64Flag{Name: "seed", Value: 1, Usage: "`N` for a randomized algorithm"},
			&cli.Float64Flag{Name: "epsilon", Value: solvers.DefaultEpsilon, Usage: "`ε` of local-search"},
			&cli.StringFlag{Name: "gap", Usage: "stop once the plan is within this `SHARE` of its bound, such as 0.5%"},
			&cli.Int64Flag{Name: "lottery", Usage: "draw among equally good plans with the seed `N`, so that the order of the rows gives no advantage", DefaultText: "none"},
			&cli.GenericFlag{Name: "why", Value: &repeated{}, Usage: "say what it would take to have `JOB=MACHINE`; may be repeated"},
			&cli.GenericFlag{Name: "pin", Value: &repeated{}, Usage: "put a job on a machine, as `JOB=MACHINE`; may be repeated"},
			&cli.StringFlag{Name: "without", Usage: "switch these `METHODS` of auto or exact off: " + strings.Join(methodNames(), ", ")},
			&cli.BoolFlag{Name: "json", Usage: "print the result as a line of JSON"},
			&cli.StringFlag{Name: "output", Usage: "also write the plan to `FILE`: .csv, .json or .xlsx"},
			&cli.StringFlag{Name: "certificate", Usage: "write a proof of the result, for gapsweep verify, to `FILE`"},
			&cli.StringFlag{Name: "picture", Usage: "draw the loads in `FILE`: .svg or .png"},
			&cli.StringFlag{
				Name: "out", EnvVars: []string{"GAPSWEEP_PROOF_OUT"}, // GAPSWEEP_OUT may be set for sweeps
				Usage: "spread exact's proof over the workers at --nats, and keep it in `DIR`; the same command goes on",
			},
		}, directFlags(), connectionFlags(), queueFlags()),
		Action: runSolve,
	}
}

func runSolve(c *cli.Context) error {
	input, err := oneInput(c)
	if err != nil {
		return err
	}
	solve := standalone.Solve{
		Input: input, JSON: c.Bool("json"), Output: c.String("output"), Picture: c.String("picture"), Certificate: c.String("certificate"),
		Options: solvers.Options{
			Algorithm: c.String("algorithm"), TimeLimit: c.Duration("time-limit"),
			Threads: c.Int("threads"), Seed: c.Int64("seed"), Epsilon: c.Float64("epsilon"),
		},
	}
	if err := readSearchFlags(c, &solve); err != nil {
		return err
	}
	if !c.IsSet("threads") && solve.Options.Algorithm == "auto" { // exact stays repeatable unless asked
		solve.Options.Threads = runtime.GOMAXPROCS(0)
	}
	if isTerminal(c.App.ErrWriter) {
		solve.Terminal = c.App.ErrWriter
	}
	if err := spreadIfAsked(c, &solve); err != nil {
		return err
	}
	if err = solve.Run(c.Context); errors.Is(err, standalone.ErrNoSolution) {
		return cli.Exit(err, statusNoSolution)
	}
	return err
}

// repeated collects a flag's values whole, where a list flag would split them at commas.
type repeated []string

func (r *repeated) Set(value string) error {
	*r = append(*r, value)
	return nil
}

func (r *repeated) String() string { return strings.Join(*r, " ") }

// Get implements flag.Getter, without which the flags' library panics on reading the value.
func (r *repeated) Get() any { return r }

func methodNames() (names []string) {
	for _, method := range solvers.Methods() {
		names = append(names, method.Name)
	}
	return names
}

func readSearchFlags(c *cli.Context, solve *standalone.Solve) error {
	if questions, ok := c.Generic("why").(*repeated); ok {
		solve.Why = *questions
	}
	if pins, ok := c.Generic("pin").(*repeated); ok {
		solve.Pins = *pins
	}
	if c.IsSet("lottery") {
		solve.Options.Lottery = new(c.Int64("lottery"))
	}
	solve.Options.Without = strings.FieldsFunc(c.String("without"), func(r rune) bool { return r == ',' || r == ' ' })
	if !c.IsSet("gap") {
		return nil
	}
	digits, inPercent := strings.CutSuffix(c.String("gap"), "%")
	share, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if inPercent {
		share /= 100
	}
	if solve.Options.Gap = share; err != nil || !(share >= 0 && share < 1) {
		return badinput.Errorf("--gap is %q: give a percentage below 100%%, such as 0.5%%, or a fraction, such as 0.005", c.String("gap"))
	}
	return nil
}

// spreadIfAsked goes by --out, since GAPSWEEP_NATS may be set for other commands.
func spreadIfAsked(c *cli.Context, solve *standalone.Solve) error {
	config := coordinator.Config{Out: c.String("out"), Broker: connection(c), Replicas: c.Int("replicas"), AckWait: c.Duration("ack-wait")}
	switch url := config.Broker.URL; {
	case config.Out == "" && url != "" && url != os.Getenv("GAPSWEEP_NATS"):
		return badinput.Errorf("a proof that is spread over workers needs a folder: give --out DIR")
	case config.Out == "":
		return nil
	case url == "":
		return badinput.Errorf("--out keeps a proof that is spread over workers: give --nats URL too, or --output FILE for the plan")
	}
	solve.Terminal = nil // a live line would garble the sweep's log
	solve.Elsewhere = func(ctx context.Context, in *gap.Instance, options solvers.Options) (solvers.Result, error) {
		return coordinator.Prove(ctx, config, in, options)
	}
	return nil
}
