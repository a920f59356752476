// Package atomicfile replaces a file whole or not at all.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

const newFileMode = 0o666 // before the umask

// Write gives write a buffered temporary file, and renames it to path if all went well.
// An existing file keeps its permissions, and a symbolic link is followed. A device or
// a pipe cannot be replaced, so it is written to.
func Write(path string, write func(io.Writer) error) error {
	if err := replace(path, write); err != nil {
		return fmt.Errorf("write %s: %w", path, err)
	}
	return nil
}

func replace(path string, write func(io.Writer) error) error {
	existing, err := os.Stat(path)
	if err == nil && !existing.Mode().IsRegular() {
		return writeInPlace(path, write)
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	mode := fs.FileMode(newFileMode)
	if existing != nil {
		mode = existing.Mode().Perm()
	}
	pending, err := os.OpenFile(filepath.Join(filepath.Dir(path), ".gapsweep-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return withoutPath(err)
	}
	defer func() { _ = os.Remove(pending.Name()) }() // it is gone if all went well
	if existing != nil {
		_ = pending.Chmod(mode) // this undoes the umask, where the file system has permissions
	}
	if err = writeBuffered(pending, write); err == nil {
		err = withoutPath(pending.Sync()) // or a crash could leave the new name on an empty file
	}
	// Windows renames no file that is open.
	if err := errors.Join(err, withoutPath(pending.Close())); err != nil {
		return err
	}
	return withoutPath(os.Rename(pending.Name(), path))
}

func writeInPlace(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return withoutPath(err)
	}
	return errors.Join(writeBuffered(file, write), file.Close())
}

func writeBuffered(file io.Writer, write func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(file, 64<<10)
	if err := write(buffered); err != nil {
		return err
	}
	return withoutPath(buffered.Flush())
}

// withoutPath drops the temporary file's name, which means nothing to the user.
func withoutPath(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	if linkError, ok := errors.AsType[*os.LinkError](err); ok {
		return linkError.Err
	}
	return err
}
