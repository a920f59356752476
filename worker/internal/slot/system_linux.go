package slot

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"sync"
	"syscall"
	"time"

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
	if err := unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0); !errors.Is(err, unix.EINVAL) {
		return err
	}
	return nil // an emulator such as qemu-user lacks the call, and orphans then go unseen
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

// startOn starts a process that runs only on these cores, if there are any. It inherits
// them from the thread that starts it.
func startOn(cores []int, cmd *exec.Cmd) error {
	if len(cores) == 0 {
		return cmd.Start()
	}
	var set, before unix.CPUSet
	for _, core := range cores {
		set.Set(core)
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if err := errors.Join(unix.SchedGetaffinity(0, &before), unix.SchedSetaffinity(0, &set)); err != nil {
		return fmt.Errorf("pinning it to the cores %v: %w", cores, err)
	}
	defer func() { _ = unix.SchedSetaffinity(0, &before) }() // it had them a moment ago
	return cmd.Start()
}

func peakOf(state *os.ProcessState) int64 {
	usage, _ := state.SysUsage().(*syscall.Rusage)
	return usage.Maxrss << 10
}

func widenPipe(pipe *os.File) {
	_, _ = unix.FcntlInt(pipe.Fd(), unix.F_SETPIPE_SZ, pipeRoom) // a narrow one works too
}

// The child keeps one inotify instance, since closing one takes milliseconds. A user may
// have only so many, and then there is none.
var folderEvents = sync.OnceValues(func() (int, chan struct{}) {
	fd, err := unix.InotifyInit1(unix.IN_CLOEXEC)
	if err != nil {
		return 0, nil
	}
	changes := make(chan struct{})
	go func() {
		// The folder is the solver's TMPDIR too, so other files may keep it busy.
		const othersPerRest = 64
		for events, others := make([]byte, 64<<10), 0; ; {
			n, err := unix.Read(fd, events)
			switch {
			case errors.Is(err, unix.EINTR):
			case err != nil:
				return
			case bytes.Contains(events[:n], []byte(solutionName+"\x00")):
				others = 0
				changes <- struct{}{}
			case others > othersPerRest:
				time.Sleep(readerRest)
			case len(events[:n]) > unix.SizeofInotifyEvent: // the end of a watch has no name
				others++
			}
		}
	}()
	return fd, changes
})

// watchFolder returns a channel that tells when the solution file may have changed, or nil.
// The watch ends with the folder.
func watchFolder(path string) <-chan struct{} {
	fd, changes := folderEvents()
	if changes == nil {
		return nil
	}
	if _, err := unix.InotifyAddWatch(fd, path, unix.IN_MOVED_TO|unix.IN_CLOSE_WRITE); err != nil {
		return nil
	}
	return changes
}
