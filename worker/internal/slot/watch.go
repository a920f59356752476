package slot

import (
	"context"
	"errors"
	"os"
	"time"

	"github.com/gapsweep/gapsweep/internal/outcome"
)

const (
	// pollInterval is how often a waiting worker looks at its child.
	pollInterval = 25 * time.Millisecond
	// A solve shorter than this cannot touch enough memory to be worth a look.
	briefSolve = 2 * time.Millisecond
	// The child watches a command itself, so the worker looks less often.
	commandPollInterval = 250 * time.Millisecond
)

var (
	errOverTime   = errors.New("over the time limit")
	errOverMemory = errors.New("over the memory limit")
)

// watch holds a child to the limits of its job.
type watch struct {
	pid       int
	cancelled <-chan struct{}
	draining  func() bool
	signals   *relayed
	// idle is the memory that the child started with, mostly the binary's own pages.
	// No job is charged for it. peak is the most that it held in its last job.
	idle, peak int64
	// cpuBefore is what the child had used before the job.
	cpuBefore time.Duration
	jobWatch
}

// jobWatch is the part of a watch that starts afresh with each job.
type jobWatch struct {
	command         bool
	memoryLimit     int64
	cpuLimit, grace time.Duration
	started, looked time.Time
	killAt          time.Time
	late, overCPU   bool
	pauses          pauses
	// gap is the longest time for which the worker itself was suspended.
	gap time.Duration
}

func (w *watch) begin(ctx context.Context, job *Job) {
	now := time.Now()
	w.cancelled, w.jobWatch = ctx.Done(), jobWatch{
		command: job.Command != nil, memoryLimit: job.MemoryLimit, cpuLimit: job.CPULimit, started: now, looked: now,
		// An algorithm's answer leaves its process only when it returns, which takes a moment.
		grace: max(job.grace(), outcome.DefaultGrace), pauses: pauses{mayStop: job.MayStop},
	}
	if w.command {
		w.grace += commandGrace
	}
}

func (w *watch) startClock(job *Job) {
	if job.TimeLimit > 0 {
		w.killAt = time.Now().Add(job.TimeLimit).Add(w.grace)
	}
}

func (w *watch) interval() time.Duration {
	if w.command {
		return commandPollInterval
	}
	return pollInterval
}

func (w *watch) check() error {
	select {
	case <-w.cancelled:
		return context.Canceled
	default:
	}
	if w.started.IsZero() || time.Since(w.started) < briefSolve {
		return nil
	}
	if w.command && w.draining() && w.signals.terminated.since(w.started) {
		return ErrShutdown
	}
	// A gap and lateness count only at a second look. If the worker alone was frozen, the answer is waiting.
	gap, child := w.gap, readStat(w.pid)
	now, cpu := w.noteGap(), child.ownCPU+child.collectedCPU-w.cpuBefore
	if w.pauses.noteStopped(child.state == stateStopped, now); w.late {
		w.pauses.noteEnd()
	}
	switch {
	case w.pauses.suspended:
		return ErrStopped
	case !w.command && sharedGap(gap, now.Sub(w.started), cpu):
		return ErrSuspended
	case w.late:
		return errOverTime
	}
	w.late = !w.killAt.IsZero() && now.After(w.killAt)
	if w.command {
		return nil
	}
	if w.cpuLimit > 0 && cpu >= w.cpuLimit && (w.killAt.IsZero() || now.Add(w.grace).Before(w.killAt)) {
		w.killAt, w.overCPU = now.Add(w.grace), true
	}
	// The kernel is asked, as it sees the memory of C++ too.
	if w.peak = readMemory(w.pid).peak; w.overMemory() {
		return errOverMemory
	}
	return nil
}

// noteGap finds out whether the worker was suspended since its last look, and returns the time.
func (w *watch) noteGap() time.Time {
	now := time.Now()
	if gap := lostTime(w.looked, now, w.interval(), &w.signals.continued); gap > 0 {
		w.gap = max(w.gap, gap)
		if !w.killAt.IsZero() {
			w.killAt, w.late = w.killAt.Add(gap), false
		}
	}
	w.looked = now
	return now
}

// sharedGap reports whether an algorithm can have been suspended along with the worker.
// Ctrl-Z stops only the worker.
func sharedGap(gap, wall, cpu time.Duration) bool { return gap > 0 && wall-cpu > gap/2 }

// accept checks an algorithm's answer for what happened since the last look.
func (w *watch) accept(answer *outcome.Outcome, wall, cpu time.Duration) error {
	if w.peak = answer.PeakMemory; w.overMemory() {
		return errOverMemory
	}
	if wall > shortGap {
		if w.noteGap(); sharedGap(w.gap, wall, cpu) {
			return ErrSuspended
		}
	}
	return nil
}

func (w *watch) overMemory() bool { return w.memoryLimit > 0 && w.peak-w.idle > w.memoryLimit }

// crowded reports whether earlier jobs took so much memory that a job with this
// limit might be blamed for it.
func (w *watch) crowded(limit int64) bool { return limit > 0 && w.peak-w.idle > limit/2 }

// watchedPipe checks the limits whenever the pipe's deadline passes. The deadline runs
// on from job to job, so a short job pays for no timer and no goroutine.
type watchedPipe struct {
	pipe  *os.File
	watch *watch
}

func (p watchedPipe) Read(data []byte) (int, error) {
	for {
		n, err := p.pipe.Read(data)
		if !errors.Is(err, os.ErrDeadlineExceeded) {
			return n, err
		}
		if err := errors.Join(p.watch.check(), p.postpone()); err != nil {
			return 0, err
		}
	}
}

func (p watchedPipe) Write(data []byte) (int, error) {
	for written := 0; ; {
		n, err := p.pipe.Write(data[written:])
		written += n
		if !errors.Is(err, os.ErrDeadlineExceeded) {
			return written, err
		}
		if err := errors.Join(p.watch.check(), p.postpone()); err != nil {
			return written, err
		}
	}
}

func (p watchedPipe) postpone() error { return p.pipe.SetDeadline(time.Now().Add(p.watch.interval())) }
