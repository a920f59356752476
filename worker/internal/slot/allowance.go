//go:build unix

package slot

import (
	"runtime"
	"time"

	"golang.org/x/sys/unix"
)

// An allowance holds one part of the watching to a share of a core, after a first burst.
// It is a token bucket that may run into debt.
type allowance struct {
	share float64
	burst time.Duration
	// paidUntil is when the share will have paid for all the work so far.
	paidUntil time.Time
}

// wait returns how long until more work is allowed.
func (a *allowance) wait() time.Duration {
	if a.paidUntil.IsZero() {
		return 0
	}
	return max(0, time.Until(a.paidUntil)-a.earning(a.burst))
}

// spend counts the thread's CPU time, since on a busy machine most wall time is waiting.
func (a *allowance) spend(work func()) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	before := threadCPU()
	work()
	if now := time.Now(); a.paidUntil.Before(now) {
		a.paidUntil = now
	}
	a.paidUntil = a.paidUntil.Add(a.earning(threadCPU() - before))
}

func (a *allowance) earning(cost time.Duration) time.Duration {
	return time.Duration(float64(cost) / a.share)
}

func threadCPU() time.Duration {
	var used unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &used) // it fails only on a bad argument
	return time.Duration(used.Nano())
}
