package slot

import (
	"sync"
	"time"
)

const (
	// A process that wakes this much too late, without having waited for a core, was suspended.
	// A frozen cgroup and a paused virtual machine leave no other sign.
	longGap = 500 * time.Millisecond
	// A pause this long counts where a stop signal is known to be its cause.
	shortGap = 100 * time.Millisecond
)

// pauses decides whether a run was suspended, from what its watcher sees at each look.
type pauses struct {
	mayStop      bool
	stoppedSince time.Time
	// alone is set if the watcher was not suspended too.
	suspended, alone bool
}

// lostTime returns for how long this process was suspended between two looks, or 0. The
// expected time is what it meant to sleep, or is known to have worked.
func lostTime(from, to time.Time, expected time.Duration, continued *moment) time.Duration {
	defer starvation.refresh(to)
	// The monotonic clock leaves out the time that the machine slept.
	gap := max(to.Sub(from), to.Round(0).Sub(from.Round(0))) - expected
	if gap > shortGap && continued.since(from) || gap > longGap && gap-starvation.since(from) > longGap {
		return gap
	}
	return 0
}

func (p *pauses) noteStopped(stopped bool, now time.Time) {
	switch {
	case !stopped || p.mayStop || p.suspended:
		p.stoppedSince = time.Time{}
	case p.stoppedSince.IsZero():
		p.stoppedSince = now
	case now.Sub(p.stoppedSince) > shortGap:
		p.suspended, p.alone = true, true
	}
}

// noteEnd is for a solver that is about to be killed. If it is stopped, it could not answer.
func (p *pauses) noteEnd() {
	if !p.suspended && !p.stoppedSince.IsZero() {
		p.suspended, p.alone = true, true
	}
}

func suspension(alone bool) error {
	if alone {
		return ErrStopped
	}
	return ErrSuspended
}

// starvation follows how long this process's threads have waited for a core. A suspended
// thread waits for none, so this tells an overloaded machine from a suspension.
var starvation waitLog

// A waitLog keeps two readings, so that each slot finds one from before a gap that they share.
type waitLog struct {
	lock     sync.Mutex
	readings [2]waitReading
}

type waitReading struct {
	at     time.Time
	waited time.Duration
}

const waitReadingInterval = time.Second

func (l *waitLog) refresh(now time.Time) {
	l.lock.Lock()
	defer l.lock.Unlock()
	if now.Sub(l.readings[0].at) > waitReadingInterval {
		l.readings = [2]waitReading{{now, waitedForACore()}, l.readings[0]}
	}
}

// since returns 0 if it has no reading from shortly before then.
func (l *waitLog) since(then time.Time) time.Duration {
	l.lock.Lock()
	defer l.lock.Unlock()
	for _, reading := range l.readings {
		if age := then.Sub(reading.at); age >= 0 && age < 2*waitReadingInterval {
			return max(0, waitedForACore()-reading.waited)
		}
	}
	return 0
}
