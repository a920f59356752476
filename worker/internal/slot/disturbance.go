package slot

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"
)

// These errors of Solve say that a run was disturbed, so the job should run again.
var (
	ErrShutdown  = errors.New("a shutdown signalled its processes")
	ErrSuspended = errors.New("its processes were suspended")
	// ErrStopped is a suspension of the solver alone, which may be its own doing. See Job.MayStop.
	ErrStopped = fmt.Errorf("%w by a stop signal", ErrSuspended)
)

// shutdownSpread is how long a shutdown may take to signal all processes.
const shutdownSpread = time.Second

// A moment is when something last happened. It is safe for concurrent use.
type moment struct{ last atomic.Pointer[time.Time] }

func (m *moment) note() { m.last.Store(new(time.Now())) }

func (m *moment) since(start time.Time) bool {
	last := m.last.Load()
	return last != nil && last.After(start)
}

// continued is when the child last got SIGCONT.
var continued moment

// relaySignals tells the worker of the child's signals, a byte for each. A service manager
// signals every process, but only the worker may end a job. The signals are caught and not
// ignored, since commands would inherit that.
func relaySignals(worker io.Writer) {
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, syscall.SIGINT, syscall.SIGTERM, sigContinue)
	go func() {
		for received := range signals {
			number, _ := received.(syscall.Signal)
			if number == sigContinue {
				continued.note()
			}
			_, _ = worker.Write([]byte{byte(number)}) // if the worker has gone, so will the child
		}
	}()
}

// relayed is the worker's record of a child's signals.
type relayed struct{ terminated, continued moment }

func (r *relayed) listen(child *os.File) {
	defer closeAll(child)
	for number := make([]byte, 1); ; {
		if _, err := child.Read(number); err != nil {
			return
		}
		if syscall.Signal(number[0]) == sigContinue {
			r.continued.note()
		} else {
			r.terminated.note()
		}
	}
}

// exposure says how a signal from outside could have shaped a command's ending.
type exposure int

const (
	// unexposed would have died of it, and did not.
	unexposed exposure = iota
	// forked may have lost a process, and gone on.
	forked
	// handlesTERM may have answered early.
	handlesTERM
	// killed ended as a shutdown ends a process.
	killed
)

// endedByShutdownSignal also knows the exit codes by which shells and runtimes report a signal.
func endedByShutdownSignal(state *os.ProcessState) bool {
	const shellOffset = 128
	status, _ := state.Sys().(syscall.WaitStatus)
	cause := syscall.Signal(status.ExitStatus() - shellOffset)
	if status.Signaled() {
		cause = status.Signal()
	}
	return cause == syscall.SIGTERM || cause == syscall.SIGKILL || cause == syscall.SIGINT || cause == syscall.SIGHUP
}

// A Doubt hangs over an outcome that a shutdown may have caused. A shutdown signals the
// solver, the child and the worker in any order, so the solver may have ended before either
// of the others knows. Only a worker that is draining blames a shutdown. So a solver that
// signals itself, or its whole process group, keeps its outcome.
type Doubt struct {
	started, ended time.Time
	wait           time.Duration
	killed         bool
	signals        *relayed
	draining       func() bool
}

// TakeDoubt returns the doubt over the outcome that Solve gave last, or nil. It does so once.
func (s *Slot) TakeDoubt() (doubt *Doubt) {
	doubt, s.doubt = s.doubt, nil
	return doubt
}

func (s *Slot) newDoubt(w *watch, how exposure) *Doubt {
	started, signals := w.started, w.signals
	d := &Doubt{started: started, ended: time.Now(), killed: how == killed, signals: signals, draining: w.draining}
	// The queue keeps only a few tasks ready for each slot, so short ones cannot wait long.
	const turns = 2
	wall := d.ended.Sub(started)
	switch how {
	case unexposed:
	case forked:
		d.wait = min(turns*wall, shutdownSpread)
	case handlesTERM: // an early answer says little of how long the solver takes
		d.wait = min(max(turns*wall, shutdownSpread>>s.quickRuns), shutdownSpread)
	case killed:
		d.wait = shutdownSpread
	}
	if s.quickRuns++; turns*wall > shutdownSpread {
		s.quickRuns = 0
	}
	if d.wait == 0 && !signals.terminated.since(started) {
		return nil
	}
	return d
}

// Stands waits for the rest of a shutdown's signals, and reports whether there was none.
// The slot may go on with other jobs meanwhile.
func (d *Doubt) Stands(ctx context.Context) bool {
	for {
		signalled, draining := d.killed || d.signals.terminated.since(d.started), d.draining()
		if signalled && draining {
			return false
		}
		if signalled || draining {
			d.wait = shutdownSpread
		}
		left := d.wait - time.Since(d.ended)
		if left <= 0 {
			return true
		}
		select {
		case <-ctx.Done():
			return false
		case <-time.After(min(left, pollInterval)):
		}
	}
}
