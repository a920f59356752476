// Command gapsweep compares algorithms for the Generalized Assignment Problem, on one
// machine or many, and solves single instances.
package main

import (
	"fmt"
	"os"

	"github.com/urfave/cli/v2"
)

func main() {
	app := &cli.App{
		Name:     "gapsweep",
		Usage:    "solve the Generalized Assignment Problem, and compare algorithms for it",
		Commands: commands(),
	}
	if err := app.Run(os.Args); err != nil {
		fmt.Fprintln(os.Stderr, "gapsweep:", err)
		os.Exit(1)
	}
}

func commands() []*cli.Command {
	return []*cli.Command{}
}
