package dataset

import (
	"bufio"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
)

// batchBytes is how much of the rows is held in memory at once.
const batchBytes = 4 << 20

// sorter is an external merge sort. Journals are in order of arrival; sorting them makes
// every output independent of that order, and brings a task's rows together.
type sorter struct {
	scratchDir string
	limit      int
	batch      []*Row
	held       int
	spill      *os.File
	spilled    []spilledBatch
}

type spilledBatch struct{ start, end int64 }

func (s *sorter) add(row *Row) error {
	s.batch = append(s.batch, row)
	if s.held += row.approximateBytes(); s.held < s.limit {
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
	slices.SortFunc(s.batch, compareRows)
	out := bufio.NewWriterSize(s.spill, 1<<18)
	encoder := gob.NewEncoder(out)
	for _, row := range s.batch {
		if err := encoder.Encode(row); err != nil {
			return err
		}
	}
	if err := out.Flush(); err != nil {
		return err
	}
	if place.end, err = s.spill.Seek(0, io.SeekCurrent); err != nil {
		return err
	}
	s.spilled = append(s.spilled, place)
	s.batch, s.held = nil, 0
	return nil
}

func (s *sorter) openSpill() (err error) {
	if s.spill, err = os.CreateTemp(s.scratchDir, ".sort-*"); err != nil {
		return err
	}
	// Without a name, the file goes with the process however that ends.
	return os.Remove(s.spill.Name())
}

func (s *sorter) close() error {
	s.batch = nil
	if s.spill == nil {
		return nil
	}
	return s.spill.Close()
}

// cursor is a place in a sorted batch. next returns io.EOF at the batch's end.
type cursor struct {
	row  *Row
	next func() (*Row, error)
}

// each visits all rows in order.
func (s *sorter) each(visit func(*Row) error) error {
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
	slices.SortFunc(s.batch, compareRows)
	taken := 0
	cursors := []*cursor{{next: func() (*Row, error) {
		if taken == len(s.batch) {
			return nil, io.EOF
		}
		taken++
		return s.batch[taken-1], nil
	}}}
	for _, place := range s.spilled {
		section := io.NewSectionReader(s.spill, place.start, place.end-place.start)
		decoder := gob.NewDecoder(bufio.NewReaderSize(section, 1<<14))
		cursors = append(cursors, &cursor{next: func() (*Row, error) {
			row := new(Row)
			return row, decoder.Decode(row)
		}})
	}
	return cursors
}
