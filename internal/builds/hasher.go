package builds

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"
	"time"
)

// settleTime is well over a tick of a file system's clock. A file that is younger could
// change again and keep its times.
const settleTime = 50 * time.Millisecond

// Hasher reads a file again only if it may have changed. The zero value is ready to use,
// and it is safe for concurrent use.
type Hasher struct {
	lock  sync.Mutex
	known map[string]hashed
}

type hashed struct {
	stamp stamp
	file  File
}

// A stamp has the time of the last change of status, which, unlike that of modification, no program can set back.
type stamp struct {
	inode               uint64
	size                int64
	modified, changed   int64 // in nanoseconds
	regular, executable bool
}

// File describes a regular file as it is now.
func (h *Hasher) File(path string) (File, error) {
	now, err := stampOf(path)
	if err != nil {
		return File{}, err
	}
	if !now.regular {
		return File{}, &fs.PathError{Op: "read", Path: path, Err: errors.New("not a regular file")}
	}
	h.lock.Lock()
	defer h.lock.Unlock()
	if earlier, known := h.known[path]; known && earlier.stamp == now {
		return earlier.file, nil
	}
	settled := time.Since(time.Unix(0, now.changed)).Abs() > settleTime
	file, err := read(path, io.Discard)
	file.Executable = now.executable
	if err == nil && settled {
		if h.known == nil {
			h.known = map[string]hashed{}
		}
		h.known[path] = hashed{now, file}
	}
	return file, err
}

// read hashes a file as it copies it.
func read(path string, to io.Writer) (File, error) {
	from, err := os.Open(path)
	if err != nil {
		return File{}, err
	}
	sum := sha256.New()
	size, err := io.Copy(io.MultiWriter(sum, to), from)
	return File{Path: path, Hash: hex.EncodeToString(sum.Sum(nil)), Size: size}, errors.Join(err, from.Close())
}
