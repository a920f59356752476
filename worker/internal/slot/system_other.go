//go:build unix && !linux

package slot

import (
	"errors"
	"os"
	"os/exec"
	"syscall"
)

func ownBinary() (string, error) { return os.Executable() }

// setUpSystem has no means to adopt orphans here. They end with the child's process group.
func setUpSystem() error { return nil }

func commandAttributes() *syscall.SysProcAttr { return nil }

// AllowedCores fails, as no process can be pinned here.
func AllowedCores() ([]int, error) { return nil, errors.New("only Linux can pin a process to cores") }

func startOn(_ []int, cmd *exec.Cmd) error { return cmd.Start() }

// peakOf takes bytes, as macOS gives them.
func peakOf(state *os.ProcessState) int64 {
	usage, _ := state.SysUsage().(*syscall.Rusage)
	return usage.Maxrss
}

func widenPipe(*os.File) {}

func watchFolder(string) <-chan struct{} { return nil }
