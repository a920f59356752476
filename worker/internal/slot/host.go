package slot

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"syscall"

	"github.com/gapsweep/gapsweep/internal/badinput"
)

// ErrNoInit is the one error of Solve and Check that waiting cannot mend.
var ErrNoInit = errors.New("the program must call worker.Init at the start of main")

// Supported returns why this build can never run jobs, or nil.
func Supported() error {
	if !supported {
		return badinput.Errorf("running tasks needs Linux, and this gapsweep is for %s: use solve here, "+
			"or run the sweep on Linux (WSL or a container will do)", runtime.GOOS)
	}
	return nil
}

// Check returns the reason that this host cannot run jobs now, or nil. Only commands
// need a folder for their files.
func Check(ctx context.Context, commands bool) error {
	child, err := New().startProcess(ctx)
	if err != nil {
		return fmt.Errorf("starting a solver process: %w", err)
	}
	child.stop()
	if commands {
		return checkScratch()
	}
	return nil
}

func checkScratch() error {
	const trialSize = 64 << 10 // more than a full disk has left in its last blocks
	dir := newScratchPath()
	err := os.Mkdir(dir, 0o700)
	if err == nil {
		err = errors.Join(os.WriteFile(filepath.Join(dir, "trial"), make([]byte, trialSize), 0o600), os.RemoveAll(dir))
	}
	if err != nil {
		return scratchFault(err)
	}
	return nil
}

// scratchFault leaves out the folder's random name, so that a lasting fault keeps its words
// and is not logged anew at each check.
func scratchFault(err error) error {
	if errno, known := errors.AsType[syscall.Errno](err); known {
		err = errno
	}
	return fmt.Errorf("cannot write a solver's files in %s (TMPDIR chooses where): %w", os.TempDir(), err)
}

// isExhaustion reports whether the host had no process, memory or file to spare.
func isExhaustion(err error) bool {
	errno, _ := errors.AsType[syscall.Errno](err)
	return errno == syscall.EAGAIN || errno == syscall.ENOMEM || errno == syscall.EMFILE || errno == syscall.ENFILE
}

// A hostFault is one that the child found.
type hostFault string

func (f hostFault) Error() string { return string(f) }
