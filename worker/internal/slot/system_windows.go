package slot

import (
	"errors"
	"os/exec"
	"syscall"
)

// Windows starts no child, so the rest is only what the worker's end needs to compile.
const (
	supported   = false
	sigContinue = syscall.Signal(-1)
)

// Init returns at once.
func Init() {}

// AllowedCores fails.
func AllowedCores() ([]int, error) { return nil, Supported() }

func ownBinary() (string, error)            { return "", errors.ErrUnsupported }
func startOn([]int, *exec.Cmd) error        { return errors.ErrUnsupported }
func childAttributes() *syscall.SysProcAttr { return nil }
func signalAll([]int, syscall.Signal)       {}
