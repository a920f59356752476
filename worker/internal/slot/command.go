//go:build unix

package slot

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"slices"
	"sync"
	"time"

	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// spawning keeps a command from starting, and a folder from being made, just as the child cleans up and dies.
var spawning sync.Mutex

// runCommand runs a user's solver in the child. Only the solver's own processes are
// timed, not the writing and reading of its files. An error is a fault of the host.
func runCommand(in *gap.Instance, next *request, ending *reply) (outcome.Outcome, error) {
	if !next.KeepScratch {
		defer func() { _ = os.RemoveAll(next.Scratch) }() // a leftover must not cost the answer
	}
	values := placeholderValues(next)
	if err := writeInputs(in, next, values); errors.As(err, new(*fs.PathError)) {
		return outcome.Outcome{}, scratchFault(err)
	} else if err != nil {
		return outcome.Failure(gap.StatusError, "writing the solver's input: "+err.Error()), nil
	}
	written := newHistory(in, next, values[solutionPlaceholder])
	run, log, err := execute(substitute(next.Command.Args, values), next, written)
	if isExhaustion(err) {
		return outcome.Outcome{}, err
	} else if err != nil {
		return outcome.Failure(gap.StatusError, err.Error()), nil
	}
	ending.Suspended, ending.Alone, ending.Exposure = run.pauses.suspended, run.pauses.alone, exposureOf(run)
	answer := judge(run, written)
	if answer.Message != "" {
		var stderr tail
		_, _ = stderr.Write(log.Stderr)
		answer.Message = stderr.after(answer.Message)
	}
	if next.KeepLogs.Keeps(answer.Status) && len(log.Stdout)+len(log.Stderr) > 0 {
		answer.Log = &log
	}
	if outcome.IsFailure(answer.Status) { // a full disk looks like a solver's own failure
		spawning.Lock()
		defer spawning.Unlock()
		return answer, checkScratch()
	}
	return answer, nil
}

func writeInputs(in *gap.Instance, next *request, values map[string]string) error {
	if err := os.Mkdir(next.Scratch, 0o700); err != nil && (!next.KeepScratch || !errors.Is(err, fs.ErrExist)) {
		return err
	}
	for placeholder, format := range instanceFormats {
		if !ownsolvers.Mentions(next.Command.Args, placeholder) {
			continue
		}
		file, err := os.Create(values[placeholder])
		if err != nil {
			return err
		}
		if err := errors.Join(formats.Write(file, in, format, next.Problem), file.Close()); err != nil {
			return err
		}
	}
	return nil
}

func execute(args []string, next *request, written *history) (run *supervisor, log outcome.Log, err error) {
	cmd := &exec.Cmd{
		Path: args[0], Args: args, Dir: next.Scratch, SysProcAttr: commandAttributes(),
		Env: append(os.Environ(), "TMPDIR="+next.Scratch, scratchMark(next.Scratch)),
	}
	var showStdout, showStderr []io.Writer
	if next.Show {
		showStdout, showStderr = []io.Writer{os.Stdout}, []io.Writer{os.Stderr}
	}
	var stdout, stderr *stream
	defer func() { log = outcome.Log{Stdout: stdout.finish(), Stderr: stderr.finish()} }()
	if stderr, err = openStream(showStderr...); err != nil {
		return nil, log, err
	}
	cmd.Stderr = stderr.pipe
	if next.Show || next.KeepLogs.Keeps(gap.StatusError) {
		if stdout, err = openStream(showStdout...); err != nil {
			return nil, log, err
		}
		cmd.Stdout = stdout.pipe
	}
	changes := watchFolder(next.Scratch)
	run, err = supervise(cmd, next, func(start time.Time) { go written.follow(start, changes) })
	if cmd.Process != nil {
		written.finish()
	}
	return run, log, err
}

// judge turns a run and its solution files into an outcome. After a time limit, how the
// solver ended does not matter. However it ended, it keeps its best solution.
func judge(run *supervisor, written *history) outcome.Outcome {
	status, message := written.verdict(run.stopped)
	switch state := run.cmd.ProcessState; {
	case run.meter.overMemory():
		status, message = gap.StatusMemory, overMemoryMessage(run.meter.limit)
	case run.overCPU && status == gap.StatusTimeout:
		message = "the solver had written no answer by its CPU limit"
	case run.stopped:
	case !state.Exited():
		status, message = gap.StatusCrashed, fmt.Sprintf("the solver died (%s)", state)
	case !run.next.Command.accepts(state.ExitCode()):
		status, message = gap.StatusError, fmt.Sprintf("the solver failed (%s)", state)
	}
	answer := written.best.outcome(written.in, written.problem, status)
	answer.Trace, answer.Message, answer.Stopped = written.trace, message, run.stopped && status != gap.StatusOptimal
	answer.CPU, answer.Wall, answer.PeakMemory = run.meter.cpu, run.wall, run.meter.peakMemory
	if deadline := run.deadline(); deadline > 0 {
		answer.Overrun = max(0, written.answeredAt(status)-deadline)
	}
	for k := range answer.Trace { // the last look comes after the end
		answer.Trace[k].Elapsed = min(answer.Trace[k].Elapsed, answer.Wall)
	}
	return answer
}

func (c *Command) accepts(exitCode int) bool {
	return slices.Contains(c.ExitCodes, exitCode) || len(c.ExitCodes) == 0 && exitCode == 0
}

func exposureOf(run *supervisor) exposure {
	switch {
	case !run.stopped && !run.meter.overMemory() && endedByShutdownSignal(run.cmd.ProcessState):
		return killed
	case run.meter.handlesTERM:
		return handlesTERM
	case run.meter.forked:
		return forked
	}
	return unexposed
}
