package main

import (
	"github.com/urfave/cli/v2"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/standalone"
)

func inspectCommand() *cli.Command {
	return &cli.Command{
		Name:      "inspect",
		Usage:     "show how a file is understood, without solving it",
		ArgsUsage: "FILE [MORE…]",
		Description: "Names each sheet, block, column and key with its role, or as not used. It takes the flags of solve.\n\n" +
			"Examples:\n  gapsweep inspect examples/workshop.xlsx\n" +
			"  gapsweep inspect examples/workshop.csv --column hours=ignore --save-layout workshop.yaml",
		Flags: append([]cli.Flag{
			&cli.BoolFlag{Name: "json", Usage: "print a line of JSON for each instance"},
			&cli.StringFlag{Name: "save-layout", TakesFile: true, Usage: "write what was understood to `FILE`, as YAML to edit and to give to --layout"},
		}, directFlags()...),
		Action: func(c *cli.Context) error {
			input, err := oneInput(c)
			if err != nil {
				return err
			}
			return standalone.Inspect{Input: input, JSON: c.Bool("json"), SaveLayout: c.String("save-layout")}.Run()
		},
	}
}
