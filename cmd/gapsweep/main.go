// Command gapsweep compares algorithms for the Generalized Assignment Problem, on one
// machine or many, and solves single instances.
package main

import (
	"os"

	"github.com/urfave/cli/v2"

	"github.com/gapsweep/gapsweep/worker"
)

func main() {
	worker.Init()
	os.Exit(execute(commands(), os.Args[1:], os.Stdout, os.Stderr))
}

func commands() []*cli.Command {
	return []*cli.Command{
		runCommand(),
		tuneCommand(),
		coordinatorCommand(),
		workerCommand(),
		brokerCommand(),
		statusCommand(),
		cancelCommand(),
		keygenCommand(),
		solveCommand(),
		checkCommand(),
		inspectCommand(),
		templateCommand(),
		verifyCommand(),
		exportCommand(),
		generateCommand(),
		fetchCommand(),
		reportCommand(),
		compareCommand(),
		replayCommand(),
		huntCommand(),
		algorithmsCommand(),
		completionCommand(),
	}
}
