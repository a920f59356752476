//go:build unix

package slot

import (
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"syscall"
	"time"

	"github.com/gapsweep/gapsweep/internal/cputime"
)

// The first samples of a command come quickly, since it may be short. Later ones come more
// slowly, as each wakes a cold core, and sooner again near a limit.
const (
	firstSampleWait = 2 * time.Millisecond
	usualSampleWait = 50 * time.Millisecond
	longestWait     = 200 * time.Millisecond
	// fastestGrowth is more bytes than a process can touch for the first time in a millisecond.
	fastestGrowth = 8 << 20
)

// A supervisor holds a command's process tree to its limits. At a time limit it interrupts
// the whole tree, as Ctrl-C would, and kills it after the grace.
type supervisor struct {
	next     *request
	cmd      *exec.Cmd
	meter    *meter
	sampling allowance
	pauses   pauses
	start    time.Time
	// The last sample was taken at sampled, when this process had used ownCPU, and the next is due after wait.
	sampled      time.Time
	ownCPU, wait time.Duration

	// limitAt is when it reached a time limit, if stopped.
	stopped, overCPU bool
	limitAt, wall    time.Duration
}

// supervise returns when all of the command's processes have gone.
func supervise(cmd *exec.Cmd, next *request, started func(time.Time)) (*supervisor, error) {
	s := &supervisor{
		next: next, cmd: cmd, meter: newMeter(next.MemoryLimit), pauses: pauses{mayStop: next.MayStop},
		sampling: allowance{share: 0.005, burst: 10 * time.Millisecond}, ownCPU: cputime.Self(),
	}
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGCHLD)
	defer signal.Stop(signals)
	resetPeakMemory()
	s.start = time.Now()
	spawning.Lock()
	err := cmd.Start()
	spawning.Unlock()
	if err != nil {
		return nil, err
	}
	// Linux starts a command's peak at that of the process which ran it.
	inheritedPeak := readMemory(os.Getpid()).peak
	started(s.start)
	s.sampled = s.start
	err = s.watch(signals)
	killDescendants()
	if cmd.ProcessState == nil {
		return nil, err
	}
	s.meter.cpu = max(s.meter.cpu, cputime.Children()-s.meter.collectedBefore)
	const slack = 1 << 20 // the kernel's counts lag
	if peak := peakOf(cmd.ProcessState); peak > inheritedPeak+slack {
		s.meter.peakMemory = max(s.meter.peakMemory, peak)
	}
	return s, nil
}

func (s *supervisor) watch(childEnded <-chan os.Signal) error {
	ended := make(chan error, 1)
	go func() {
		err := s.cmd.Wait()
		s.wall = time.Since(s.start)
		ended <- err
	}()
	due := time.NewTimer(0)
	defer due.Stop()
	for {
		select {
		case <-childEnded:
			collectOrphans(s.cmd.Process.Pid)
		case <-due.C:
			s.look(s.meter.cpu, func() { s.meter.sample(s.cmd.Process.Pid) })
			s.enforce()
			s.wait = s.nextWait()
			due.Reset(s.wait)
		case err := <-ended:
			s.look(s.meter.cpu, func() { s.meter.cpu = max(s.meter.cpu, cputime.Children()-s.meter.collectedBefore) })
			return err
		}
	}
}

// look measures, and notes the time since the last look in which nothing can have run.
func (s *supervisor) look(cpuBefore time.Duration, measure func()) {
	s.sampling.spend(measure)
	now, ownCPU := time.Now(), cputime.Self()
	worked := ownCPU - s.ownCPU + (s.meter.cpu-cpuBefore)/time.Duration(runtime.NumCPU())
	if lostTime(s.sampled, now, max(s.wait, worked), &continued) > 0 {
		s.pauses.suspended = true
	}
	s.pauses.noteStopped(s.meter.stopped, now)
	s.sampled, s.ownCPU = now, ownCPU
}

func (s *supervisor) enforce() {
	elapsed, wasStopped := time.Since(s.start), s.stopped
	switch {
	case s.stopped:
	case s.next.TimeLimit > 0 && elapsed >= s.next.TimeLimit:
		s.stopped, s.limitAt = true, s.next.TimeLimit
	case s.next.CPULimit > 0 && s.meter.cpu >= s.next.CPULimit:
		s.stopped, s.overCPU, s.limitAt = true, true, elapsed
	}
	switch {
	case s.stopped && !wasStopped && s.next.Grace > 0 && !s.pauses.suspended:
		signalTree(s.cmd.Process, syscall.SIGINT)
	case s.stopped && elapsed >= s.limitAt+s.next.Grace:
		s.pauses.noteEnd()
		fallthrough
	case s.meter.overMemory() || s.pauses.suspended:
		signalTree(s.cmd.Process, syscall.SIGKILL)
	}
}

func (s *supervisor) nextWait() time.Duration {
	const shortestWait = 10 * time.Millisecond
	elapsed := time.Since(s.start)
	wait := min(max(usualSampleWait, elapsed/8, s.sampling.wait()), longestWait, max(firstSampleWait, elapsed/2))
	if s.meter.limit > 0 {
		headroom := time.Duration((s.meter.limit-s.meter.peakMemory)/fastestGrowth) * time.Millisecond
		wait = min(wait, max(headroom, usualSampleWait))
	}
	if s.next.CPULimit > 0 && !s.stopped {
		wait = min(wait, max((s.next.CPULimit-s.meter.cpu)/time.Duration(runtime.NumCPU()), shortestWait))
	}
	if deadline := s.limitAt + s.next.Grace; s.stopped && deadline > elapsed {
		return min(wait, deadline-elapsed)
	} else if s.stopped {
		return shortestWait
	}
	if s.next.TimeLimit > 0 {
		wait = min(wait, max(0, s.next.TimeLimit-elapsed))
	}
	return wait
}

// deadline returns the time after which an answer is late, or 0 if there is none.
func (s *supervisor) deadline() time.Duration {
	if s.stopped {
		return s.limitAt
	}
	return s.next.TimeLimit
}
