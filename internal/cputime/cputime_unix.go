//go:build unix

package cputime

import (
	"syscall"
	"time"
)

func self() time.Duration { return read(syscall.RUSAGE_SELF) }

// Children returns the time of the descendants that have ended and been waited for.
func Children() time.Duration { return read(syscall.RUSAGE_CHILDREN) }

func read(who int) time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(who, &usage) // it fails only on a bad argument
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
