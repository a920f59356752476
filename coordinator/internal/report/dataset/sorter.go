package dataset

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
)

// batchBytes is how much of the rows is held in memory at once.
const batchBytes = 2 << 20

// sorter is an external merge sort. Journals are in order of arrival; sorting them makes
// every output independent of that order, and brings a task's rows together.
type sorter struct {
	scratchDir string
	limit      int
	// held has the rows of the batch, encoded.
	held    codec
	batch   []heldRow
	spill   *os.File
	spilled []spilledBatch
	// last is the final batch, which stays in memory.
	last bytes.Buffer
}

type spilledBatch struct{ start, end int64 }

// heldRow is a row's task, and its place among the bytes that are held.
type heldRow struct {
	instance, algorithm int32
	seed                int64
	start, end          int
}

// add takes a copy of the row. Rows must come in the order of their lines.
func (s *sorter) add(row *Row) error {
	start := len(s.held.bytes)
	row.code(&s.held)
	s.batch = append(s.batch, heldRow{row.Instance, row.Algorithm, row.Seed, start, len(s.held.bytes)})
	if len(s.held.bytes) < s.limit {
		return nil
	}
	if err := s.spillBatch(); err != nil {
		return fmt.Errorf("sort the results in a scratch file: %w", err)
	}
	return nil
}

func (s *sorter) spillBatch() (err error) {
	var place spilledBatch
	if s.spill != nil {
		place.start = s.spilled[len(s.spilled)-1].end
	} else if err := s.openSpill(); err != nil {
		return err
	}
	if err := s.writeBatch(s.spill); err != nil {
		return err
	}
	if place.end, err = s.spill.Seek(0, io.SeekCurrent); err != nil {
		return err
	}
	s.spilled = append(s.spilled, place)
	return nil
}

// writeBatch empties the batch into w, in order, with each row after its length.
func (s *sorter) writeBatch(w io.Writer) error {
	slices.SortFunc(s.batch, func(a, b heldRow) int {
		if a.instance != b.instance {
			return cmp.Compare(a.instance, b.instance)
		}
		return cmp.Or(cmp.Compare(a.algorithm, b.algorithm), cmp.Compare(a.seed, b.seed), cmp.Compare(a.start, b.start))
	})
	out := bufio.NewWriterSize(w, 1<<16)
	for _, row := range s.batch {
		// Flush gives the first error.
		_, _ = out.Write(binary.AppendUvarint(out.AvailableBuffer(), uint64(row.end-row.start)))
		_, _ = out.Write(s.held.bytes[row.start:row.end])
	}
	s.batch, s.held.bytes = s.batch[:0], s.held.bytes[:0]
	return out.Flush()
}

func (s *sorter) openSpill() (err error) {
	if s.spill, err = os.CreateTemp(s.scratchDir, ".sort-*"); err != nil {
		return err
	}
	// Without a name, the file goes with the process however that ends.
	return os.Remove(s.spill.Name())
}

func (s *sorter) close() error {
	s.last = bytes.Buffer{}
	if s.spill == nil {
		return nil
	}
	return s.spill.Close()
}

// cursor is a place in a sorted batch.
type cursor struct {
	row    *Row
	batch  *bufio.Reader
	buffer []byte
}

// next returns io.EOF at the batch's end.
func (c *cursor) next() (*Row, error) {
	size, err := binary.ReadUvarint(c.batch)
	if err != nil {
		return nil, err
	}
	c.buffer = slices.Grow(c.buffer[:0], int(size))[:size]
	if _, err := io.ReadFull(c.batch, c.buffer); err != nil {
		return nil, err
	}
	row := new(Row)
	row.code(&codec{bytes: c.buffer, reading: true})
	return row, nil
}

// each visits all rows in order.
func (s *sorter) each(visit func(*Row) error) error {
	if err := s.writeBatch(&s.last); err != nil {
		return err
	}
	s.batch, s.held = nil, codec{}
	var queue []*cursor
	advance := func(c *cursor) (err error) {
		if c.row, err = c.next(); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("read the sorted results back: %w", err)
		}
		// Descending, so that the next row is at the end.
		place, _ := slices.BinarySearchFunc(queue, c, func(a, b *cursor) int { return compareRows(b.row, a.row) })
		queue = slices.Insert(queue, place, c)
		return nil
	}
	for _, c := range s.cursors() {
		if err := advance(c); err != nil {
			return err
		}
	}
	for len(queue) > 0 {
		c := queue[len(queue)-1]
		queue = queue[:len(queue)-1]
		if err := visit(c.row); err != nil {
			return err
		}
		if err := advance(c); err != nil {
			return err
		}
	}
	return nil
}

func (s *sorter) cursors() []*cursor {
	cursors := []*cursor{{batch: bufio.NewReader(bytes.NewReader(s.last.Bytes()))}}
	for _, place := range s.spilled {
		section := io.NewSectionReader(s.spill, place.start, place.end-place.start)
		cursors = append(cursors, &cursor{batch: bufio.NewReaderSize(section, 1<<14)})
	}
	return cursors
}
