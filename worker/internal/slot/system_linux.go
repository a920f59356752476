package slot

import (
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// ownBinary names the running binary, even after an upgrade has replaced its file.
func ownBinary() (string, error) {
	const path = "/proc/self/exe"
	_, err := os.Stat(path)
	return path, err
}

// setUpSystem names the process, and makes it adopt the orphans among its descendants.
func setUpSystem() error {
	_ = os.WriteFile("/proc/self/comm", []byte("gapsweep-solver"), 0) // or top would show "exe"
	return unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
}

// commandAttributes stops a command even if the child and the worker are killed together.
// SIGTERM, unlike SIGKILL, lets a wrapper such as timeout(1) pass it on.
func commandAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
}

// AllowedCores lists the cores that this process may run on.
func AllowedCores() (cores []int, err error) {
	var set unix.CPUSet
	err = unix.SchedGetaffinity(os.Getpid(), &set)
	for core := 0; len(cores) < set.Count(); core++ {
		if set.IsSet(core) {
			cores = append(cores, core)
		}
	}
	return cores, err
}
