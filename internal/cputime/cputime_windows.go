package cputime

import (
	"syscall"
	"time"
)

func self() time.Duration {
	const unit = 100 * time.Nanosecond
	var created, exited, kernel, user syscall.Filetime
	process, _ := syscall.GetCurrentProcess() // neither call can fail on this process
	_ = syscall.GetProcessTimes(process, &created, &exited, &kernel, &user)
	length := func(t syscall.Filetime) time.Duration {
		return time.Duration(t.HighDateTime)<<32 | time.Duration(t.LowDateTime)
	}
	return (length(kernel) + length(user)) * unit
}
