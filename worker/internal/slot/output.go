//go:build unix

package slot

import (
	"fmt"
	"io"
	"os"
	"slices"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"github.com/gapsweep/gapsweep/internal/outcome"
)

const (
	// pipeRoom lets a solver print on while its reader rests.
	pipeRoom = 256 << 10
	// After a small read the reader rests, or each line of a talkative solver would wake it.
	smallRead, readerRest = 16 << 10, 50 * time.Millisecond
	// strayGrace is how long a stream is read after a command has ended, if a stray process holds it open.
	strayGrace = 250 * time.Millisecond
)

// A stream is a command's stdout or stderr. It keeps the start and the end of what comes.
type stream struct {
	// pipe is the command's end.
	pipe          *os.File
	hurry, closed chan struct{}

	lock       sync.Mutex
	start, end []byte
	size       int64
}

// openStream also copies all that comes to each of the writers.
func openStream(copies ...io.Writer) (*stream, error) {
	source, pipe, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	if source, err = outsidePoller(source); err != nil {
		closeAll(pipe)
		return nil, err
	}
	widenPipe(source)
	s := &stream{pipe: pipe, hurry: make(chan struct{}), closed: make(chan struct{})}
	go s.drain(source, copies)
	return s, nil
}

var readBuffers = sync.Pool{New: func() any { return new([64 << 10]byte) }}

func (s *stream) drain(source *os.File, copies []io.Writer) {
	defer close(s.closed)
	defer closeAll(source)
	buffer, _ := readBuffers.Get().(*[64 << 10]byte)
	defer readBuffers.Put(buffer)
	for {
		n, err := source.Read(buffer[:])
		if err != nil {
			return
		}
		s.keep(buffer[:n])
		for _, other := range copies {
			_, _ = other.Write(buffer[:n]) // a closed terminal must not cost the answer
		}
		if n < smallRead {
			select {
			case <-s.hurry:
			case <-time.After(readerRest):
			}
		}
	}
}

func (s *stream) keep(data []byte) {
	const half = outcome.LogLimit / 2
	s.lock.Lock()
	defer s.lock.Unlock()
	s.size += int64(len(data))
	first := min(len(data), half-len(s.start))
	s.start, s.end = append(s.start, data[:first]...), append(s.end, data[first:]...)
	if len(s.end) > 4*half {
		s.end = append(s.end[:0], s.end[len(s.end)-half:]...)
	}
}

// finish returns what was kept, once the command has gone. A nil stream has nothing.
func (s *stream) finish() []byte {
	if s == nil {
		return nil
	}
	closeAll(s.pipe)
	close(s.hurry)
	select {
	case <-s.closed:
	case <-time.After(strayGrace):
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	end := s.end[max(0, len(s.end)-outcome.LogLimit/2):]
	if missing := s.size - int64(len(s.start)+len(end)); missing > 0 {
		return slices.Concat(s.start, fmt.Appendf(nil, "\n[gapsweep left out %d bytes here]\n", missing), end)
	}
	return slices.Concat(s.start, end)
}

// outsidePoller moves a pipe out of Go's poller, which wakes at each write even if nobody reads.
func outsidePoller(pipe *os.File) (*os.File, error) {
	defer closeAll(pipe)
	fd, err := unix.FcntlInt(pipe.Fd(), unix.F_DUPFD_CLOEXEC, 0) // Fd makes it blocking
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(fd), pipe.Name()), nil
}
