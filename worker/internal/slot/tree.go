//go:build unix

package slot

import (
	"errors"
	"os"
	"slices"
	"syscall"
	"time"
)

const sigContinue = syscall.SIGCONT

// childAttributes puts the child in a group of its own, out of reach of the terminal's Ctrl-C.
func childAttributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// collectOrphans does init's duty for the adopted processes that have ended. To a solver
// that waits for its daemon to go, a zombie is still there. The command is left to exec.Cmd.
func collectOrphans(command int) {
	for _, pid := range children(os.Getpid()) {
		if pid != command {
			_, _ = syscall.Wait4(pid, nil, syscall.WNOHANG, nil) // most are still running
		}
	}
}

func signalAll(pids []int, signal syscall.Signal) {
	for _, pid := range pids {
		_ = syscall.Kill(pid, signal) // it may have ended since
	}
}

// signalTree signals each process once, and reaches the root on a system without /proc too.
func signalTree(root *os.Process, signal syscall.Signal) {
	tree := descendants(os.Getpid())
	if !slices.Contains(tree, root.Pid) {
		_ = root.Signal(signal) // it may have ended since
	}
	signalAll(tree, signal)
}

// killDescendants kills and collects every process under this one, which adds their
// CPU time to RUSAGE_CHILDREN. It goes round again for those forked in the meantime.
func killDescendants() {
	for tree := descendants(os.Getpid()); len(tree) > 0; tree = descendants(os.Getpid()) {
		signalAll(tree, syscall.SIGKILL)
		pid, err := syscall.Wait4(-1, nil, syscall.WNOHANG, nil)
		if errors.Is(err, syscall.ECHILD) {
			return
		}
		if pid == 0 {
			time.Sleep(time.Millisecond)
		}
	}
}
