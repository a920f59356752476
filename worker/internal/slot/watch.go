package slot

import (
	"context"
	"errors"
	"os"
	"time"
)

// pollInterval is how often a waiting worker looks at its child.
const pollInterval = 25 * time.Millisecond

// fastestGrowth is more bytes than a process can touch for the first time in a millisecond.
const fastestGrowth = 8 << 20

var (
	errOverTime   = errors.New("over the time limit")
	errOverMemory = errors.New("over the memory limit")
)

// watch holds a child to the limits of its job.
type watch struct {
	pid         int
	cancelled   <-chan struct{}
	killAt      time.Time
	late        bool
	memoryLimit int64
	command     bool
	nextWalk    time.Time
	// idle is the memory that the child started with, mostly the binary's own pages.
	// No job is charged for it. growth is the most that it has added, when last seen.
	idle, growth int64
}

func (w *watch) begin(ctx context.Context, job Job) {
	w.cancelled, w.memoryLimit, w.command = ctx.Done(), job.MemoryLimit, job.Command != nil
	w.killAt, w.nextWalk, w.late = time.Time{}, time.Time{}, false
}

func (w *watch) startClock(job Job) {
	grace := killGrace
	if w.command {
		grace = commandGrace
	}
	if job.TimeLimit > 0 {
		w.killAt = time.Now().Add(job.TimeLimit).Add(grace)
	}
}

func (w *watch) check() error {
	select {
	case <-w.cancelled:
		return context.Canceled
	default:
	}
	// Lateness counts only at a second look. If the worker itself was frozen, the answer is waiting.
	if w.late {
		return errOverTime
	}
	w.late = !w.killAt.IsZero() && time.Now().After(w.killAt)
	if w.overMemory() {
		return errOverMemory
	}
	return nil
}

// overMemory asks the kernel, so it sees the memory of C++ and of other processes too.
func (w *watch) overMemory() bool {
	if w.memoryLimit == 0 {
		return false
	}
	w.measureGrowth()
	if !w.command {
		return w.growth > w.memoryLimit
	}
	// To walk a process tree is slow, so it waits until the tree could have reached the limit.
	if time.Now().Before(w.nextWalk) {
		return false
	}
	headroom := w.memoryLimit - memoryOfDescendants(w.pid)
	w.nextWalk = time.Now().Add(time.Duration(headroom/fastestGrowth) * time.Millisecond)
	return headroom < 0
}

func (w *watch) measureGrowth() { w.growth = peakMemory(w.pid) - w.idle }

// crowded reports whether earlier jobs took so much memory that a job with this
// limit might be blamed for it.
func (w *watch) crowded(limit int64) bool {
	if limit != w.memoryLimit {
		w.measureGrowth()
	}
	return limit > 0 && w.growth > limit/2
}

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
		if err := errors.Join(p.watch.check(), postpone(p.pipe)); err != nil {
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
		if err := errors.Join(p.watch.check(), postpone(p.pipe)); err != nil {
			return written, err
		}
	}
}

func postpone(pipe *os.File) error { return pipe.SetDeadline(time.Now().Add(pollInterval)) }
