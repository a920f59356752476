package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/gapsweep/gapsweep/coordinator/internal/replay"
	"github.com/gapsweep/gapsweep/coordinator/internal/verify"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/builds"
	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/internal/text/safetext"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/solvers"
	"github.com/gapsweep/gapsweep/worker"
)

// ReplayConfig names one task of a run folder. It needs Dir, Instance and Algorithm.
type ReplayConfig struct {
	Dir, Instance, Algorithm string
	// Seed defaults to the lowest that has a result.
	Seed *int64

	// Paths or Generate say where the instance is now, and Reading adds to how the folder says that it was read.
	Paths    []string
	Generate []Generator
	Reading  *formats.Options

	// Solvers, SolverScopes and SolversDir are as in worker.Config. An own solver that they lack
	// runs only with RunStored, from the command and the files that the folder has.
	Solvers      map[string][]string
	SolverScopes map[string]worker.SolverScope
	SolversDir   string
	RunStored    bool

	// Stdout receives the command and the comparison. The solver's output goes to Stdout and Stderr.
	Stdout, Stderr io.Writer
}

// Replay runs a task again under the folder's limits, and reports whether the answer is the recorded
// one. It changes nothing in the folder. The program must have called worker.Init.
func Replay(ctx context.Context, config ReplayConfig) (same bool, err error) {
	config.Stdout, config.Stderr = cmp.Or(config.Stdout, io.Discard), cmp.Or(config.Stderr, io.Discard)
	task, err := replay.Find(config.Dir, config.Instance, config.Algorithm, config.Seed)
	if err != nil {
		return false, err
	}
	again := ownsolvers.Replay{CoresPerTask: task.Manifest.Settings.CoresPerTask, Stdout: config.Stdout, Stderr: config.Stderr}
	again.Sweep, again.Task = task.Messages()
	title := fmt.Sprintf("%s on %s", task.Result.Algorithm, task.Result.Instance)
	if task.Result.Seed != nil {
		title += fmt.Sprint(", seed ", *task.Result.Seed)
	}
	config.say("task", fmt.Sprintf("%s, for up to %s", title, again.Task.TimeLimit))
	algorithm, unregistered := solvers.Lookup(again.Task.Algorithm)
	if unregistered != nil {
		if err := config.permit(task, again.Task.Algorithm); err != nil {
			return false, err
		}
	}
	in, err := task.Load(ctx, replay.Elsewhere{Paths: config.Paths, Generate: config.Generate, Reading: config.Reading})
	if err != nil {
		return false, err
	}
	if unregistered != nil {
		if err := config.installSolver(task, &again); err != nil {
			return false, err
		}
	}
	again.Instance = in.EncodeCompact()
	answer, err := worker.Replay(ctx, again)
	if err != nil {
		return false, err
	}
	now := runfolder.Result{Problem: again.Sweep.Problem}
	now.SetAnswer(in, verify.Checked(in, now.Problem, algorithm.Relaxes, answer))
	text, same := task.Compare(now)
	_, err = io.WriteString(config.Stdout, text)
	return same, err
}

func (c ReplayConfig) say(topic, text string) {
	fmt.Fprintf(c.Stdout, "%-9s %s\n", topic+":", safetext.Terminal(text))
}

// permit refuses a command unless it is the caller's own, or the caller has asked for the folder's.
func (c ReplayConfig) permit(task replay.Task, name string) error {
	switch stored := task.Stored(); {
	case len(c.Solvers[name]) > 0 && !c.RunStored:
		return badinput.Mark(ownsolvers.CheckScopes(c.Solvers, c.SolverScopes))
	case stored == nil:
		return badinput.Errorf("the run folder does not have the command of %q: give the --config that has it, without --run-stored", name)
	case !c.RunStored:
		c.say("command", replay.CommandLine(builds.Fill(stored.Command, task.Values)))
		return badinput.Errorf("nothing was run: that command and its files come from the run folder, and would have your rights. "+
			"If you trust the folder, add --run-stored; to run your own build of %q, give its --config", name)
	}
	return nil
}

// installSolver gives the task its command, and a scratch folder that is kept.
func (c ReplayConfig) installSolver(task replay.Task, again *ownsolvers.Replay) (err error) {
	folder, err := os.MkdirTemp(absolute(os.TempDir()), "gapsweep-replay-")
	if err != nil {
		return err
	}
	if name := again.Task.Algorithm; c.RunStored {
		again.Solver, again.Scope, err = task.Restore(filepath.Join(folder, "solver"))
	} else {
		again.Solver, again.Scope = new(builds.Installed), c.SolverScopes[name]
		again.Solver.Build, _, err = again.Scope.Source(c.Solvers[name], c.SolversDir).Scan(new(builds.Hasher))
	}
	if err != nil {
		return errors.Join(badinput.Mark(err), os.RemoveAll(folder))
	}
	again.Scratch = filepath.Join(folder, "scratch")
	again.Show = func(args []string) {
		c.say("command", replay.CommandLine(args))
		c.say("scratch", again.Scratch+" (kept)")
		if note := task.BuildNote(again.Solver.Build); note != "" {
			c.say("note", note)
		}
	}
	return os.Mkdir(again.Scratch, 0o700)
}
