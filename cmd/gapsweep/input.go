package main

import (
	"cmp"
	"strings"

	"github.com/rs/zerolog"
	"github.com/urfave/cli/v2"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/solution"
	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/standalone"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
)

const ruleCategory = "Rules"

// inputFlags are the flags of every command that reads instances.
func inputFlags() []cli.Flag {
	const category = "Reading tables"
	flag := func(name, usage string) cli.Flag {
		return &cli.StringFlag{Name: name, Usage: usage, Category: category}
	}
	return append([]cli.Flag{
		flag("capacities", "`FILE` with each machine's capacity, for a table that has none"),
		&cli.StringSliceFlag{Name: "with", Category: category, TakesFile: true, Usage: "`FILE` with more tables of the instance, such as pinned.csv"},
		&cli.StringFlag{Name: "layout", Category: category, TakesFile: true, Usage: "`FILE` from inspect --save-layout: read exactly so, with no guess"},
		flag("sheet", "`NAME` of the sheet of pairs, in a workbook that has several"),
		flag("job-column", "`HEADER` of the jobs"),
		flag("machine-column", "`HEADER` of the machines"),
		flag("value-column", "`HEADER` of the profits or costs"),
		flag("weight-column", "`HEADER` of the weights"),
		flag("capacity-column", "`HEADER` of the capacities"),
		&cli.StringSliceFlag{
			Name: "column", Category: category, KeepSpace: true,
			Usage: "`HEADER=ROLE` for any column, sheet or key; the roles are " + strings.Join(formats.Roles(), ", "),
		},
		flag("rows", "`KIND` of a matrix's rows, where nothing else tells: jobs or machines (default: machines)"),
		flag("forbidden", "`VALUE`, such as -1, that stands for a forbidden pair"),
		&cli.StringSliceFlag{Name: "word", Category: category, KeepSpace: true, Usage: "`WORD=NUMBER` for a word in the cells; the number may be forbidden"},
		flag("unlisted", "`VALUE` of each pair that has none, such as a machine that a job did not choose (default: forbidden)"),
		flag("unanswered", "`VALUE` of each pair of a job that chose nothing, or forbidden"),
		flag("duplicates", "`ROW` that counts, of those with the same names: first or last"),
		flag("value", "`FORMULA` for a pair's cost or profit, such as 'job.hours * machine.rate'"),
		flag("weight", "`FORMULA` for a pair's weight, such as 'job.hours / machine.speed'"),
		flag("allowed", "`FORMULA` that says which pairs are allowed, such as 'job.skill in machine.skills'"),
		flag("encoding", "`NAME` of the code page, such as windows-1251 (default: UTF-8, else Windows-1252)"),
		flag("decimal-mark", "`MARK` before decimals: point or comma (default: what the numbers show)"),
		&cli.BoolFlag{Name: "strict", Category: category, Usage: "refuse input of which any part is not used"},
	}, ruleFlags()...)
}

// ruleFlags give one number to all machines or all jobs.
func ruleFlags() []cli.Flag {
	flag := func(name, usage string) cli.Flag {
		return &cli.StringFlag{Name: name, Usage: usage, Category: ruleCategory}
	}
	return []cli.Flag{
		&cli.IntFlag{
			Name: "machines", Category: ruleCategory, Usage: "`N` alike machines, for a file that has only jobs", DefaultText: "the file's",
			EnvVars: []string{"GAPSWEEP_ALIKE_MACHINES"}, // GAPSWEEP_MACHINES may be set for generate
		},
		flag("capacity", "`AMOUNT` that each machine holds"),
		flag("max-jobs", "at most `N` jobs on each machine"),
		flag("min-jobs", "at least `N` jobs on each machine"),
		flag("min-load", "at least this `AMOUNT` of weight on each machine"),
		&cli.BoolFlag{Name: "minimums-if-used", Category: ruleCategory, Usage: "the two minimums bind only machines that have a job"},
		flag("opening-cost", "`COST` of each machine that has a job"),
		flag("machines-per-job", "put each job on `N` different machines"),
		&cli.StringFlag{Name: "start", Category: ruleCategory, TakesFile: true, Usage: "`PLAN` to begin from, in any form that check reads"},
		&cli.GenericFlag{Name: "limit", Category: ruleCategory, Value: &repeated{}, Usage: "`LIMIT` such as 'jobs per service, zone <= 2'; it may be repeated"},
		flag("goals", "`GOALS` in order, with commas between: assigned, worst, objective, moves, machines, makespan"),
		flag("move-cost", "`COST` of each job that leaves its machine in the plan to begin from"),
	}
}

// inputOptions reads inputFlags. Notices go to the log.
func inputOptions(c *cli.Context) (formats.Options, error) {
	options := formats.Options{
		Columns: formats.Columns{
			Job: c.String("job-column"), Machine: c.String("machine-column"), Value: c.String("value-column"),
			Weight: c.String("weight-column"), Capacity: c.String("capacity-column"),
		},
		Capacities: c.String("capacities"), With: c.StringSlice("with"), Sheet: c.String("sheet"), Rows: c.String("rows"),
		Encoding: c.String("encoding"), DecimalMark: c.String("decimal-mark"), Forbidden: c.String("forbidden"), Strict: c.Bool("strict"),
		Machines: c.Int("machines"), Capacity: c.String("capacity"), MaxJobs: c.String("max-jobs"), MinJobs: c.String("min-jobs"),
		MinLoad: c.String("min-load"), MinimumsIfUsed: c.Bool("minimums-if-used"), OpeningCost: c.String("opening-cost"),
		MachinesPerJob: c.String("machines-per-job"), MoveCost: c.String("move-cost"),
		Unlisted: c.String("unlisted"), Unanswered: c.String("unanswered"), Duplicates: c.String("duplicates"),
		Value: c.String("value"), Weight: c.String("weight"), Allowed: c.String("allowed"),
		Notice: func(message string) { zerolog.Ctx(c.Context).Warn().Msg(message) },
	}
	if c.IsSet("machines") && options.Machines < 1 {
		return options, badinput.Errorf("--machines must be more than 0")
	}
	if path := c.String("start"); path != "" {
		options.Start = solution.Start(path, options)
	}
	if limits, given := c.Generic("limit").(*repeated); given && len(*limits) > 0 {
		options.Limits = *limits
	}
	if goals := c.String("goals"); goals != "" {
		options.Goals = strings.Split(goals, ",")
	}
	var errs [3]error
	options.Roles, errs[0] = parsePairs(c, "column", "HEADER=ROLE, as in --column Plätze=max-jobs")
	options.Words, errs[1] = parsePairs(c, "word", "WORD=NUMBER, as in --word maybe=1")
	if path := c.String("layout"); path != "" {
		options.Layout, errs[2] = standalone.ReadLayout(path)
	}
	return options, cmp.Or(errs[:]...)
}

// parsePairs reads a flag's KEY=VALUE pairs, which urfave/cli has cut at each comma, even inside a key.
func parsePairs(c *cli.Context, flag, form string) (pairs map[string]string, err error) {
	pending := ""
	for _, piece := range c.StringSlice(flag) {
		pending += piece
		at := strings.LastIndex(pending, "=")
		if at < 0 {
			pending += ","
			continue
		}
		if pairs == nil {
			pairs = map[string]string{}
		}
		pairs[pending[:at]], pending = pending[at+1:], ""
	}
	if pending != "" {
		return nil, badinput.Errorf("--%s is %q: write %s", flag, strings.TrimSuffix(pending, ","), form)
	}
	return pairs, nil
}

// directFlags are the flags that solve, check and export share.
func directFlags() []cli.Flag {
	return append([]cli.Flag{
		&cli.StringFlag{Name: "problem", Usage: "`PROBLEM`: max, max-all, min or makespan (default: min for costs, ranks and distances, else max)"},
		&cli.StringFlag{Name: "instance", Usage: "`NAME` or position, from 1, of one instance in a file that has several"},
		&cli.StringFlag{Name: "unassigned-cost", Usage: "under min, let a job stay unassigned at this `COST`"},
	}, inputFlags()...)
}

// directInput reads directFlags.
func directInput(c *cli.Context, paths ...string) (standalone.Input, error) {
	reading, err := inputOptions(c)
	if name := c.String("problem"); name != "" && err == nil {
		reading.Problem, err = gap.ParseProblem(name)
	}
	return standalone.Input{
		Paths: paths, Reading: reading, Instance: c.String("instance"), Problem: reading.Problem,
		UnassignedCost: c.String("unassigned-cost"), Stdout: c.App.Writer, OnTerminal: isTerminal(c.App.Writer),
	}, badinput.Mark(err)
}

// oneInput reads directFlags for a command whose files together make one input.
func oneInput(c *cli.Context) (standalone.Input, error) {
	if !c.Args().Present() {
		return standalone.Input{}, badinput.Errorf("%s needs one file, or - for stdin (see gapsweep %[1]s --help)", c.Command.Name)
	}
	input, err := directInput(c, c.Args().First())
	input.Reading.With = append(c.Args().Tail(), input.Reading.With...)
	return input, err
}
