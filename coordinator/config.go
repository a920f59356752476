package coordinator

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/internal/cluster/parcel"
	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/internal/text/suggest"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
	"github.com/gapsweep/gapsweep/worker"
)

// Generator asks for seeded instances: Count of them, of one Type, with Machines, Jobs
// and Seed, and optionally the knobs Tightness, Tail, Scale, Kinds, Choices and Resources.
type Generator = generate.Spec

// Config describes a sweep. It needs Out, Paths or Generate, and Broker or Worker.
type Config struct {
	// Out is the run folder.
	Out string
	// Paths are files and folders of instances, read as Reading says.
	Paths    []string
	Reading  formats.Options
	Generate []Generator

	// Problem defaults to what the files imply, and otherwise to gap.Max.
	Problem gap.Problem
	// Algorithms defaults to those of the paper's five that accept the problem, and under
	// gap.Makespan to lenstra-shmoys-tardos.
	// A name may give values to parameters, as "anneal[cooling=0.9]" does; it stands for every setting that has them.
	Algorithms []string
	// Polish adds X+polish for each algorithm X that has such a form.
	Polish bool
	// Seeds is how often a randomized algorithm runs on each instance. Default: 1.
	Seeds int
	// Epsilon is local search's ε. Default: solvers.DefaultEpsilon.
	Epsilon float64
	// TimeLimit is each task's wall time. Default: 1 minute.
	TimeLimit time.Duration
	// CPULimit, if set, is the CPU time of each task, over all its processes.
	CPULimit time.Duration
	// Grace is how long a solver may go on after either limit before it is killed. Default: 0.7 s.
	Grace *time.Duration
	// KeepLogs says which tasks of own solvers keep their output: "failed" (the default), "all" or "none".
	KeepLogs string
	// MemoryLimit is each task's memory, in bytes. Default: 4 GiB.
	MemoryLimit int64

	// Reference is the path of a table of best known values and bounds.
	Reference string
	// ReferenceAlgorithm runs on each instance that the table lacks: "exact" (the
	// default), "config-bound", "lp-bound" or "none".
	ReferenceAlgorithm string
	// ReferenceTimeLimit is that task's wall time. Default: 1 minute.
	ReferenceTimeLimit time.Duration
	// Certify has a worker prove each instance's optimum and verify the proof's certificate,
	// whether or not the table has the instance. It takes plain GAP only.
	Certify bool
	// RetryFailed runs again the tasks that ended in timeout, memory, crashed, invalid or error.
	RetryFailed bool
	// Redo names algorithms, or settings, whose results in the run folder are replaced.
	Redo []string
	// Text, if set, is kept in the run folder as the config file that the sweep was made from.
	Text []byte

	// Worker, if set, runs the sweep on this machine, with that worker and an embedded
	// broker. The program must have called worker.Init.
	Worker *worker.Config
	// Broker is where the workers are otherwise.
	Broker worker.Connection
	// Solvers is a copy of the workers' worker.Config.Solvers, so that the sweep can start
	// before such a worker has joined. These commands do not run here.
	Solvers map[string][]string
	// SolverScopes is likewise a copy of worker.Config.SolverScopes.
	SolverScopes map[string]worker.SolverScope
	// SolversDir is where their files are. Without it, the first result says which build the sweep is of.
	SolversDir string
	// SignKey, if set, is the file of a secret nkeys key. The solvers are then signed with it, and sent
	// with their files to the workers that trust it. They may take SolverSizeLimit bytes. Default: 256 MiB.
	SignKey         string
	SolverSizeLimit int64
	// Replicas is how many nodes of a JetStream cluster keep the queue. Default: 1.
	Replicas int
	// AckWait is the silence after which a worker's tasks go to another. Default: 15 s.
	AckWait time.Duration

	// HTTP, if set, is where to serve a read-only page of the sweep's progress while Run
	// runs: HOST:PORT, or a port alone for loopback.
	HTTP string
	// Stdout, if set, receives the table of α.
	Stdout io.Writer
	// Terminal, if set, shows a progress bar in place of log lines.
	Terminal io.Writer
	// Drain, once closed, makes Run wait for the running tasks and return context.Canceled.
	Drain <-chan struct{}
}

const (
	noReference = "none"
	maxSeeds    = 100_000_000
	maxReplicas = 5 // JetStream's limit
	// Below this, the garbage of even a small solve could pass the limit.
	minMemoryLimit = 32 << 20
)

func (c Config) withDefaults() Config {
	c.Seeds = cmp.Or(c.Seeds, 1)
	c.Epsilon = cmp.Or(c.Epsilon, solvers.DefaultEpsilon)
	c.TimeLimit = cmp.Or(c.TimeLimit, time.Minute)
	c.MemoryLimit = cmp.Or(c.MemoryLimit, 4<<30)
	c.ReferenceAlgorithm = cmp.Or(c.ReferenceAlgorithm, "exact")
	c.ReferenceTimeLimit = cmp.Or(c.ReferenceTimeLimit, time.Minute)
	c.KeepLogs = cmp.Or(c.KeepLogs, string(outcome.KeepFailed))
	c.SolverSizeLimit = cmp.Or(c.SolverSizeLimit, parcel.DefaultSizeLimit)
	c.Replicas = cmp.Or(c.Replicas, 1)
	c.AckWait = cmp.Or(c.AckWait, 15*time.Second)
	if c.Stdout == nil {
		c.Stdout = io.Discard
	}
	if c.Worker != nil {
		c.Solvers, c.SolverScopes, c.SolversDir, c.SignKey = c.Worker.Solvers, c.Worker.SolverScopes, c.Worker.SolversDir, ""
	}
	return c
}

func (c Config) validate() error {
	if c.Out != "" && len(c.Paths)+len(c.Generate) == 0 {
		return errors.New("no instances are named: give files or folders, or a --config that lists or generates some")
	}
	return c.validateSetting()
}

// validateSetting checks all but the instances.
func (c Config) validateSetting() error {
	referenceAlgorithms := []string{"exact", "config-bound", "lp-bound", noReference}
	keepLogs := []string{string(outcome.KeepFailed), string(outcome.KeepAll), string(outcome.KeepNone)}
	switch {
	case c.Out == "":
		return errors.New("no run folder is named: give --out DIR")
	case c.Worker == nil && c.Broker.URL == "" && c.Broker.InProcess == nil:
		return errors.New("no broker is named: give --nats URL")
	case !slices.Contains(referenceAlgorithms, c.ReferenceAlgorithm):
		return suggest.Unknown("reference algorithm", c.ReferenceAlgorithm, referenceAlgorithms)
	case !slices.Contains(keepLogs, c.KeepLogs):
		return suggest.Unknown("value of keep-logs", c.KeepLogs, keepLogs)
	case c.Certify && c.ReferenceAlgorithm != "exact":
		return fmt.Errorf("--certify proves the references with exact, so it cannot go with --reference-algorithm %s", c.ReferenceAlgorithm)
	}
	if c.Problem != "" {
		if _, err := gap.ParseProblem(string(c.Problem)); err != nil {
			return err
		}
	}
	if c.Worker != nil {
		if err := c.Worker.Validate(); err != nil {
			return err
		}
	}
	if c.SignKey != "" {
		if _, err := parcel.ReadKey(c.SignKey); err != nil {
			return err
		}
	}
	return cmp.Or(ownsolvers.CheckScopes(c.Solvers, c.SolverScopes), c.validateNumbers())
}

func (c Config) validateNumbers() error {
	switch {
	case c.Seeds < 1 || c.Seeds > maxSeeds:
		return fmt.Errorf("seeds is %d: it must be from 1 to %d", c.Seeds, maxSeeds)
	case !(c.Epsilon > 0 && c.Epsilon < 1):
		return fmt.Errorf("epsilon is %g: it must be between 0 and 1", c.Epsilon)
	case c.TimeLimit < 0 || c.ReferenceTimeLimit < 0:
		return errors.New("time-limit and reference-time-limit cannot be negative")
	case c.CPULimit < 0 || c.Grace != nil && *c.Grace < 0:
		return errors.New("cpu-limit and grace cannot be negative")
	case c.MemoryLimit < minMemoryLimit:
		return fmt.Errorf("memory-limit is %d bytes: it must be at least %dMiB", c.MemoryLimit, minMemoryLimit>>20)
	case c.Replicas < 1 || c.Replicas > maxReplicas:
		return fmt.Errorf("replicas is %d: it must be from 1 to %d", c.Replicas, maxReplicas)
	case c.AckWait < time.Second:
		return fmt.Errorf("ack-wait is %s: it must be at least 1s", c.AckWait)
	}
	return nil
}

// settings are what the run folder holds a later run to.
func (c Config) settings() runfolder.Settings {
	settings := runfolder.Settings{
		Problem: c.Problem, Seeds: c.Seeds, Epsilon: c.Epsilon, MemoryLimitBytes: c.MemoryLimit, CPULimitSeconds: c.CPULimit.Seconds(),
		TimeLimitSeconds: c.TimeLimit.Seconds(), ReferenceTimeLimitSeconds: c.ReferenceTimeLimit.Seconds(),
	}
	if c.Grace != nil {
		settings.GraceSeconds = new(c.Grace.Seconds())
	}
	if c.Worker != nil {
		settings.CoresPerTask = c.Worker.CoresPerTask
	}
	return settings
}
