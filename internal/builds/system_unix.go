//go:build unix

package builds

import (
	"io/fs"
	"syscall"

	"golang.org/x/sys/unix"
)

func stampOf(path string) (stamp, error) {
	var status unix.Stat_t
	if err := unix.Stat(path, &status); err != nil {
		return stamp{}, &fs.PathError{Op: "stat", Path: path, Err: err}
	}
	return stamp{
		inode: status.Ino, size: status.Size, modified: status.Mtim.Nano(), changed: status.Ctim.Nano(),
		regular: status.Mode&unix.S_IFMT == unix.S_IFREG, executable: status.Mode&0o111 != 0,
	}, nil
}

// holdForks is for the writing of a program. A process that forked meanwhile would hold the
// file open, and Linux runs no file that is open for writing.
func holdForks() (release func()) {
	syscall.ForkLock.RLock()
	return syscall.ForkLock.RUnlock
}
