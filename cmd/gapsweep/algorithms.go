package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/internal/text/prose"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

func algorithmsCommand() *cli.Command {
	return &cli.Command{
		Name:        "algorithms",
		Usage:       "list the algorithms, with their problems and guarantees",
		Description: "Example:\n\n   gapsweep algorithms --problem min",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "problem", Usage: "list only those that solve `P`: max, max-all, min or makespan"},
		},
		Action: listAlgorithms,
	}
}

func listAlgorithms(c *cli.Context) error {
	if err := refuseArguments(c); err != nil {
		return err
	}
	var only gap.Problem
	if c.IsSet("problem") {
		var err error
		if only, err = gap.ParseProblem(c.String("problem")); err != nil {
			return badinput.Mark(err)
		}
	}
	var entries []string
	for _, algorithm := range solvers.Algorithms() {
		if only == "" || algorithm.Supports(only) {
			entries = append(entries, describeAlgorithm(algorithm))
		}
	}
	_, err := fmt.Fprint(c.App.Writer, strings.Join(entries, "\n"))
	return err
}

func describeAlgorithm(algorithm solvers.Algorithm) string {
	traits := strings.Join(problemNames(algorithm.Problems), ", ")
	if algorithm.Randomized {
		traits += "; randomized"
	}
	entry := fmt.Sprintf("%s (%s)\n    %s\n    Guarantee: %s\n", algorithm.Name, traits, algorithm.Summary, algorithm.Guarantee)
	for _, p := range algorithm.Parameters {
		entry += fmt.Sprintf("    Parameter %s: %s; %s", p.Name, p.Summary, parameter.Domain(p))
		if p.Default != "" {
			entry += fmt.Sprintf(" (default: %s)", p.Default)
		}
		entry += "\n"
	}
	switch len(algorithm.Rules) {
	case 0:
		return entry
	case len(gap.AllRules()):
		return entry + "    Rules: all\n"
	}
	return entry + "    Rules: " + prose.List(algorithm.Rules, func(rule gap.Rule) string { return string(rule) }) + "\n"
}

func problemNames(problems []gap.Problem) []string {
	names := make([]string, len(problems))
	for k, problem := range problems {
		names[k] = string(problem)
	}
	return names
}
