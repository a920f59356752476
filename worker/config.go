package worker

import (
	"cmp"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/internal/cluster/parcel"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
)

// Connection says how to reach a broker: its URL, and where needed Token or TokenFile,
// User and Password, CredsFile, and CAFile, CertFile and KeyFile for TLS. Domain names
// the JetStream domain that holds the queue, where the broker is a leaf node outside it.
type Connection = queue.Connection

// SolverScope declares what a solver of the user's own can solve: its Problems (default: max,
// max-all and min), and the Rules that it honours (default: none). It may also have Files that are
// part of it, ExitCodes that are no error, and Parameters (see solvers.Parameter).
type SolverScope = ownsolvers.Scope

// Config holds a worker's settings. Only Broker is required.
type Config struct {
	Broker Connection
	// Slots is how many tasks run at once. Default: the cores that this process may use.
	Slots int
	// CoresPerTask, if set, pins each slot to so many cores of its own.
	CoresPerTask int
	// Solvers maps a name to the argument list of a solver of the user's own.
	Solvers map[string][]string
	// SolverScopes has an entry for each of Solvers that declares anything. That of a
	// registered algorithm chooses among its parameters.
	SolverScopes map[string]SolverScope
	// SolversDir is where arguments that start with ./ or ../ are taken from.
	// Default: the working folder.
	SolversDir string
	// TrustedKeys are public nkeys keys, or files that hold some. The worker runs the solvers that
	// a coordinator sends only if one of these has signed them.
	TrustedKeys []string
	// SolverCache is the folder for those solvers' files. Default: the temporary folder.
	// SolverSizeLimit is the most bytes that they may take together. Default: 256 MiB.
	SolverCache     string
	SolverSizeLimit int64
	// HTTP, if set, is the HOST:PORT on which to offer /healthz and /metrics.
	HTTP string
	// ExitWhenIdle, if set, makes the worker drain once it has had no task for so long.
	ExitWhenIdle time.Duration
	// WallTime, if set, makes Run return within so long. The worker drains at the first task
	// that might not end in time, and hands back any that still runs just before the end.
	WallTime time.Duration
	// Drain, once closed, makes Run finish the running tasks, hand back the rest, and return nil.
	Drain <-chan struct{}
}

const maxSlots = 4096

// Validate returns the error that Run would give for the slots, the solvers and the keys.
func (c Config) Validate() error {
	_, err := c.equip()
	return err
}

// SlotCount returns how many tasks a worker with this config runs at once, or 0 if it cannot run.
func (c Config) SlotCount() int {
	if c.Slots < 0 || c.Slots > maxSlots {
		return 0
	}
	cores, _ := coresOfSlots(c.Slots, c.CoresPerTask)
	return len(cores)
}

// equipment is what a valid config gives a worker.
type equipment struct {
	// cores has an entry for each slot.
	cores    [][]int
	commands map[string]*ownSolver
	cache    *solverCache
}

func (c Config) equip() (e equipment, err error) {
	if c.Slots < 0 || c.Slots > maxSlots {
		return e, badinput.Errorf("slots is %d: it must be from 1 to %d", c.Slots, maxSlots)
	}
	if c.ExitWhenIdle < 0 || c.WallTime < 0 {
		return e, badinput.Errorf("exit-when-idle and wall-time cannot be negative")
	}
	if e.cores, err = coresOfSlots(c.Slots, c.CoresPerTask); err != nil {
		return e, err
	}
	if err := ownsolvers.CheckScopes(c.Solvers, c.SolverScopes); err != nil {
		return e, badinput.Mark(err)
	}
	e.commands = map[string]*ownSolver{}
	for _, name := range slices.Sorted(maps.Keys(c.Solvers)) {
		if len(c.Solvers[name]) == 0 {
			continue // a registered algorithm
		}
		if e.commands[name], err = newOwnSolver(name, c.Solvers[name], c.SolverScopes[name], c.SolversDir); err != nil {
			return e, badinput.Errorf("solver %q: %w", name, err)
		}
	}
	e.cache, err = c.solverCache()
	return e, err
}

func (c Config) solverCache() (*solverCache, error) {
	trusted, err := parcel.ReadTrusted(c.TrustedKeys)
	if err != nil {
		return nil, err
	}
	if c.SolverCache != "" && len(trusted) > 0 {
		if err := os.MkdirAll(c.SolverCache, 0o700); err != nil {
			return nil, badinput.Errorf("--solver-cache: %w", err)
		}
	}
	return &solverCache{trusted: trusted, dir: c.SolverCache, sizeLimit: cmp.Or(c.SolverSizeLimit, parcel.DefaultSizeLimit)}, nil
}
