package ownsolvers

import (
	"io"

	"github.com/gapsweep/gapsweep/internal/builds"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
)

// Replay is a task to run once more, with no queue.
type Replay struct {
	Sweep queue.Description
	Task  queue.Task
	// Instance is encoded.
	Instance     []byte
	CoresPerTask int
	// Solver, with its Scope, is nil for a registered algorithm.
	Solver *builds.Installed
	Scope  Scope
	// Scratch is the absolute path of an empty folder for a command, which is kept.
	Scratch string
	// Show is given a command's arguments before it runs.
	Show           func(args []string)
	Stdout, Stderr io.Writer
}
