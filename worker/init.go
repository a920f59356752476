package worker

import "github.com/gapsweep/gapsweep/worker/internal/slot"

// Init must be called early in the main function of a program that runs a worker,
// after any call of solvers.Register. In tests, call it in TestMain.
//
// A worker solves in child processes, which it starts from the program's own binary.
// In such a child, Init serves the worker and never returns. Elsewhere it returns at once.
func Init() { slot.Init() }
