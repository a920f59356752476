//go:build !linux

package slot

import (
	"errors"
	"os"
	"syscall"
)

func ownBinary() (string, error) { return os.Executable() }

// setUpSystem has no means to adopt orphans here. They end with the child's process group.
func setUpSystem() error { return nil }

func commandAttributes() *syscall.SysProcAttr { return nil }

// AllowedCores fails, as no process can be pinned here.
func AllowedCores() ([]int, error) { return nil, errors.New("only Linux can pin a process to cores") }
